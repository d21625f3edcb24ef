/* A hard matrix through the library, against dense LAPACK on the same matrix before its rows and columns were
 * scaled. */
#pragma once

#include "support/hard.h"

/* Both solves, the stated residual and the determinant by the AIFMM and by HODLR, both ways of the H² product,
 * and GMRES. Each is right to 100 tolerances or as far as rounding lets LAPACK be, and no call reads over 4 n²
 * entries. */
void hard_assert_right(HardSpec spec, AifmmOptions options);
