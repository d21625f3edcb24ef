/* How the programs start OpenBLAS: without threads of its own, and on a fitting kernel.
 *
 * OpenBLAS 0.3.21 takes some recent processors for a Prescott, and then runs at a sixth of their speed. It
 * reads OPENBLAS_CORETYPE only as it loads, so the cure is to start again. */
#pragma once

#include <stdbool.h>

typedef struct {
    const char *chosen;    /* the kernel that OpenBLAS picked */
    const char *requested; /* $OPENBLAS_CORETYPE, or NULL */
    const char *keep;      /* $AIFMM_KEEP_BLAS_CORE, or NULL */
    bool has_avx2;         /* with FMA */
    bool has_avx512;       /* F, DQ, BW and VL */
} BlasSituation;

/* The value of OPENBLAS_CORETYPE to restart with, or NULL to carry on. */
const char *blas_core_choose(const BlasSituation *situation);

/* Call it first in main. It replaces the process at most once, and returns if there is no need or no way. */
void blas_core_restart_if_slow(char **argv);
