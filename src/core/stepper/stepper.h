/* The elimination as a state machine: in the paper's order, one event at a time. */
#pragma once

#include "core/factors/factorization.h"

/* Runs the machine to the top with nobody watching. */
AifmmStatus eliminate_stepwise(Factorization *factorization, const AifmmMatrix *matrix,
                               const AifmmOptions *options, AifmmReport *report);
