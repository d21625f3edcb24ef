/* The direct methods that AIFMM is measured against. */
#pragma once

#include "core/solver/solver.h"

SolverBuilder hodlr_build, dense_build, block_diagonal_build;
