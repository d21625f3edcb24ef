/* The built-in kernels as a source of entries. */
#pragma once

#include "model/problem/problem.h"

/* With the scale and the diagonal of the paper's matrices filled in. */
AifmmKernel kernel_of(const ProblemSpec *spec, int64_t n);

/* Checks what the spec says of its kernel, before any file is read. */
bool kernel_check(const ProblemSpec *spec, AifmmScalar *scalar, GError **error);

/* Gives a problem that has its points its entries. */
bool kernel_attach(Problem *problem, GError **error);
