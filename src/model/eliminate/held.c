#include "model/eliminate/held.h"

#include "model/base/handles.h"
#include "model/eliminate/navigate.h"

/* The solver numbers the points, and then each level's z and y from the deepest up. */
void held_place_unknowns(const Pattern *pattern, int *places)
{
    const TraceTree *tree = scene_tree(pattern->scene);
    int next = tree->n;
    for (int level = tree->depth; level >= TRACE_FIRST_FAR_LEVEL; level--)
        for (int multipoles = 0; multipoles < 2; multipoles++)
            for (int box = 0; box < tree->levels[level].count; box++) {
                const TraceBox *own = &tree->levels[level].boxes[box];
                const BoxSpans *spans = &pattern->levels[level][box];
                for (int i = 0; i < spans->z.length; i++)
                    places[next++] = (multipoles ? spans->y : spans->z).start + i;
                for (int i = 0; own->child_count == 0 && i < own->points.count; i++)
                    places[own->points.items[i]] = spans->x.start + i;
            }
}

typedef struct {
    Held *held;
    const int *places;
} Gathering;

static bool gather(void *data, const AifmmExtendedBlock *block, HeldState state)
{
    const Gathering *gathering = data;
    const int *places = gathering->places;
    for (int64_t j = 0; state != HELD_OWED && j < block->column_count; j++)
        for (int64_t i = 0; i < block->row_count; i++)
            gathering->held
                ->values[places[block->rows[i]] * gathering->held->order + places[block->columns[j]]] +=
                block->values[i + j * block->row_count];
    return true;
}

/* While a deeper tree gets its bases, the pattern has no place for the far blocks of the levels above. */
static bool is_held(const Pattern *pattern)
{
    const Trace *trace = scene_trace(pattern->scene);
    const TraceTree *tree = trace_tree(trace);
    return !pattern->dense && tree->n <= HELD_MOST_POINTS && trace_is_papers(trace) &&
           trace_problem(trace)->scalar == AIFMM_REAL &&
           (tree->depth == TRACE_FIRST_FAR_LEVEL ||
            scene_box(pattern->scene, TRACE_FIRST_FAR_LEVEL, tree->levels[TRACE_FIRST_FAR_LEVEL].count - 1)
                ->has_basis);
}

Held *held_new(const Pattern *pattern)
{
    const Trace *trace = scene_trace(pattern->scene);
    const Problem *problem = trace_problem(trace);
    g_autoptr(AifmmStepper) stepper = NULL;
    if (!is_held(pattern) ||
        aifmm_stepper_new(problem->entries.matrix, trace_options(trace), problem->rhs, &stepper) != AIFMM_OK)
        return NULL;
    const AifmmEvent *event = NULL;
    for (int step = 0; step <= scene_step(pattern->scene); step++)
        if (aifmm_stepper_next(stepper, &event) != AIFMM_OK)
            return NULL;

    const size_t order = (size_t)pattern->order;
    g_autoptr(Held) held = g_new(Held, 1);
    *held = (Held){pattern->order, g_new0(double, order *order)};
    g_autofree int *places = g_new0(int, order);
    held_place_unknowns(pattern, places);
    Numbers b;
    return stepper_visit(stepper, gather, &(Gathering){held, places}, &b) == AIFMM_OK ? g_steal_pointer(&held)
                                                                                      : NULL;
}

void held_free(Held *held)
{
    if (held)
        g_free(held->values);
    g_free(held);
}

bool held_entry(const Held *held, const Pattern *pattern, int row, int column, double *value)
{
    if (held)
        *value = held->values[row * held->order + column];
    const Problem *problem = trace_problem(scene_trace(pattern->scene));
    if (!pattern->dense || problem->scalar != AIFMM_REAL)
        return held != NULL;
    const int *points = scene_tree(pattern->scene)->levels[0].boxes[0].points.items;
    return aifmm_matrix_entries(problem->entries.matrix, 1, &(int64_t){points[row]}, 1,
                                &(int64_t){points[column]}, value, 1) == AIFMM_OK;
}

/* ---- A step, worked ---- */

static SmallBlock cut_out(const Held *held, Span rows, Span columns)
{
    SmallBlock block = {.rows = rows.length, .columns = columns.length};
    for (int i = 0; i < rows.length; i++)
        for (int j = 0; j < columns.length; j++)
            block.values[i][j] = held->values[(rows.start + i) * held->order + columns.start + j];
    return block;
}

typedef struct {
    const Held *held;
    int start;
} Saddle;

static bool saddle_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                           const int64_t *columns, double *out, int64_t stride)
{
    const Saddle *saddle = data;
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * stride] =
                saddle->held
                    ->values[(saddle->start + rows[i]) * saddle->held->order + saddle->start + columns[j]];
    return true;
}

static bool invert_saddle(const Held *held, const BoxSpans *spans, SmallBlock *corner)
{
    const int size = spans->x.length, order = size + spans->z.length;
    const AifmmOptions options = {sizeof options, .threads = 1, .method = AIFMM_METHOD_DENSE};
    const double places[2 * WORKED_MOST_SIDE] = {0, 1, 2, 3, 4, 5, 6, 7};
    Saddle saddle = {held, spans->x.start};
    g_autoptr(AifmmMatrix) matrix = NULL;
    g_autoptr(AifmmSolver) solver = NULL;
    if (aifmm_matrix_from_callback(order, 1, places, AIFMM_REAL, AIFMM_GENERAL, saddle_entries, &saddle,
                                   &matrix) != AIFMM_OK ||
        aifmm_factor(matrix, &options, &solver) != AIFMM_OK)
        return false;
    *corner = (SmallBlock){.rows = size, .columns = size};
    for (int j = 0; j < size; j++) {
        double column[2 * WORKED_MOST_SIDE] = {0};
        column[j] = 1;
        if (aifmm_solve(solver, AIFMM_PLAIN, 1, column, column) != AIFMM_OK)
            return false;
        for (int i = 0; i < size; i++)
            corner->values[i][j] = column[i];
    }
    return true;
}

/* The matrix after a step or before it. */
typedef struct {
    const Held *held;
    const BoxSpans *spans;
} Snapshot;

static bool work_fill_in(const TraceEvent *event, Span rows, Span columns, Snapshot after, Snapshot before,
                         Worked *worked)
{
    const BoxSpans *pivot = &after.spans[event->box];
    *worked = (Worked){.after = cut_out(after.held, rows, columns),
                       .before = cut_out(before.held, rows, columns),
                       .left = cut_out(after.held, rows, pivot->x),
                       .right = cut_out(after.held, pivot->x, columns)};
    return invert_saddle(after.held, pivot, &worked->middle);
}

static SmallBlock transposed(SmallBlock block)
{
    SmallBlock turned = {.rows = block.columns, .columns = block.rows};
    for (int i = 0; i < block.rows; i++)
        for (int j = 0; j < block.columns; j++)
            turned.values[j][i] = block.values[i][j];
    return turned;
}

static SmallBlock times(SmallBlock a, SmallBlock b)
{
    SmallBlock product = {.rows = a.rows, .columns = b.columns};
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < b.columns; j++)
            for (int k = 0; k < a.columns; k++)
                product.values[i][j] += a.values[i][k] * b.values[k][j];
    return product;
}

/* The new bases are orthonormal, so the refitted block is Ũ* U M2L V* Ṽ. */
static void work_redirection(const TraceEvent *event, Span rows, Span columns, Snapshot after, Snapshot before,
                             Worked *worked)
{
    const BoxSpans *to = &after.spans[event->to], *from = &after.spans[event->from];
    const BoxSpans *old_to = &before.spans[event->to], *old_from = &before.spans[event->from];
    *worked = (Worked){.after = cut_out(after.held, to->y, from->y),
                       .before = cut_out(before.held, old_to->y, old_from->y),
                       .middle = cut_out(before.held, rows, columns)};
    if (event->kind != AIFMM_P2L) {
        worked->left = transposed(cut_out(after.held, to->x, to->z));
        worked->before = times(times(worked->left, cut_out(before.held, old_to->x, old_to->z)), worked->before);
    }
    if (event->kind != AIFMM_M2P) {
        worked->right = transposed(cut_out(after.held, from->z, from->x));
        worked->before =
            times(worked->before, times(cut_out(before.held, old_from->z, old_from->x), worked->right));
    }
}

static bool is_small(const Scene *scene, int box)
{
    const int level = scene_event(scene)->level;
    return scene_size(scene, level, box) <= WORKED_MOST_SIDE && scene_box(scene, level, box)->rank > 0;
}

bool held_work(const Scene *scene, Worked *worked)
{
    const TraceEvent *event = scene_event(scene);
    const bool fills_in = event->event == AIFMM_EVENT_FILL_IN && event->to != event->box &&
                          event->from != event->box && is_small(scene, event->box);
    if (!(fills_in || event->event == AIFMM_EVENT_REDIRECT) || scene_tree(scene)->n > HELD_MOST_POINTS ||
        !is_small(scene, event->to) || !is_small(scene, event->from))
        return false;
    g_autoptr(Scene) earlier = scene_new((Trace *)scene_trace(scene));
    scene_seek(earlier, scene_step(scene) - 1);
    g_autoptr(Pattern) pattern = pattern_new(scene), earlier_pattern = pattern_new(earlier);
    g_autoptr(Held) held = held_new(pattern), earlier_held = held_new(earlier_pattern);
    if (!held || !earlier_held)
        return false;
    const Snapshot after = {held, pattern->levels[event->level]},
                   before = {earlier_held, earlier_pattern->levels[event->level]};
    const Span rows = pattern_active(earlier_pattern, event->level, event->to),
               columns = pattern_active(earlier_pattern, event->level, event->from);
    if (!fills_in)
        work_redirection(event, rows, columns, after, before, worked);
    return !fills_in || work_fill_in(event, rows, columns, after, before, worked);
}
