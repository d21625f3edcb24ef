#pragma once

#include "model/fit/fit.h"

/* Predicts measurements from the others, with the fit's covariance, and fills in how well that went. */
bool validate(Fit *fit, Watch watch, GError **error);
