/* g_autoptr for the library's handles. */
#pragma once

#include "core/aifmm.h"

#include <glib.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(AifmmMatrix, aifmm_matrix_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AifmmProduct, aifmm_product_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AifmmSolver, aifmm_solver_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AifmmStepper, aifmm_stepper_free)
