#include "model/base/interrupt.h"

#include "core/lent.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_int caught;
static atomic_bool writing_allowed;

static void on_signal(int number)
{
    if (atomic_compare_exchange_strong(&caught, &(int){0}, number))
        return;
    replacements_abandon();
    signal(number, SIG_DFL);
    raise(number);
}

void interrupt_catch(void)
{
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    struct sigaction hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as nohup leaves it */
        sigaction(SIGHUP, &action, NULL);
}

int interrupt_signal(void)
{
    return caught;
}

void interrupt_allow_writing(void)
{
    writing_allowed = true;
}

bool interrupt_stops_writing(void)
{
    return caught != 0 && !writing_allowed;
}
