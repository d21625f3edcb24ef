/* A spec's formulas, compiled against its points' columns and its parameters. */
#pragma once

#include "model/problem/columns.h"
#include "model/problem/spec.h"

typedef struct {
    Formula *of[FORMULA_ROLE_COUNT]; /* NULL where there is none */
    Formula *transposed;             /* the entry's, with i and j exchanged */
    GHashTable *numbers;             /* of the columns that they read */
    bool name_an_axis;               /* other than as x, y or z */
} Formulas;

/* Whether the matrix is made from formulas. So is a built-in kernel's, if its diagonal or its field is one. */
bool formulas_give_entries(const ProblemSpec *spec);

/* A parameter that none of them uses is an error too. `extent` is the size of the set of points. */
bool formulas_compile(Formulas *formulas, const ProblemSpec *spec, Columns columns, double extent,
                      GError **error);
void formulas_clear(Formulas *formulas);

/* Adds the table's columns that the spec's formulas read, as far as they compile. */
void formulas_list_columns(const ProblemSpec *spec, const Table *table, const GArray *coordinates,
                           GArray *used);

/* Complex if any of them is. */
AifmmScalar formulas_scalar(const Formulas *formulas);

/* What an editor shows as the user types. */
typedef struct {
    GError *error; /* the first, or NULL */
    FormulaRole role;
    FormulaSpan span;
    AifmmScalar scalar;
    bool symmetric;
    char *columns; /* as columns_list has them */
} FormulaReview;

/* Needs no numbers: `table` is that of the spec's points, or NULL if they are generated. The spec's parameters
 * become the names that have no other meaning, with their values from `known`, or else 1. */
FormulaReview formulas_review(ProblemSpec *spec, const Table *table, const Parameters *known);
void formula_review_clear(FormulaReview *review);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FormulaReview, formula_review_clear)
