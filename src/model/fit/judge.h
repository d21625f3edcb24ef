#pragma once

#include "model/fit/fit.h"
#include "model/fit/search.h"

/* Gives a finished fit its warnings and notes. */
void judge_fit(Fit *fit, const Found *found);
