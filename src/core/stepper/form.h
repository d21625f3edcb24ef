/* What the stepper asks of a form of the method: the algebra of each event. The order is the agenda's. */
#pragma once

#include "core/lent.h"
#include "core/matrix/matrix.h"
#include "core/solver/solver.h"
#include "core/tree/tree.h"

typedef struct {
    AifmmEventKind kind;
    int level;
    int64_t box; /* the one whose turn it is */
    int64_t to;
    int64_t from;
    int64_t to_member; /* for a fill-in: the places of `to` and `from` in the front */
    int64_t from_member;
    bool mirror; /* the second direction of a pair */
} Task;

typedef struct FormClass FormClass;

/* Each form's own struct starts with this. */
typedef struct {
    const FormClass *class;
    const AifmmMatrix *matrix;
    const AifmmOptions *options;
    AifmmSolver *solver;
    bool watched; /* so its blocks must outlast the top */

    /* Set by `begin`. */
    const Tree *tree;
    bool shares_mirrors; /* what is done to (to, from) is thereby done to (from, to) */
} Form;

/* Boxes are those of the level under elimination, unless a level is given. */
struct FormClass {
    size_t size;
    const SolverMethod *method; /* of its solver, whose state has that size */
    size_t state_size;
    bool parallel; /* it can use the options' threads */

    /* Builds the tree in the solver's new state. `end` follows, after a failure too. */
    AifmmStatus (*begin)(Form *form);
    void (*end)(Form *form);

    AifmmStatus (*prepare)(Form *form); /* for the bases; or NULL */
    AifmmStatus (*choose_basis)(Form *form, int level, int64_t box, int64_t *candidates);
    AifmmStatus (*enter_level)(Form *form); /* the deepest at first, and then the one above */
    AifmmStatus (*compress)(Form *form, Task task);
    AifmmStatus (*redirect)(Form *form, Task task);
    AifmmStatus (*eliminate)(Form *form, int64_t box,
                             IndexList *front); /* which is empty if nothing fills in */
    AifmmStatus (*fill_in)(Form *form, Task task);
    AifmmStatus (*factor_top)(Form *form, int64_t *size);
    AifmmStatus (*solve_top)(Form *form, Block b);
    AifmmStatus (*substitute)(Form *form, int level, int64_t box, Block solution);

    /* All of an AifmmBlock but its values. */
    AifmmBlock (*describe)(const Form *form, int64_t to, int64_t from);
    int64_t (*numbers_held)(const Form *form);

    /* The rest is for a watcher. A block that comes out is new; without data, it is zero or the identity. */

    /* The rank of a box's basis, or of the one that a compression has found for it. */
    int64_t (*rank)(const Form *form, int64_t box);

    /* The direct block if there is one, and else the M2L block. */
    AifmmStatus (*block)(const Form *form, int level, int64_t to, int64_t from, Block *out);

    /* U or V, of a box that waits or was the last to be eliminated. */
    AifmmStatus (*basis)(const Form *form, int level, int64_t box, Side side, Block *out);

    /* Below it, the form would drop a direction of that block, which may have no data. */
    double (*threshold)(const Form *form, int level, int64_t to, int64_t from, Block block);

    /* Before a compression, the part of the fill-in outside the basis on one side. */
    AifmmStatus (*outside)(Form *form, Task task, Side side, Block *out);

    /* Before a redirection, what it will drop. */
    AifmmStatus (*dropped)(const Form *form, Task task, Block *out);

    /* Just after the box's elimination; or NULL. */
    StepKept (*kept)(const Form *form, int64_t box);

    /* Just after choose_basis, the share of the far field that the basis misses; or NULL. */
    AifmmStatus (*miss)(const Form *form, int level, int64_t box, double *share);

    /* Between two boxes' turns, gives a form that has just begun what it needs to go on as far as the top. */
    AifmmStatus (*copy)(Form *form, const Form *other);

    /* As stepper_visit; or NULL. */
    AifmmStatus (*visit)(Form *form, HeldFunc visit, void *data, Block b, Block *extended_b);
};

extern const FormClass fast_form, paper_form;

static inline AifmmBlockKind block_kind(bool to_is_eliminated, bool from_is_eliminated)
{
    return to_is_eliminated ? (from_is_eliminated ? AIFMM_M2L : AIFMM_P2L)
                            : (from_is_eliminated ? AIFMM_M2P : AIFMM_P2P);
}
