/* Finding R and C that bring the rows and columns of R A C to a size of about 1, from 32 entries a row.
 *
 * Write R = T S and C = T S⁻¹. The means √|A_ij A_ji| and the diagonal do not feel S, so they give T by Ruiz's
 * iteration. S starts from a fit, and Osborne's iteration makes each row as large as its column. */
#pragma once

#include "core/matrix/scaling.h"

/* Both stay the identity unless the sizes differ widely. A symmetric matrix gets R = C.
 *
 * `whole` counts the diagonal, and suits a factorization. But a row with a huge diagonal, such as that of a
 * masked point, then has tiny other entries, which compression would drop. `far` leaves such a row as large as
 * those entries allow, and suits a product. It may be NULL. */
AifmmStatus equilibrate(const AifmmMatrix *matrix, int threads, Scaling *whole, Scaling *far);
