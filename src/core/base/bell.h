/* Waiting for another thread. A waiter notes `rings`, looks at what it waits for, and then waits for a later
 * ring, so that none is missed. */
#pragma once

#include "core/base/clock.h"

#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

typedef struct {
    atomic_uint rings;
    atomic_int sleepers;
} Bell;

/* Wakes at most so many of those that have fallen asleep. */
static inline void bell_ring(Bell *bell, int sleepers)
{
    bell->rings++;
    if (bell->sleepers > 0)
        syscall(SYS_futex, &bell->rings, FUTEX_WAKE_PRIVATE, sleepers, NULL, NULL, 0);
}

/* Spins for about as long as waking takes, and then leaves the core to whoever has work. It may return early.
 */
static inline void bell_wait(Bell *bell, unsigned heard)
{
    for (const double end = clock_seconds() + 50e-6; clock_seconds() < end;)
        if (bell->rings != heard)
            return;
    bell->sleepers++;
    syscall(SYS_futex, &bell->rings, FUTEX_WAIT_PRIVATE, heard, NULL, NULL, 0);
    bell->sleepers--;
}
