#include "core/base/options.h"

#include "core/lent.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MAX_STRUCT_SIZE = 4096 };

static AifmmStatus declared_size(const void *given, const char *type_name, size_t *size)
{
    if (!given)
        return FAIL(AIFMM_ERROR_INPUT, "the %s is NULL", type_name);
    memcpy(size, given, sizeof *size);
    if (*size < sizeof *size || *size > MAX_STRUCT_SIZE)
        return FAIL(AIFMM_ERROR_INPUT, "set struct_size of the %s to sizeof(%s)", type_name, type_name);
    return AIFMM_OK;
}

AifmmStatus struct_read(void *full, size_t full_size, const void *given, const char *type_name)
{
    size_t size = 0;
    TRY(declared_size(given, type_name, &size));
    for (size_t i = full_size; i < size; i++)
        if (((const unsigned char *)given)[i] != 0)
            return FAIL(AIFMM_ERROR_INPUT, "the %s sets a field that libaifmm %s does not have", type_name,
                        aifmm_version());
    memset(full, 0, full_size);
    memcpy(full, given, size < full_size ? size : full_size);
    memcpy(full, &full_size, sizeof full_size);
    return AIFMM_OK;
}

AifmmStatus struct_write(void *given, const void *full, size_t full_size, const char *type_name)
{
    size_t size = 0;
    TRY(declared_size(given, type_name, &size));
    memset(given, 0, size);
    memcpy(given, full, size < full_size ? size : full_size);
    memcpy(given, &size, sizeof size);
    return AIFMM_OK;
}

static AifmmStatus check(const AifmmOptions *options)
{
    if (!(options->tolerance >= 0 && options->tolerance < 1))
        return FAIL(AIFMM_ERROR_INPUT, "the tolerance must lie between 0 and 1, not %g", options->tolerance);
    if (options->leaf_size < 0)
        return FAIL(AIFMM_ERROR_INPUT, "the leaf size must be positive, not %" PRId64, options->leaf_size);
    if (options->threads < 0 || options->threads > MOST_THREADS)
        return FAIL(AIFMM_ERROR_INPUT, "the number of threads must lie between 1 and %d, not %d", MOST_THREADS,
                    options->threads);
    if ((unsigned)options->method > AIFMM_METHOD_BLOCK_DIAGONAL)
        return FAIL(AIFMM_ERROR_INPUT, "unknown method %d", (int)options->method);
    if ((unsigned)options->strategy > AIFMM_STRATEGY_NONE)
        return FAIL(AIFMM_ERROR_INPUT, "unknown strategy %d", (int)options->strategy);
    if ((unsigned)options->form > AIFMM_FORM_PAPER)
        return FAIL(AIFMM_ERROR_INPUT, "unknown form %d", (int)options->form);
    if ((unsigned)options->product > AIFMM_PRODUCT_DIRECTIONAL)
        return FAIL(AIFMM_ERROR_INPUT, "unknown product %d", (int)options->product);
    if ((unsigned)options->check > AIFMM_CHECK_FULL)
        return FAIL(AIFMM_ERROR_INPUT, "unknown check %d", (int)options->check);
    if (!isfinite(options->wavenumber) || options->wavenumber < 0)
        return FAIL(AIFMM_ERROR_INPUT, "the wavenumber must be positive, not %g", options->wavenumber);
    if (options->restart < 0 || options->max_iterations < 0)
        return FAIL(AIFMM_ERROR_INPUT, "the restart length and the iteration limit must be positive");
    if (!(options->residual_limit >= 0))
        return FAIL(AIFMM_ERROR_INPUT, "the residual limit must be positive, not %g", options->residual_limit);
    return AIFMM_OK;
}

double usual_residual_limit(double tolerance)
{
    return fmax(0.01, 1000 * tolerance);
}

AifmmStatus options_resolve(const AifmmOptions *given, AifmmOptions *options)
{
    AifmmOptions full = {.struct_size = sizeof full};
    if (given)
        TRY(struct_read(&full, sizeof full, given, "AifmmOptions"));
    TRY(check(&full));
    if (full.tolerance == 0)
        full.tolerance = 1e-8;
    if (full.threads == 0)
        full.threads = default_thread_count();
    full.strategy = strategy_in_form(full.form, full.strategy);
    if (full.restart == 0)
        full.restart = 100;
    if (full.max_iterations == 0)
        full.max_iterations = 1000;
    if (full.residual_limit == 0)
        full.residual_limit = usual_residual_limit(full.tolerance);
    *options = full;
    return AIFMM_OK;
}

AifmmStatus options_progress(const AifmmOptions *options, AifmmPhase phase, double fraction)
{
    if (options->progress && !options->progress(options->callback_data, phase, fraction))
        return FAIL(AIFMM_ERROR_CANCELLED, "cancelled");
    return AIFMM_OK;
}
