#include "model/scatter/model.h"

#include "model/base/clock.h"
#include "model/base/number.h"

enum { RESTART = 200 }; /* of GMRES; resonant media stall under a short one */

/* A medium with more than this share of its contrast on the square's edge is visibly cut off there. */
static const double CUT_OFF_SHARE = 1e-3;

static double complex contrast_of(const void *medium, double x, double y)
{
    return medium_contrast(medium, x, y);
}

static ScatterProduct chosen_product(const ScatterSettings *settings)
{
    if (settings->product != SCATTER_PRODUCT_AUTOMATIC)
        return settings->product;
    return settings->adaptive > 0 ? SCATTER_PRODUCT_DIRECTIONAL : SCATTER_PRODUCT_FFT;
}

/* At the peak, as measured with the Gaussian medium. Ranks are known only later, when the solvers check again.
 */
static double bytes_per_unknown(const ScatterSettings *settings)
{
    const double leaf_row = (double)sizeof(double complex) * settings->order * settings->order;
    const double solver[PRECONDITIONER_COUNT] = {
        [FACTORING_BLOCK] = leaf_row,
        [FACTORING_HODLR] = 7e3 + 2 * leaf_row,
        [FACTORING_AIFMM] = settings->form == AIFMM_FORM_PAPER ? 25e3 + 7 * leaf_row : 2e3 + 2 * leaf_row,
    };
    const double product = chosen_product(settings) == SCATTER_PRODUCT_FFT ? leaf_row : 4e3 + 9 * leaf_row;
    const double gmres = (double)sizeof(double complex) * RESTART;

    return solver[settings->preconditioner] + (settings->direct ? 0 : product + gmres) +
           (settings->picture_size > 0 ? 3 * leaf_row : 0);
}

static bool check_settings(const ScatterSettings *settings, GError **error)
{
    if (settings->product == SCATTER_PRODUCT_FFT && settings->adaptive > 0)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "the FFT product needs a uniform tree; an adaptive one takes h2 or directional");
    if (settings->direct && settings->preconditioner != FACTORING_AIFMM &&
        settings->preconditioner != FACTORING_HODLR)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a direct solve needs AIFMM or HODLR");
    return medium_check(&settings->medium, error);
}

char *scatter_join_warnings(const char *const *warnings, int count)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < count; i++)
        if (warnings[i])
            g_string_append_printf(text, "%s%s", text->len > 0 ? "; also, " : "", warnings[i]);
    return g_string_free(text, text->len == 0);
}

static char *find_warning(const ScatterSettings *settings, const ScatteringInfo *grid)
{
    const double share = medium_edge_share(&settings->medium);
    g_autofree char *coarse = NULL, *cut_off = NULL;
    if (settings->adaptive == 0 && grid->points_per_wavelength < SCATTERING_USABLE_POINTS &&
        grid->depth < grid->sufficient_depth)
        coarse = g_strdup_printf(
            "only %s points per wavelength inside the medium, so the field may be far off; depth %d would do",
            number_rounded(grid->points_per_wavelength, 2).text, grid->sufficient_depth);
    if (share > CUT_OFF_SHARE)
        cut_off = g_strdup_printf(
            "the medium is cut off at the edge of the square, where it still has %s%% of its contrast",
            number_rounded(100 * share, 3).text);
    return scatter_join_warnings((const char *[]){coarse, cut_off}, 2);
}

static bool discretize(ScatterModel *model, Watch watch, GError **error)
{
    const ScatterSettings *settings = &model->settings;
    watch.activity = "Discretizing";
    const ScatteringProblem problem = {
        .wavenumber = settings->wavenumber,
        .contrast = contrast_of,
        .contrast_data = &settings->medium,
        .order = settings->order,
        .basis = settings->basis,
        .depth = settings->depth,
        .adaptive = model->aim,
        .unscaled = settings->unscaled,
        .reserve = bytes_per_unknown(settings),
        .detail =
            settings->medium.grid ? (int)MAX(settings->medium.grid->rows, settings->medium.grid->columns) : 0,
        .tree_wavenumber = settings->tree_wavenumber,
    };
    const AifmmOptions options = watch_options(&watch, model->pipeline.options);
    const gint64 start = g_get_monotonic_time();
    if (!model_check(scattering_new(&problem, &options, &model->scattering), error))
        return false;
    model->summary.discretize_seconds = seconds_since(start);
    model->summary.grid = *scattering_info(model->scattering);
    model->summary.product = chosen_product(settings);
    model->summary.warning = model->warning = find_warning(settings, &model->summary.grid);
    model->pipeline.matrix = scattering_matrix(model->scattering);
    model->summary.check = check_in_effect(model->pipeline.matrix, AIFMM_CHECK_DEFAULT);
    if (model->warning && watch.warn)
        watch.warn(watch.data, model->warning);
    return true;
}

static Pipeline recipe_of(const ScatterSettings *settings)
{
    const ScatterProduct product = chosen_product(settings);
    return (Pipeline){
        .options = {.tolerance = settings->tolerance,
                    .leaf_size = MAX((int64_t)settings->order * settings->order, 64), /* whole leaves */
                    .threads = settings->threads,
                    .product = product == SCATTER_PRODUCT_H2 ? AIFMM_PRODUCT_H2 : AIFMM_PRODUCT_DIRECTIONAL,
                    .wavenumber = settings->wavenumber,
                    .form = settings->form,
                    .strategy = strategy_in_form(settings->form, settings->strategy),
                    .restart = settings->unrestarted ? INT64_MAX : RESTART,
                    .max_iterations = settings->max_iterations},
        .factoring = settings->preconditioner,
        .factor_tolerance = settings->factor_tolerance,
        .iterates = !settings->direct,
        .product_tolerance = settings->product_tolerance > 0 ? settings->product_tolerance
                                                             : MAX(settings->tolerance / 10, 1e-13),
        .make_product = product == SCATTER_PRODUCT_FFT ? scattering_fft_product : NULL,
    };
}

bool scatter_factor(const ScatterModel *model, Pipeline *pipeline, Watch watch, GError **error)
{
    const int64_t leaf_size = pipeline->options.leaf_size;
    if (pipeline->factoring == FACTORING_BLOCK)
        pipeline->options.leaf_size = (int64_t)model->settings.order * model->settings.order;
    const bool factored = pipeline_factor(pipeline, watch, error);
    pipeline->options.leaf_size = leaf_size;
    return factored;
}

static bool prepare_pictures(ScatterModel *model, Watch watch, GError **error)
{
    const ScatterSettings *settings = &model->settings;
    if (settings->picture_size == 0)
        return true;
    watch.activity = "Preparing the picture";
    const AifmmOptions options = watch_options(&watch, model->pipeline.options);
    return model_check(
        scattering_raster_new(model->scattering, settings->picture_extent, &options, &model->raster), error);
}

static ScatterModel *new_discretized(const ScatterSettings *settings, double aim, Watch watch, GError **error)
{
    g_autoptr(ScatterModel) model = g_atomic_rc_box_new0(ScatterModel);
    g_mutex_init(&model->lock);
    model->settings = *settings;
    model->settings.medium = medium_copy(&settings->medium);
    model->aim = aim;
    model->pipeline = recipe_of(settings);
    return check_settings(settings, error) && discretize(model, watch, error) ? g_steal_pointer(&model) : NULL;
}

ScatterModel *scatter_model_new(const ScatterSettings *settings, Watch watch, GError **error)
{
    return scatter_model_aimed(settings, settings->adaptive, watch, error);
}

ScatterModel *scatter_model_aimed(const ScatterSettings *settings, double aim, Watch watch, GError **error)
{
    g_autoptr(ScatterModel) model = new_discretized(settings, aim, watch, error);
    if (!model || !prepare_pictures(model, watch, error) ||
        !pipeline_assemble(&model->pipeline, watch, error) ||
        !scatter_factor(model, &model->pipeline, watch, error))
        return NULL;
    model->summary.product_report = model->pipeline.product_report;
    model->summary.factor_report = model->pipeline.factor_report;
    return g_steal_pointer(&model);
}

static ScatterModel *new_coarse(const ScatterSettings *settings, int64_t max_n, GError **error)
{
    enum { ORDER = 4, FASTEST_WAVE = 20 };
    ScatterSettings coarse = scatter_settings_default();
    coarse.medium = settings->medium;
    coarse.threads = settings->threads;
    coarse.wavenumber = MIN(settings->wavenumber, FASTEST_WAVE);
    coarse.preconditioner = FACTORING_NONE;
    coarse.order = ORDER;
    coarse.depth = 1;
    while ((int64_t)ORDER * ORDER << 2 * (coarse.depth + 1) <= max_n)
        coarse.depth++;

    g_autoptr(ScatterModel) model = new_discretized(&coarse, 0, (Watch){0}, error);
    if (!model || model->summary.grid.points_per_wavelength >= SCATTERING_USABLE_POINTS)
        return g_steal_pointer(&model);
    coarse.wavenumber *= model->summary.grid.points_per_wavelength / (SCATTERING_USABLE_POINTS + 1);
    return new_discretized(&coarse, 0, (Watch){0}, error);
}

Problem *scatter_coarse_problem(const ScatterSettings *settings, ScatteringWave wave, int64_t max_n,
                                const ProblemSpec *spec, GError **error)
{
    g_autoptr(ScatterModel) model = new_coarse(settings, max_n, error);
    if (!model)
        return NULL;
    ProblemSpec sized = *spec;
    sized.n = model->summary.grid.n;
    sized.dimension = 2;
    g_autofree double complex *rhs = g_new(double complex, (size_t)sized.n);
    if (!model_check(scattering_right_side(model->scattering, wave, rhs), error))
        return NULL;
    const double wavenumber = model->settings.wavenumber;
    g_autofree char *title =
        g_strdup_printf("%s, κ = %s", medium_title(&settings->medium), number_typeset(wavenumber, 3).text);
    return problem_adopt(&sized, title, scattering_nodes(model->scattering), (const double *)rhs,
                         (EntrySource){model->pipeline.matrix, wavenumber, .data = scatter_model_ref(model),
                                       .free_data = (GDestroyNotify)scatter_model_unref});
}

ScatterModel *scatter_model_ref(ScatterModel *model)
{
    return g_atomic_rc_box_acquire(model);
}

static void model_clear(void *data)
{
    ScatterModel *model = data;
    aifmm_product_free(model->exact_product);
    scattering_audit_free(model->audit);
    scattering_raster_free(model->raster);
    pipeline_clear(&model->pipeline);
    scattering_free(model->scattering);
    g_free(model->warning);
    medium_clear(&model->settings.medium);
    g_mutex_clear(&model->lock);
}

void scatter_model_unref(ScatterModel *model)
{
    g_atomic_rc_box_release_full(model, model_clear);
}

const ScatterSettings *scatter_model_settings(const ScatterModel *model)
{
    return &model->settings;
}

const ScatterSummary *scatter_model_summary(const ScatterModel *model)
{
    return &model->summary;
}
