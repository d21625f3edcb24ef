/* Ctrl+C, SIGTERM and SIGHUP. Once they are caught, the first asks the work to stop, and keeps any file from
 * being replaced. The second ends the program, without leaving part of a file. */
#pragma once

#include <stdbool.h>

void interrupt_catch(void);

/* The first that came, or 0. */
int interrupt_signal(void);

/* Lets files be written all the same, to keep what has finished. */
void interrupt_allow_writing(void);
bool interrupt_stops_writing(void);
