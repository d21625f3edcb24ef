#include "core/factors/substitute.h"

#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"

#include <string.h>

enum { VECTORS_AT_ONCE = 128 };

typedef struct {
    const Factorization *factorization;
    Side left; /* the side that acts on equations: the rows, unless the operation is transposed */
    Side right;
    Block unknowns;
} Sweep;

static Sweep sweep_of(const Factorization *factorization, AifmmOperation operation, Block unknowns)
{
    const Side right = source_side(operation);
    return (Sweep){factorization, stored_side(factorization->symmetry, other_side(right)),
                   stored_side(factorization->symmetry, right), unknowns};
}

/* Copies the numbers of each slot into a block without gaps, or back. Inlined with a constant number of
 * doubles. */
static inline __attribute__((always_inline)) void move_slots(Block own, double *unknowns, const int64_t *slots,
                                                             int64_t doubles, bool back)
{
    for (int64_t j = 0; j < own.columns; j++) {
        double *here = own.data + j * doubles, *there = unknowns + slots[j] * doubles;
        memcpy(back ? there : here, back ? here : there, (size_t)doubles * sizeof(double));
    }
}

static inline __attribute__((always_inline)) void move(Block own, Block unknowns, const int64_t *slots,
                                                       bool back)
{
    const int64_t doubles = own.rows * scalar_width(own.scalar);
    if (doubles == 1)
        move_slots(own, unknowns.data, slots, 1, back);
    else if (doubles == 2)
        move_slots(own, unknowns.data, slots, 2, back);
    else
        move_slots(own, unknowns.data, slots, doubles, back);
}

static void gather(Block to, Block unknowns, const int64_t *slots)
{
    move(to, unknowns, slots, false);
}

static void scatter(Block unknowns, const int64_t *slots, Block from)
{
    move(from, unknowns, slots, true);
}

/* A step's share of the unknowns, gathered. Each block is followed by the spare numbers of packed_multiply. */
typedef struct {
    Block own;
    Block changed; /* the multipoles, then the eliminated unknowns */
    Block eliminated;
    Block terms;
    Block front;
} Local;

static AifmmStatus local_new(Local *local, Block *memory, const Step *step, Block unknowns)
{
    const int64_t size = step->size, pitch = PACKED_LANES * (divide_up(size, PACKED_LANES) + 1);
    TRY(block_new_in(NULL, memory, unknowns.scalar, unknowns.rows,
                     4 * pitch + step->front_size + PACKED_LANES));
    if (unknowns.rows == 1)
        block_zero(block_wrap(memory->data, memory->scalar, memory->columns, 1));
    *local = (Local){
        .own = block_columns(*memory, 0, size),
        .changed = block_columns(*memory, pitch, size),
        .eliminated = block_columns(*memory, pitch + step->rank, size - step->rank),
        .terms = block_columns(*memory, 2 * pitch, 2 * size),
        .front = block_columns(*memory, 4 * pitch, step->front_size),
    };
    return AIFMM_OK;
}

/* The start of a step would else wait for main memory line by line. After that its loops fetch ahead. */
static void prefetch_start(const Step *step)
{
    const int64_t line = 64;
    for (int64_t i = 0; i < step->size + step->front_size; i += line / 8)
        __builtin_prefetch(step->slots + i, 0, 2);
    for (int64_t i = 0; i < 2048; i += line) {
        __builtin_prefetch((const char *)step->inverse_pivots.data + i, 0, 2);
        __builtin_prefetch((const char *)step->panel[0].pieces + i, 0, 2);
    }
}

/* b_i = Yᵀ b_i; its eliminated part t is divided by D; the front loses lower · t. */
static AifmmStatus step_forward(void *context, int64_t index)
{
    const Sweep *sweep = context;
    const Step *step = &sweep->factorization->steps[index];
    SCOPED_BLOCK memory = {0};
    Local local;
    TRY(local_new(&local, &memory, step, sweep->unknowns));
    if (index + 1 < sweep->factorization->step_count)
        prefetch_start(step + 1);
    gather(local.own, sweep->unknowns, step->slots);
    TRY(packed_multiply(local.changed, 1, local.own, &step->change[sweep->left], AS_IS, 0));
    block_scale_columns(local.eliminated, step->inverse_pivots);
    scatter(sweep->unknowns, step->slots, local.changed);
    gather(local.front, sweep->unknowns, step->slots + step->size);
    TRY(panel_spread(&step->panel[sweep->right], local.front, local.eliminated, local.terms));
    scatter(sweep->unknowns, step->slots + step->size, local.front);
    return AIFMM_OK;
}

/* t loses D⁻¹ upperᵀ · the front's solution; x_i = X [y_i; t]. Counts the steps from the last. */
static AifmmStatus step_backward(void *context, int64_t index)
{
    const Sweep *sweep = context;
    const Step *step = &sweep->factorization->steps[sweep->factorization->step_count - 1 - index];
    SCOPED_BLOCK memory = {0};
    Local local;
    TRY(local_new(&local, &memory, step, sweep->unknowns));
    const Block correction = block_columns(local.own, 0, local.eliminated.columns);
    if (index + 1 < sweep->factorization->step_count)
        prefetch_start(step - 1);
    gather(local.changed, sweep->unknowns, step->slots);
    gather(local.front, sweep->unknowns, step->slots + step->size);
    block_zero(correction);
    TRY(panel_collect(&step->panel[sweep->left], correction, local.front, local.terms));
    block_scale_columns(correction, step->inverse_pivots);
    block_add(local.eliminated, correction);
    TRY(packed_multiply(local.own, 1, local.changed, &step->change[sweep->right], TRANSPOSE, 0));
    scatter(sweep->unknowns, step->slots, local.own);
    return AIFMM_OK;
}

static AifmmStatus run_sweep(Sweep sweep, const Precedence *precedence, LoopBody body, int threads)
{
    const Loop loop = {sweep.factorization->step_count, threads, .precedence = *precedence};
    return parallel_for(loop, body, &sweep);
}

AifmmStatus substitute_to_top(const Factorization *factorization, AifmmOperation operation, int threads,
                              Block unknowns)
{
    TRY(run_sweep(sweep_of(factorization, operation, unknowns), &factorization->forward, step_forward,
                  threads));
    SCOPED_BLOCK by_row = {0};
    SCOPED_BLOCK by_column = {0};
    TRY(block_new(&by_row, unknowns.scalar, unknowns.rows, factorization->top.factors.rows));
    gather(by_row, unknowns, factorization->top_slots);
    TRY(block_clone(&by_column, by_row, TRANSPOSE));
    lu_solve(&factorization->top, operation == AIFMM_PLAIN ? AS_IS : TRANSPOSE, by_column);
    block_copy(by_row, by_column, TRANSPOSE);
    scatter(unknowns, factorization->top_slots, by_row);
    return AIFMM_OK;
}

AifmmStatus substitute_back(const Factorization *factorization, int64_t step, Block unknowns)
{
    Sweep sweep = sweep_of(factorization, AIFMM_PLAIN, unknowns);
    return step_backward(&sweep, factorization->step_count - 1 - step);
}

static AifmmStatus substitute(const void *state, AifmmOperation operation, int threads, Block vectors)
{
    const Factorization *factorization = state;
    for (int64_t first = 0; first < vectors.columns; first += VECTORS_AT_ONCE) {
        const Block some = block_columns(vectors, first, smaller(VECTORS_AT_ONCE, vectors.columns - first));
        SCOPED_BLOCK unknowns = {0};
        TRY(block_clone(&unknowns, some, TRANSPOSE));
        TRY(substitute_to_top(factorization, operation, threads, unknowns));
        TRY(run_sweep(sweep_of(factorization, operation, unknowns), &factorization->backward, step_backward,
                      threads));
        block_copy(some, unknowns, TRANSPOSE);
    }
    return AIFMM_OK;
}

static void give_determinant(const void *state, Determinant *determinant)
{
    *determinant = ((const Factorization *)state)->determinant;
}

const SolverMethod factorization_method = {substitute, give_determinant, factorization_free};

static AifmmStatus append(int64_t **list, int64_t *count, int64_t *capacity, int64_t item)
{
    if (*count == *capacity) {
        SCOPED int64_t *old = STEAL(*list);
        *capacity *= 2;
        TRY(NEW(*list, *capacity));
        memcpy(*list, old, (size_t)*count * sizeof *old);
    }
    (*list)[(*count)++] = item;
    return AIFMM_OK;
}

/* A step waits for the last earlier step of the sweep that touched each of its slots. */
static AifmmStatus find_precedence(void *context, int64_t backward)
{
    Factorization *factorization = context;
    Precedence *precedence = backward ? &factorization->backward : &factorization->forward;
    const int64_t steps = factorization->step_count;
    int64_t capacity = 4 * steps + 1;
    SCOPED int64_t *last_user = NULL;   /* per slot; steps count from 1 here */
    SCOPED int64_t *last_waiter = NULL; /* per step, so that it is listed once */
    TRY(NEW(last_user, factorization->n));
    TRY(NEW(last_waiter, steps + 1));
    TRY(NEW(precedence->after_start, steps + 1));
    TRY(NEW(precedence->after, capacity));
    for (int64_t turn = 1, count = 0; turn <= steps; turn++) {
        const Step *step = &factorization->steps[backward ? steps - turn : turn - 1];
        for (int64_t i = 0; i < step->size + step->front_size; i++) {
            const int64_t user = last_user[step->slots[i]];
            last_user[step->slots[i]] = turn;
            if (user == 0 || user == turn || last_waiter[user] == turn)
                continue;
            last_waiter[user] = turn;
            TRY(append(&precedence->after, &count, &capacity, user - 1));
        }
        precedence->after_start[turn] = count;
    }
    return AIFMM_OK;
}

AifmmStatus substitute_prepare(Factorization *factorization, int threads, AifmmReport *report)
{
    report->max_rank = factorization->max_rank;
    report->memory_bytes = factorization_bytes(factorization);
    return parallel_for((Loop){.count = 2, .threads = threads}, find_precedence, factorization);
}
