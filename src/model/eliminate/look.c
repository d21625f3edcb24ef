#include "model/eliminate/look.h"

#include "model/base/numpy.h"
#include "model/eliminate/navigate.h"

#include <math.h>

/* ---- What to look at ---- */

/* The fast form does both directions of a symmetric pair with the first. */
static bool shares_mirrors(const Trace *trace)
{
    return !trace_is_papers(trace) && matrix_symmetry(trace_problem(trace)->entries.matrix) == AIFMM_SYMMETRIC;
}

/* The scene's step, or the last on a level that has been left. */
static int last_step_on(const Scene *scene, int level)
{
    const TraceLevel *boxes = &scene_tree(scene)->levels[level];
    const SceneBox *last = scene_box(scene, level, boxes->count - 1);
    if (!last->eliminated)
        return scene_step(scene);
    int step = last->elimination_step;
    while (step < scene_step(scene) && trace_event(scene_trace(scene), step + 1)->to != TRACE_NONE)
        step++;
    return step;
}

static LookRequest request_ahead(const Scene *scene, LookRequest request)
{
    const Selection block = request.block;
    const bool has_m2l =
        scene_box(scene, block.level, block.to)->has_basis &&
        scene_box(scene, block.level, block.from)->has_basis &&
        trace_list_has(scene_tree(scene)->levels[block.level].boxes[block.to].interactions, block.from);
    const bool replays = has_m2l && trace_is_papers(scene_trace(scene));
    request.source = replays ? LOOK_AT_M2L : has_m2l ? LOOK_AT_SKELETONS : LOOK_AT_ENTRIES;
    request.step = replays ? scene_step(scene) : 0;
    return request;
}

LookRequest look_request(const Scene *scene, Selection block, bool recall)
{
    const Trace *trace = scene_trace(scene);
    const TraceEvent *event = scene_event(scene);
    const int start = navigate_start_of_elimination(trace);
    LookRequest request = {.block = block};
    if (!scene_has_reached(scene, block.level) || start == TRACE_NONE || scene_step(scene) < start)
        return request_ahead(scene, request);

    if (recall && selection_equal(block, selection_of_event(event)) && event->event != AIFMM_EVENT_FILL_IN) {
        const int step = event->event == AIFMM_EVENT_REDIRECT ? event->previous : scene_step(scene);
        const bool twice = trace_event(trace, step)->mirror && shares_mirrors(trace);
        return (LookRequest){block, LOOK_AT_DIRECT, step - 1 - twice, true};
    }
    const SceneBlock state = scene_block(scene, block.level, block.to, block.from);
    const TraceBox *to = &scene_tree(scene)->levels[block.level].boxes[block.to];
    request.step = last_step_on(scene, block.level);
    if (shares_mirrors(trace) && !event->mirror && event->level == block.level && event->to == block.from &&
        event->from == block.to && block.to != block.from)
        request.step--;
    request.outside = state.far && state.direct && state.kind != AIFMM_M2L;
    if (state.direct)
        request.source = LOOK_AT_DIRECT;
    else if (state.redirected || trace_list_has(to->interactions, block.from))
        request.source = LOOK_AT_M2L;
    else if (state.far)
        request = (LookRequest){block, .source = LOOK_AT_ENTRIES};
    return request;
}

bool look_request_equal(LookRequest a, LookRequest b)
{
    return selection_equal(a.block, b.block) && a.source == b.source && a.step == b.step &&
           a.outside == b.outside;
}

const char *look_source_name(const Look *look)
{
    static const char *const names[] = {[LOOK_AT_NOTHING] = "nothing",
                                        [LOOK_AT_ENTRIES] = "the block of A",
                                        [LOOK_AT_SKELETONS] = "the M2L block",
                                        [LOOK_AT_DIRECT] = "the block",
                                        [LOOK_AT_M2L] = "the M2L block"};
    return look->request.outside ? "the fill-in" : names[look->request.source];
}

/* ---- The numbers ---- */

typedef struct {
    Trace *trace;
    Look *look;
    Scene *scene;          /* at the request's step, if the solver is replayed */
    AifmmStepper *stepper; /* likewise */
    int64_t *points[2];    /* else those of the columns and of the rows */
    double weight;         /* of a sample */
} Looker;

static void looker_clear(Looker *looker)
{
    if (looker->stepper)
        replay_return(trace_replay(looker->trace), looker->stepper, looker->look->request.step);
    scene_free(looker->scene);
    look_free(looker->look);
    g_free(looker->points[0]);
    g_free(looker->points[1]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Looker, looker_clear)

/* At most so many, evenly spread. The jitter keeps a stride from picking one column of a grid. */
static int64_t *pick_points(TraceList list, int most, int64_t *count)
{
    *count = MIN(list.count, most);
    int64_t *picked = g_new0(int64_t, (size_t)*count + 1);
    for (int64_t i = 0; i < *count; i++) {
        const int64_t first = i * list.count / *count, end = (i + 1) * list.count / *count;
        picked[i] = list.items[first + (int64_t)(fmod((double)i * 0.6180339887, 1) * (double)(end - first))];
    }
    return picked;
}

static bool read_matrix(Looker *looker, int most, GError **error)
{
    Look *look = looker->look;
    const Selection block = look->request.block;
    const TraceBox *boxes = trace_tree(looker->trace)->levels[block.level].boxes;
    const bool all = look->request.source == LOOK_AT_ENTRIES;
    const TraceList rows = all ? boxes[block.to].points : boxes[block.to].skeleton,
                    columns = all ? boxes[block.from].points : boxes[block.from].skeleton;
    Numbers *entries = &look->entries;
    looker->points[1] = pick_points(rows, all ? most : G_MAXINT, &entries->rows);
    looker->points[0] = pick_points(columns, all ? most : G_MAXINT, &entries->columns);
    look->sampled = entries->rows < rows.count || entries->columns < columns.count;
    if (look->sampled)
        looker->weight =
            sqrt((double)rows.count / (double)entries->rows * columns.count / (double)entries->columns);
    look->threshold = trace_threshold(looker->trace);
    double *values = model_new_doubles(entries->rows * entries->columns * look->parts + 1, error);
    entries->values = values;
    return values && (entries->rows * entries->columns == 0 ||
                      model_check(aifmm_matrix_entries(trace_problem(looker->trace)->entries.matrix,
                                                       entries->rows, looker->points[1], entries->columns,
                                                       looker->points[0], values, entries->rows),
                                  error));
}

static bool read_entries(Looker *looker, LookRequest request, int most, Watch watch, GError **error)
{
    Look *look = looker->look = g_new(Look, 1);
    *look = (Look){request, .parts = problem_parts(trace_problem(looker->trace))};
    looker->weight = 1;
    if (request.source == LOOK_AT_NOTHING)
        return true;
    if (request.source == LOOK_AT_ENTRIES || request.source == LOOK_AT_SKELETONS)
        return read_matrix(looker, most, error);
    Numbers held;
    looker->stepper = replay_borrow(trace_replay(looker->trace), request.step, watch, error);
    if (!looker->stepper || !model_check(stepper_entries(looker->stepper, request.block.level, request.block.to,
                                                         request.block.from, &held, &look->threshold),
                                         error))
        return false;
    look->entries = numbers_copy(held, look->parts);
    looker->scene = scene_new(looker->trace);
    scene_seek(looker->scene, request.step);
    return true;
}

/* ---- The spectrum ---- */

typedef struct {
    double *values;
    double *sides[2]; /* the right vectors and the left ones */
} Svd;

static void svd_clear(Svd *svd)
{
    g_free(svd->values);
    g_free(svd->sides[0]);
    g_free(svd->sides[1]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Svd, svd_clear)

static bool decompose(const Looker *looker, Numbers block, Svd *svd, GError **error)
{
    const int64_t count = looker->look->count, parts = looker->look->parts;
    return (svd->values = model_new_doubles(count + 1, error)) &&
           (svd->sides[0] = model_new_doubles(block.columns * count * parts + 1, error)) &&
           (svd->sides[1] = model_new_doubles(block.rows * count * parts + 1, error)) &&
           model_check(singular_values(trace_problem(looker->trace)->scalar, block, svd->values, svd->sides[1],
                                       svd->sides[0]),
                       error);
}

static bool take_vector(const Looker *looker, const Svd *svd, int index, bool of_rows, VectorPair *pair,
                        GError **error)
{
    const Look *look = looker->look;
    const Selection block = look->request.block;
    const int64_t length = of_rows ? look->entries.rows : look->entries.columns;
    const Numbers vector = {length, 1, svd->sides[of_rows] + index * length * look->parts};
    PointValues *out = of_rows ? &pair->to : &pair->from;
    if (!looker->stepper) {
        spread_as_it_is(vector, look->parts, looker->points[of_rows], out);
        return true;
    }
    const int box = of_rows ? block.to : block.from;
    const bool in_multipoles =
        look->request.source == LOOK_AT_M2L || scene_box(looker->scene, block.level, box)->eliminated;
    return !replay_has_final_bases(trace_replay(looker->trace)) ||
           spread_on_points((Bases){looker->scene, looker->stepper, of_rows}, block.level, box, in_multipoles,
                            vector, out, error);
}

static bool take_outside(const Looker *looker, bool of_rows, GError **error)
{
    Look *look = looker->look;
    Numbers part;
    g_auto(Svd) svd = {0};
    if (!model_check(
            stepper_outside(looker->stepper, look->request.block.to, look->request.block.from, of_rows, &part),
            error) ||
        (part.values && !decompose(looker, part, &svd, error)))
        return false;
    for (int i = 0; part.values && i < look->count; i++)
        look->outside[i] = fmax(look->outside[i], svd.values[i]);
    return !part.values || !(svd.values[0] > look->threshold) ||
           take_vector(looker, &svd, 0, of_rows, &look->new_direction, error);
}

static bool take_spectrum(const Looker *looker, GError **error)
{
    Look *look = looker->look;
    g_auto(Svd) svd = {0};
    look->count = (int)MIN(look->entries.rows, look->entries.columns);
    if (!decompose(looker, look->entries, &svd, error))
        return false;
    look->values = g_steal_pointer(&svd.values);
    for (int i = 0; i < look->count; i++) {
        look->values[i] *= looker->weight;
        look->norm = hypot(look->norm, look->values[i]);
    }
    look->ranks[RANK_AT_THRESHOLD] = (int)count_above(look->count, look->values, look->threshold);
    look->ranks[RANK_RELATIVE] =
        (int)relative_rank(look->count, look->values, trace_options(looker->trace)->tolerance);
    look->vector_count = MIN(look->ranks[RANK_RELATIVE], LOOK_VECTORS);
    for (int i = 0; i < 2 * look->vector_count; i++)
        if (!take_vector(looker, &svd, i / 2, i % 2, &look->vectors[i / 2], error))
            return false;
    if (!look->request.outside)
        return true;
    look->outside = g_new0(double, (size_t)look->count + 1);
    return take_outside(looker, true, error) && take_outside(looker, false, error);
}

/* From the level's fullest box. Gershgorin's bound on its diagonal block is taken from a sample, and ranks grow
 * with the points on a face. */
static bool measure_level(const Looker *looker, GError **error)
{
    enum { SAMPLE = 32 };
    Look *look = looker->look;
    const TraceTree *tree = trace_tree(looker->trace);
    const TraceLevel *level = &tree->levels[look->request.block.level];
    TraceList fullest = {0};
    for (int box = 0; box < level->count; box++)
        fullest = level->boxes[box].points.count > fullest.count ? level->boxes[box].points : fullest;
    const double face =
        tree->dimension == 1 ? log2(fullest.count + 1) / 2 : pow(fullest.count, 1 - 1.0 / tree->dimension);
    look->level_reach = (int)fmin(MIN(fullest.count, LOOK_MOST_SIDE), ceil(8 * face));

    int64_t count = 0;
    g_autofree int64_t *points = pick_points(fullest, SAMPLE, &count);
    double entries[2 * SAMPLE * SAMPLE];
    if (!model_check(aifmm_matrix_entries(trace_problem(looker->trace)->entries.matrix, count, points, count,
                                          points, entries, count),
                     error))
        return false;
    for (int64_t j = 0; j < count; j++) {
        double sum = 0;
        for (int64_t i = 0; i < count; i++) {
            const double *entry = &entries[(i + j * count) * look->parts];
            sum +=
                hypot(entry[0], look->parts == 2 ? entry[1] : 0) * (i == j ? 1 : fullest.count / (double)count);
        }
        look->level_largest = fmax(look->level_largest, sum);
    }
    return true;
}

static Look *finish(Looker *looker)
{
    if (looker->stepper)
        replay_return(trace_replay(looker->trace), g_steal_pointer(&looker->stepper),
                      looker->look->request.step);
    return g_steal_pointer(&looker->look);
}

Look *look_new(Trace *trace, LookRequest request, Watch watch, GError **error)
{
    g_auto(Looker) looker = {.trace = trace};
    return read_entries(&looker, request, LOOK_MOST_SIDE, watch, error) && take_spectrum(&looker, error) &&
                   measure_level(&looker, error)
               ? finish(&looker)
               : NULL;
}

Look *look_new_entries(Trace *trace, LookRequest request, Watch watch, GError **error)
{
    g_auto(Looker) looker = {.trace = trace};
    return read_entries(&looker, request, G_MAXINT, watch, error) ? finish(&looker) : NULL;
}

static void pair_clear(VectorPair *pair)
{
    g_free(pair->to.items);
    g_free(pair->from.items);
}

void look_free(Look *look)
{
    if (!look)
        return;
    g_free((double *)look->entries.values);
    g_free(look->values);
    g_free(look->outside);
    for (int i = 0; i < LOOK_VECTORS; i++)
        pair_clear(&look->vectors[i]);
    pair_clear(&look->new_direction);
    g_free(look);
}
