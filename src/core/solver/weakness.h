/* A matrix with one null vector passes a trial solve: its factors M are not singular, and a random b has only
 * 1/√n of its length along the direction that fails.
 *
 * So where M⁻¹ magnifies some b to the size of the threshold, that b is tried. If it fails, v ← v − M⁻¹ Ã v is
 * iterated from the trial's x, on a product that is good to rounding. The first step is the error of x. The
 * iteration leaves null vectors of Ã as they are, and shrinks all that M gets right. */
#pragma once

#include "core/solver/trial.h"

typedef struct {
    double gain;  /* ‖M⁻¹‖, from below; 0 if there was no reason to look */
    double error; /* relative, of the trial's x; likewise */
} Weakness;

/* Fails with AIFMM_ERROR_SINGULAR if it finds a null vector. */
AifmmStatus weakness_find(Weakness *weakness, const Trial *trial, const AifmmSolver *solver,
                          const AifmmMatrix *matrix, const AifmmOptions *options);
