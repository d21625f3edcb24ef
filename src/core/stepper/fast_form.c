/* The fast form under the stepper: the box routines of eliminate/, one event at a time. */
#include "core/base/memory.h"
#include "core/eliminate/basis.h"
#include "core/eliminate/box.h"
#include "core/eliminate/elimination.h"
#include "core/eliminate/merge.h"
#include "core/eliminate/top.h"
#include "core/factors/substitute.h"
#include "core/skeleton/choose.h"
#include "core/skeleton/sweep.h"
#include "core/stepper/form.h"

typedef struct {
    Form form;
    Elimination elimination;
    Front front;          /* of the last elimination */
    int64_t step_numbers; /* in the steps and the top */
    Block unknowns;
    int64_t steps_left; /* to substitute */

    /* Under AIFMM_STRATEGY_BATCHED: the box whose turn it is has its joint basis, and had this one before. */
    bool basis_is_joint;
    Block former_basis;
    int64_t former_rank;
} Fast;

static Level *level_of(const Form *form)
{
    return ((const Fast *)form)->elimination.level;
}

static Factorization *factorization_of(const Form *form)
{
    return form->solver->state;
}

static AifmmStatus begin(Form *form)
{
    Fast *self = (Fast *)form;
    self->elimination = (Elimination){factorization_of(form), form->matrix, form->options, .level = NULL};
    form->tree = &factorization_of(form)->skeletons.tree;
    form->shares_mirrors = form->matrix->symmetry == AIFMM_SYMMETRIC;
    return elimination_begin(&self->elimination, &form->solver->report);
}

static void end(Form *form)
{
    Fast *self = (Fast *)form;
    level_free(self->elimination.level);
    front_free(&self->front);
    block_free(&self->unknowns);
    block_free(&self->former_basis);
}

/* A check needs all the skeletons at once. Their events then only show them. */
static AifmmStatus prepare(Form *form)
{
    if (!check_is_needed(form->matrix, form->options))
        return AIFMM_OK;
    return skeletons_sweep(&factorization_of(form)->skeletons, form->matrix, form->options,
                           SKELETONS_FOR_FACTORS, 0);
}

static AifmmStatus choose_basis(Form *form, int level, int64_t box, int64_t *candidates)
{
    Skeletons *skeletons = &factorization_of(form)->skeletons;
    TRY(skeletons_choose(skeletons, form->matrix, level, box, NULL));
    *candidates = skeletons->levels[level][box].candidate_count;
    return AIFMM_OK;
}

/* Unlike the parallel driver, this one makes a level's blocks and bases at once, so that they can be seen. */
static AifmmStatus enter_level(Form *form)
{
    Elimination *elimination = &((Fast *)form)->elimination;
    TRY(elimination_enter_level(elimination));
    Level *level = elimination->level;
    for (int64_t box = 0; box < level->count; box++) {
        TRY(merge_remaining_blocks(level, box, true));
        if (level->number < TREE_FIRST_FAR_LEVEL || level->boxes[box].passive)
            continue;
        TRY(merge_coupling(level, box));
        TRY(basis_from_skeleton(level, box));
    }
    elimination_leave_children(elimination);
    return AIFMM_OK;
}

static AifmmStatus choose_joint_basis(Fast *self, int64_t box)
{
    Level *level = self->elimination.level;
    if (self->basis_is_joint || level->boxes[box].passive)
        return AIFMM_OK;
    self->basis_is_joint = true;
    self->former_rank = level->sizes[box].rank;
    block_free(&self->former_basis);
    self->former_basis = block_steal(&level->cells[box].basis);
    return basis_from_all_fill_ins(level, box);
}

static AifmmStatus compress(Form *form, Task task)
{
    return form->options->strategy == AIFMM_STRATEGY_BATCHED
               ? choose_joint_basis((Fast *)form, task.box)
               : basis_compress(level_of(form), task.to, task.from);
}

/* AIFMM_STRATEGY_BATCHED has grown one basis only. While the partner waits, the block stays direct, and
 * eliminate_box drops its part outside that basis. */
static bool redirects_whole(const Level *level, Task task)
{
    return level->strategy != AIFMM_STRATEGY_BATCHED ||
           level->cells[task.to == task.box ? task.from : task.to].eliminated;
}

static AifmmStatus redirect(Form *form, Task task)
{
    return redirects_whole(level_of(form), task) ? basis_redirect(level_of(form), task.to, task.from)
                                                 : AIFMM_OK;
}

static AifmmStatus eliminate(Form *form, int64_t box, IndexList *front)
{
    Fast *self = (Fast *)form;
    Factorization *factorization = factorization_of(form);
    Level *level = level_of(form);
    front_free(&self->front);
    if (level->strategy == AIFMM_STRATEGY_BATCHED)
        TRY(choose_joint_basis(self, box));
    if (!level->boxes[box].passive) {
        Step *step = &factorization->steps[factorization->step_count++];
        TRY(eliminate_box(level, box, step, &self->front));
        self->step_numbers += step_numbers(step);
        determinant_combine(&factorization->determinant, draft_determinant(&self->front.draft));
    }
    level->cells[box].eliminated = true;
    self->basis_is_joint = false;
    *front = (IndexList){self->front.draft.ldu.count > 0 ? self->front.draft.count : 0, self->front.boxes};
    return AIFMM_OK;
}

static AifmmStatus fill_in(Form *form, Task task)
{
    return front_fill_in(level_of(form), &((Fast *)form)->front, task.to_member, task.from_member);
}

static AifmmStatus factor_top(Form *form, int64_t *size)
{
    Fast *self = (Fast *)form;
    TRY(top_factor_whole(&self->elimination, 1, &form->solver->report));
    self->step_numbers += block_numbers(factorization_of(form)->top.factors);
    *size = factorization_of(form)->top.factors.rows;
    return AIFMM_OK;
}

static AifmmStatus solve_top(Form *form, Block b)
{
    Fast *self = (Fast *)form;
    self->steps_left = factorization_of(form)->step_count;
    TRY(block_clone(&self->unknowns, b, TRANSPOSE));
    return substitute_to_top(factorization_of(form), AIFMM_PLAIN, 1, self->unknowns);
}

static AifmmStatus substitute(Form *form, int level, int64_t index, Block solution)
{
    Fast *self = (Fast *)form;
    const TreeBox *box = &form->tree->levels[level].boxes[index];
    if (level >= TREE_FIRST_FAR_LEVEL && !box->passive)
        TRY(substitute_back(factorization_of(form), --self->steps_left, self->unknowns));
    for (int64_t i = 0; i < box->point_count && box->child_count == 0; i++) {
        const int64_t point = form->tree->order[box->first_point + i];
        block_set(solution, point, 0, block_get(self->unknowns, 0, point));
    }
    return AIFMM_OK;
}

static AifmmBlock describe(const Form *form, int64_t to, int64_t from)
{
    const Level *level = level_of(form);
    return (AifmmBlock){
        .kind = block_kind(level->cells[to].eliminated, level->cells[from].eliminated),
        .far = level_is_far(level, to, from),
        .direct = level_holds(level, ROUTE_DIRECT, to, from),
        .redirected = level_holds(level, ROUTE_REDIRECTED, to, from),
        .rows = level->cells[to].size,
        .columns = level->cells[from].size,
    };
}

static int64_t numbers_held(const Form *form)
{
    return ((const Fast *)form)->step_numbers + (level_of(form) ? level_of(form)->numbers : 0);
}

/* ---- For a watcher ---- */

static int64_t rank_of(const Form *form, int64_t box)
{
    return level_of(form)->sizes[box].rank;
}

/* It holds the level under elimination alone. */
static AifmmStatus copy_block(const Form *form, int number, int64_t to, int64_t from, Block *out)
{
    const Level *level = level_of(form);
    if (!level || level->number != number)
        return AIFMM_OK;
    const Held held = level_find(level, ROUTE_DIRECT, to, from);
    return held.block.data ? block_clone(out, held.block, held.op) : basis_m2l(level, to, from, out);
}

static AifmmStatus copy_basis(const Form *form, int number, int64_t box, Side side, Block *out)
{
    const Level *level = level_of(form);
    if (!level || level->number != number || level->boxes[box].passive)
        return AIFMM_OK;
    const Block all = level->cells[box].eliminated
                          ? ((const Fast *)form)->front.kept[stored_side(form->matrix->symmetry, side)]
                          : level->cells[box].basis;
    TRY(block_new(out, form->matrix->scalar, all.rows, level->sizes[box].rank));
    block_copy(*out, block_columns(all, 0, out->columns), AS_IS);
    return AIFMM_OK;
}

static double threshold(const Form *form, int level, int64_t to, int64_t from, Block block)
{
    (void)level, (void)to, (void)from, (void)block;
    return factorization_of(form)->skeletons.threshold;
}

static AifmmStatus remainder_of(const Level *level, Task task, bool on_to, bool on_from, Block *out)
{
    TRY(basis_project(level, task.to, task.from, on_to, on_from, out));
    block_scale(*out, -1);
    return held_add_to(*out, level_find(level, ROUTE_DIRECT, task.to, task.from));
}

static void swap_former_basis(Fast *self, int64_t box)
{
    Level *level = self->elimination.level;
    if (!self->basis_is_joint)
        return;
    const Block basis = level->cells[box].basis;
    const int64_t rank = level->sizes[box].rank;
    level->cells[box].basis = self->former_basis;
    level->sizes[box].rank = self->former_rank;
    self->former_basis = basis;
    self->former_rank = rank;
}

static AifmmStatus outside(Form *form, Task task, Side side, Block *out)
{
    swap_former_basis((Fast *)form, task.box);
    const AifmmStatus status = remainder_of(level_of(form), task, side == SIDE_ROWS, side == SIDE_COLUMNS, out);
    swap_former_basis((Fast *)form, task.box);
    return status;
}

static AifmmStatus dropped(const Form *form, Task task, Block *out)
{
    const bool whole = redirects_whole(level_of(form), task);
    return remainder_of(level_of(form), task, whole || task.to == task.box, whole || task.from == task.box,
                        out);
}

static StepKept kept(const Form *form, int64_t box)
{
    const Factorization *factorization = factorization_of(form);
    if (level_of(form)->boxes[box].passive)
        return (StepKept){0};
    const Step *step = &factorization->steps[factorization->step_count - 1];
    const int64_t pivots = step->size - step->rank, sides = side_count(form->matrix->symmetry);
    const int64_t width = scalar_width(form->matrix->scalar);
    int64_t reals = width * (pivots + sides * step->size * step->size), least = pivots, most = 0;
    for (const Panel *panel = step->panel; panel < step->panel + sides; panel++)
        for (int64_t m = 0; m < panel->count; m++) {
            const Piece *piece = &panel->pieces[m];
            const int64_t rows = piece->left.rows, rank = smaller(piece->left.columns, smaller(rows, pivots));
            reals += piece_is_whole(piece) ? width * rows * pivots
                                           : (rows + 1 + width * pivots) * piece->left.columns;
            if (((const Fast *)form)->front.boxes[m] != box) {
                least = smaller(least, rank);
                most = larger(most, rank);
            }
        }
    const float numbers = (float)step_numbers(step);
    return (StepKept){numbers, (float)(pivots + sides * (step->size * step->size + step->front_size * pivots)),
                      64 * (float)width * numbers / (float)larger(reals, 1), (int)smaller(least, most),
                      (int)most};
}

static AifmmStatus copy(Form *form, const Form *other)
{
    return elimination_copy_rest(&((Fast *)form)->elimination, &((const Fast *)other)->elimination);
}

const FormClass fast_form = {
    .size = sizeof(Fast),
    .method = &factorization_method,
    .state_size = sizeof(Factorization),
    .begin = begin,
    .end = end,
    .prepare = prepare,
    .choose_basis = choose_basis,
    .enter_level = enter_level,
    .compress = compress,
    .redirect = redirect,
    .eliminate = eliminate,
    .fill_in = fill_in,
    .factor_top = factor_top,
    .solve_top = solve_top,
    .substitute = substitute,
    .describe = describe,
    .numbers_held = numbers_held,
    .rank = rank_of,
    .block = copy_block,
    .basis = copy_basis,
    .threshold = threshold,
    .outside = outside,
    .dropped = dropped,
    .kept = kept,
    .copy = copy,
};
