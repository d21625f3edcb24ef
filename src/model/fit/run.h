/* The one way to a fit: search, cross-validate, factor, judge. */
#pragma once

#include "model/fit/fit.h"

/* For a problem whose spec wants a fit. */
Fit *fit_run(Problem *problem, Watch watch, GError **error);
