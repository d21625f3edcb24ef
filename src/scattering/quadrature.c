/* The square is cut at its point nearest to the target, and the pieces are halved until each is either well
 * separated from the target, or nearly square with the target at a corner. The first kind takes a tensor
 * Gauss rule. The second takes two triangles with their apex at the target. */
#include "scattering/quadrature.h"

#include "core/matrix/special.h"

#include <math.h>
#include <string.h>

/* The most radians of the wave along a piece's side. */
static const double MAX_PHASE = 8;

/* Thinner pieces add nothing, and a target so close to the square is on it. */
static const double NEGLIGIBLE = 1e-14;

typedef struct {
    double from; /* the end nearer to the target */
    double to;
} Span;

typedef struct {
    const Quadrature *quadrature;
    double target[2];
    double complex *moments;
} Integral;

void quadrature_init(Quadrature *quadrature, int64_t order, double wavenumber)
{
    quadrature->order = order;
    quadrature->wavenumber = wavenumber;
    gauss_rule_init(&quadrature->smooth, order + 10);
    gauss_rule_init(&quadrature->radial, 2 * order + 12);
}

/* Adds `weight` × the integral over the line that crosses `axis` at `distance` from the target and has the
 * span `along`, also measured from the target. */
static void add_line(const Integral *integral, int axis, double distance, Span along, double weight)
{
    const GaussRule *rule = &integral->quadrature->smooth;
    const int64_t p = integral->quadrature->order;
    const double half = (along.to - along.from) / 2;
    double places[GAUSS_MAX_POINTS], phases[GAUSS_MAX_POINTS], j0[GAUSS_MAX_POINTS], y0[GAUSS_MAX_POINTS];
    for (int64_t i = 0; i < rule->count; i++) {
        places[i] = along.from + half * (1 + rule->nodes[i]);
        phases[i] = integral->quadrature->wavenumber * sqrt(distance * distance + places[i] * places[i]);
    }
    hankel0_array(rule->count, phases, j0, y0);

    double chebyshev[BASIS_MAX_ORDER];
    double complex line[BASIS_MAX_ORDER] = {0};
    for (int64_t i = 0; i < rule->count; i++) {
        const double complex value = rule->weights[i] * fabs(half) * weight * (y0[i] - j0[i] * I);
        chebyshev_values(p, integral->target[1 - axis] + places[i], chebyshev);
        for (int64_t n = 0; n < p; n++)
            line[n] += value * chebyshev[n];
    }
    chebyshev_values(p, integral->target[axis] + distance, chebyshev);
    for (int64_t n = 0; n < p; n++)
        for (int64_t m = 0; m < p; m++)
            integral->moments[axis == 0 ? m + p * n : n + p * m] += chebyshev[m] * line[n];
}

static void add_rectangle(const Integral *integral, Span x, Span y)
{
    const GaussRule *rule = &integral->quadrature->smooth;
    const double half = (x.to - x.from) / 2;
    for (int64_t i = 0; i < rule->count; i++)
        add_line(integral, 0, x.from + half * (1 + rule->nodes[i]), y, fabs(half) * rule->weights[i]);
}

/* The triangle with its apex at the target and a side of length `base` at `height` along the axis. Lines at
 * t = s³ of the height turn t log t dt into s⁵ log s ds, which a Gauss rule handles. */
static void add_triangle(const Integral *integral, int axis, double height, double base)
{
    const GaussRule *rule = &integral->quadrature->radial;
    for (int64_t i = 0; i < rule->count; i++) {
        const double s = (1 + rule->nodes[i]) / 2, t = s * s * s;
        add_line(integral, axis, t * height, (Span){0, t * base},
                 fabs(height) * 1.5 * s * s * rule->weights[i]);
    }
}

static void add_piece(const Integral *integral, Span x, Span y)
{
    const double width = fabs(x.to - x.from), height = fabs(y.to - y.from);
    const double longer = fmax(width, height), shorter = fmin(width, height);
    if (shorter < NEGLIGIBLE)
        return;
    const double gap = hypot(x.from, y.from);
    const bool resolved = integral->quadrature->wavenumber * longer <= MAX_PHASE;
    if (resolved && longer <= 2 * gap) {
        add_rectangle(integral, x, y);
    } else if (resolved && gap < NEGLIGIBLE && longer <= 2 * shorter) {
        add_triangle(integral, 0, x.to, y.to);
        add_triangle(integral, 1, y.to, x.to);
    } else if (width > height) {
        add_piece(integral, (Span){x.from, (x.from + x.to) / 2}, y);
        add_piece(integral, (Span){(x.from + x.to) / 2, x.to}, y);
    } else {
        add_piece(integral, x, (Span){y.from, (y.from + y.to) / 2});
        add_piece(integral, x, (Span){(y.from + y.to) / 2, y.to});
    }
}

void quadrature_moments(const Quadrature *quadrature, double x, double y, double complex *moments)
{
    memset(moments, 0, (size_t)(quadrature->order * quadrature->order) * sizeof *moments);
    const Integral integral = {quadrature, {x, y}, moments};
    const double nearest_x = fmax(-1, fmin(x, 1)), nearest_y = fmax(-1, fmin(y, 1));
    for (int side_y = -1; side_y <= 1; side_y += 2)
        for (int side_x = -1; side_x <= 1; side_x += 2)
            add_piece(&integral, (Span){nearest_x - x, side_x - x}, (Span){nearest_y - y, side_y - y});
}
