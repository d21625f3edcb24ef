#include "core/field/chebyshev.h"

#include "core/dense/blas.h"

enum { POINTS_AT_ONCE = 64 };

static int order_along(const Chebyshev *chebyshev, int64_t term, int axis)
{
    for (int before = 0; before < axis; before++)
        term /= chebyshev->orders[before];
    return (int)(term % chebyshev->orders[axis]);
}

static double node_angle(const Chebyshev *chebyshev, int64_t node, int axis)
{
    return M_PI * (order_along(chebyshev, node, axis) + 0.5) / chebyshev->orders[axis];
}

/* All terms at a point of [−1, 1]³. */
static void fill_terms(const Chebyshev *chebyshev, const double t[3], double *terms)
{
    int64_t filled = 1;
    terms[0] = 1;
    for (int axis = 0; axis < chebyshev->dimension; filled *= chebyshev->orders[axis++]) {
        double before = t[axis], now = 1; /* T₋₁ = T₁ */
        for (int64_t k = 1; k < chebyshev->orders[axis]; k++) {
            const double next = 2 * t[axis] * now - before;
            before = now;
            now = next;
            for (int64_t i = 0; i < filled; i++)
                terms[k * filled + i] = now * terms[i];
        }
    }
}

/* The terms are orthogonal on the nodes. */
AifmmStatus chebyshev_init(Chebyshev *chebyshev, int dimension, const Cluster *whole, int order)
{
    *chebyshev = (Chebyshev){dimension, .size = 1};
    for (int axis = 0; axis < dimension; axis++) {
        chebyshev->orders[axis] = whole->high[axis] > whole->low[axis] ? order : 1;
        chebyshev->size *= chebyshev->orders[axis];
    }
    const int64_t size = chebyshev->size;
    TRY(block_new(&chebyshev->analysis, AIFMM_REAL, size, size));
    for (int64_t node = 0; node < size; node++) {
        double t[3] = {0};
        for (int axis = 0; axis < dimension; axis++)
            t[axis] = cos(node_angle(chebyshev, node, axis));
        fill_terms(chebyshev, t, block_at(chebyshev->analysis, 0, node));
    }
    for (int64_t term = 0; term < size; term++) {
        double weight = 1 / (double)size;
        for (int axis = 0; axis < dimension; axis++)
            weight *= order_along(chebyshev, term, axis) > 0 ? 2 : 1;
        block_scale(block_rows(chebyshev->analysis, term, 1), weight);
    }
    return AIFMM_OK;
}

void chebyshev_nodes(const Chebyshev *chebyshev, const Cluster *box, double *nodes)
{
    for (int64_t node = 0; node < chebyshev->size; node++)
        for (int axis = 0; axis < chebyshev->dimension; axis++)
            *nodes++ = box->low[axis] +
                       (box->high[axis] - box->low[axis]) * (1 + cos(node_angle(chebyshev, node, axis))) / 2;
}

AifmmStatus chebyshev_evaluate(const Chebyshev *chebyshev, const Cluster *box, Block coefficients,
                               const double *points, Block values)
{
    SCOPED_BLOCK terms = {0};
    TRY(block_new(&terms, AIFMM_REAL, chebyshev->size, POINTS_AT_ONCE));
    for (int64_t first = 0; first < values.rows; first += POINTS_AT_ONCE) {
        const int64_t count = smaller(POINTS_AT_ONCE, values.rows - first);
        for (int64_t i = 0; i < count; i++) {
            double t[3] = {0};
            for (int axis = 0; axis < chebyshev->dimension; axis++, points++)
                if (box->high[axis] > box->low[axis])
                    t[axis] = 2 * (*points - box->low[axis]) / (box->high[axis] - box->low[axis]) - 1;
            fill_terms(chebyshev, t, block_at(terms, 0, i));
        }
        TRY(block_multiply_real(block_rows(values, first, count), block_columns(terms, 0, count), TRANSPOSE,
                                coefficients));
    }
    return AIFMM_OK;
}

double chebyshev_tail(const Chebyshev *chebyshev, Block coefficients, int64_t column)
{
    double tail = 0;
    for (int64_t term = 0; term < chebyshev->size; term++)
        for (int axis = 0; axis < chebyshev->dimension;
             axis++) /* two orders, since a symmetric f lacks every other */
            if (chebyshev->orders[axis] > 1 &&
                order_along(chebyshev, term, axis) >= chebyshev->orders[axis] - 2)
                tail = fmax(tail, block_size_at(coefficients, term, column));
    return tail;
}
