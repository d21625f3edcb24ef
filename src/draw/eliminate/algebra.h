/* The Algebra view's symbols as a table. */
#pragma once

#include "draw/eliminate/state.h"
#include "model/base/csv.h"

void algebra_write(Csv *csv, const ViewState *state);
