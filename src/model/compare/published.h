/* What the paper measured, on its own machine. */
#pragma once

#include "model/compare/experiment.h"

extern const Published published_helmholtz_aifmm[];
extern const Published published_helmholtz_hodlr[];
extern const Published published_helmholtz_gmres[];
extern const Published published_inverse_aifmm[];
extern const Published published_inverse_hodlr[];
extern const Published published_inverse_gmres[];
extern const Published published_fredholm_aifmm[];
extern const Published published_fredholm_hodlr[];
extern const Published published_fredholm_gmres[];
