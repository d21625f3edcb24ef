#include "model/base/error.h"

GQuark model_error_quark(void)
{
    return g_quark_from_static_string("aifmm-model-error");
}

static ModelError code_of(AifmmStatus status)
{
    switch (status) {
    case AIFMM_ERROR_MEMORY:
        return MODEL_ERROR_MEMORY;
    case AIFMM_ERROR_SINGULAR:
        return MODEL_ERROR_SINGULAR;
    case AIFMM_ERROR_NOT_CONVERGED:
        return MODEL_ERROR_NOT_CONVERGED;
    case AIFMM_ERROR_INACCURATE:
        return MODEL_ERROR_INACCURATE;
    case AIFMM_ERROR_IO:
        return MODEL_ERROR_IO;
    default:
        return MODEL_ERROR_INPUT;
    }
}

bool model_check(AifmmStatus status, GError **error)
{
    if (status == AIFMM_OK)
        return true;
    /* The message may quote a file name in any encoding. */
    g_autofree char *message = g_utf8_make_valid(aifmm_error_message(), -1);
    return status == AIFMM_ERROR_CANCELLED ? model_fail_cancelled(error)
                                           : MODEL_FAIL(error, (int)code_of(status), "%s", message);
}

bool model_fail_cancelled(GError **error)
{
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "cancelled");
    return false;
}

bool model_error_is_cancelled(const GError *error)
{
    return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

ExitStatus model_exit_status(const GError *error)
{
    if (!error)
        return EXIT_STATUS_DONE;
    const bool usage = g_error_matches(error, MODEL_ERROR, MODEL_ERROR_INPUT) ||
                       error->domain == G_OPTION_ERROR || error->domain == G_KEY_FILE_ERROR;
    return usage ? EXIT_STATUS_USAGE : EXIT_STATUS_FAILED;
}

double *model_new_doubles(int64_t count, GError **error)
{
    double *numbers = g_try_new0(double, (gsize)MAX(count, 1));
    if (!numbers)
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_MEMORY,
                    "out of memory: could not allocate %" G_GINT64_FORMAT " MB", count / 125000);
    return numbers;
}
