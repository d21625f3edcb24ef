/* The structs of aifmm.h that grow: a caller may know fewer fields than the library, or more. */
#pragma once

#include "core/base/status.h"

/* Copies the caller's struct over a zeroed one of the library's size. Unknown fields must be zero. */
AifmmStatus struct_read(void *full, size_t full_size, const void *given, const char *type_name);

/* Copies as many fields as the caller's struct has, and keeps its struct_size. */
AifmmStatus struct_write(void *given, const void *full, size_t full_size, const char *type_name);

/* The default of AifmmOptions.residual_limit. */
double usual_residual_limit(double tolerance);

/* Checks the options, which may be NULL, and fills in the defaults. leaf_size stays 0 for the method. */
AifmmStatus options_resolve(const AifmmOptions *given, AifmmOptions *options);

/* Tells the caller how far the phase is; fails with AIFMM_ERROR_CANCELLED if the caller says so. */
AifmmStatus options_progress(const AifmmOptions *options, AifmmPhase phase, double fraction);
