/* Sharing OpenBLAS with the host.
 *
 * It must keep to one thread under ours. And each routine inside it takes a buffer of 128 MiB from a table: it
 * crashes when the table overflows, and tries for ever when a buffer cannot be mapped. So buffers are mapped
 * here, while a failure can still be reported, and no more routines go in at once than there are buffers. */
#pragma once

#include "core/base/status.h"

/* Around a call of the library that uses so many threads. They are cut where room for buffers is short, since
 * each also takes 72 MiB of address space for its stack and malloc. The last end restores the host's setting.
 */
AifmmStatus openblas_begin(int *threads);
void openblas_end(int threads);

/* Around each thread's part in such a call. */
void openblas_thread_begin(void);
void openblas_thread_end(void);

/* BLAS_TURN; waits for a buffer, and holds it until the end of the scope, which must not wait for anything. */
#define BLAS_TURN __attribute__((cleanup(openblas_turn_end), unused)) const bool turn = openblas_turn_begin()

bool openblas_turn_begin(void);
void openblas_turn_end(const bool *turn);
