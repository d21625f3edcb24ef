/* GSL's Nelder–Mead. It stops by the heights and not by the simplex's size, since a likelihood has ridges
 * along which the place hardly matters. */
#include "model/fit/simplex.h"

#include <glib.h>
#include <gsl/gsl_multimin.h>
#include <math.h>
#include <stdbool.h>

enum { MOST_ITERATIONS = 200, EXTRA_WITNESSES = 2 };

static const double ABYSS = 1e100; /* GSL aborts on a value that is not finite */
static const double LEAST_SIZE = 1e-6;

typedef struct {
    HeightFunc height;
    void *data;
    int witnesses;
    double best[MOST_VARIABLES + EXTRA_WITNESSES]; /* descending */
    bool ended;
} Climb;

static double depth_at(const gsl_vector *x, void *data)
{
    Climb *climb = data;
    double place[MOST_VARIABLES] = {0};
    for (size_t i = 0; i < x->size; i++)
        place[i] = gsl_vector_get(x, i);
    const double height = climb->ended ? NAN : climb->height(climb->data, place);
    climb->ended = isnan(height);
    double passed_on = height;
    for (int i = 0; !climb->ended && i < climb->witnesses; i++) {
        const double lower = fmin(passed_on, climb->best[i]);
        climb->best[i] = fmax(passed_on, climb->best[i]);
        passed_on = lower;
    }
    return isfinite(height) ? -height : ABYSS;
}

void simplex_climb(int count, const double *steps, double tolerance, HeightFunc height, void *data)
{
    g_return_if_fail(count >= 1 && count <= MOST_VARIABLES);
    Climb climb = {height, data, .witnesses = count + EXTRA_WITNESSES};
    for (int i = 0; i < climb.witnesses; i++)
        climb.best[i] = -INFINITY;
    double origin[MOST_VARIABLES] = {0};
    const gsl_vector_view start = gsl_vector_view_array(origin, (size_t)count);
    const gsl_vector_const_view sizes = gsl_vector_const_view_array(steps, (size_t)count);
    gsl_multimin_function function = {depth_at, (size_t)count, &climb};
    gsl_multimin_fminimizer *minimizer =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, (size_t)count);
    gsl_multimin_fminimizer_set(minimizer, &function, &start.vector, &sizes.vector);
    for (int i = 0; i < MOST_ITERATIONS && !climb.ended; i++)
        climb.ended = gsl_multimin_fminimizer_iterate(minimizer) != GSL_SUCCESS || climb.ended ||
                      climb.best[0] - climb.best[climb.witnesses - 1] <= tolerance ||
                      gsl_multimin_fminimizer_size(minimizer) < LEAST_SIZE;
    gsl_multimin_fminimizer_free(minimizer);
}
