/* u_scat(x) = Σ_leaves ∫ G(x, y) ψ(y) dy, at points and far away. Each leaf's ψ becomes one multipole
 * expansion. */
#include "core/base/integers.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/matrix/special.h"
#include "scattering/scattering.h"
#include "scattering/system.h"

#include <inttypes.h>
#include <math.h>

/* A point source is infinite at its own place, where this stands in for the phase κr. */
static const double SOURCE_PHASE = 1e-3;

void scattering_incident(double wavenumber, ScatteringWave wave, int64_t count, const double *points,
                         double complex *field)
{
    const double kx = wavenumber * cos(wave.angle), ky = wavenumber * sin(wave.angle);
    for (int64_t first = 0; first < count; first += MULTIPOLE_BATCH) {
        const int64_t batch = smaller(count - first, MULTIPOLE_BATCH);
        const double *point = points + 2 * first;
        double phases[MULTIPOLE_BATCH], re[MULTIPOLE_BATCH], im[MULTIPOLE_BATCH];
        if (wave.kind == SCATTERING_PLANE_WAVE) {
            for (int64_t i = 0; i < batch; i++)
                phases[i] = kx * point[2 * i] + ky * point[2 * i + 1];
            sincos_array(batch, phases, im, re);
            for (int64_t i = 0; i < batch; i++)
                field[first + i] = re[i] + im[i] * I;
        } else {
            for (int64_t i = 0; i < batch; i++) {
                const double x = point[2 * i] - wave.x, y = point[2 * i + 1] - wave.y;
                const double phase = wavenumber * sqrt(x * x + y * y);
                phases[i] = phase > 0 ? phase : SOURCE_PHASE;
            }
            hankel0_array(batch, phases, re, im);
            for (int64_t i = 0; i < batch; i++)
                field[first + i] = (re[i] * I - im[i]) / 4;
        }
    }
}

/* ---- The leaves' expansions ---- */

typedef struct {
    const Scattering *scattering;
    const double complex *solution;
    int64_t length;     /* of the longest expansion */
    double *expansions; /* for each leaf, that of the real and that of the imaginary part of ψ */
    int64_t count;
    const double *places; /* points or angles */
    double complex *values;
} Evaluation;

static double *expansion_of(const Evaluation *job, int64_t leaf, int part)
{
    return job->expansions + (2 * leaf + part) * job->length;
}

static AifmmStatus expand_leaf(void *context, int64_t leaf)
{
    const Evaluation *job = context;
    const Scattering *scattering = job->scattering;
    const Multipole *multipole = &scattering->potentials[scattering->leaves[leaf].level].multipole;
    double complex density[BASIS_MAX_SIZE];
    system_density(scattering, job->solution, leaf, density);
    double *real = expansion_of(job, leaf, 0), *imaginary = expansion_of(job, leaf, 1);
    for (int64_t j = 0; j < scattering->basis.size; j++) {
        const double *expansion = multipole_of_node(multipole, j);
        for (int64_t k = 0; k < multipole->length; k++) {
            real[k] += creal(density[j]) * expansion[k];
            imaginary[k] += cimag(density[j]) * expansion[k];
        }
    }
    return AIFMM_OK;
}

/* Expands every leaf, then runs `body` on each batch of places. */
static AifmmStatus evaluate(Evaluation job, LoopBody body)
{
    const Scattering *scattering = job.scattering;
    for (int level = 0; level <= scattering->info.depth; level++)
        job.length = larger(job.length, scattering->potentials[level].multipole.length);
    SCOPED double *expansions = NULL;
    TRY(NEW(expansions, 2 * job.length * scattering->mesh.count));
    job.expansions = expansions;
    TRY(parallel_for((Loop){.count = scattering->mesh.count, .threads = scattering->threads}, expand_leaf,
                     &job));
    for (int64_t i = 0; i < job.count; i++)
        job.values[i] = 0;
    const Loop batches = {.count = divide_up(job.count, MULTIPOLE_BATCH), .threads = scattering->threads};
    return parallel_for(batches, body, &job);
}

/* ---- At points ---- */

static double complex near_field_of_leaf(const Evaluation *job, int64_t leaf, double x, double y)
{
    const Scattering *scattering = job->scattering;
    double complex density[BASIS_MAX_SIZE], potentials[BASIS_MAX_SIZE], sum = 0;
    system_density(scattering, job->solution, leaf, density);
    potential_near(&scattering->potentials[scattering->leaves[leaf].level], x, y, potentials);
    for (int64_t j = 0; j < scattering->basis.size; j++)
        sum += potentials[j] * density[j];
    return sum;
}

static AifmmStatus sum_at_points(void *context, int64_t batch)
{
    const Evaluation *job = context;
    const int64_t first = batch * MULTIPOLE_BATCH;
    Targets targets = {.count = smaller(job->count - first, MULTIPOLE_BATCH)};
    for (int64_t index = 0; index < job->scattering->mesh.count; index++) {
        const ScatteringLeaf leaf = job->scattering->leaves[index];
        const Potential *potential = &job->scattering->potentials[leaf.level];
        for (int64_t i = 0; i < targets.count; i++) {
            targets.x[i] = (job->places[2 * (first + i)] - leaf.x) * 2 / leaf.width;
            targets.y[i] = (job->places[2 * (first + i) + 1] - leaf.y) * 2 / leaf.width;
        }
        const double *parts[] = {expansion_of(job, index, 0), expansion_of(job, index, 1)};
        double complex far[2][MULTIPOLE_BATCH];
        potential->multipole.evaluate(&potential->multipole, &targets, 2, parts, far[0], MULTIPOLE_BATCH);
        for (int64_t i = 0; i < targets.count; i++)
            job->values[first + i] +=
                potential->area_factor * (multipole_within_reach(targets.x[i], targets.y[i])
                                              ? near_field_of_leaf(job, index, targets.x[i], targets.y[i])
                                              : far[0][i] + far[1][i] * I);
    }
    return AIFMM_OK;
}

AifmmStatus scattering_field(const Scattering *scattering, const double complex *solution, int64_t count,
                             const double *points, double complex *field)
{
    for (int64_t i = 0; i < 2 * count; i++)
        if (!(fabs(points[i]) <= SCATTERING_MAX_COORDINATE))
            return FAIL(AIFMM_ERROR_INPUT, "point %" PRId64 " has the coordinate %g, which is not within ±%g",
                        i / 2 + 1, points[i], SCATTERING_MAX_COORDINATE);
    const Evaluation job = {
        .scattering = scattering, .solution = solution, .count = count, .places = points, .values = field};
    return evaluate(job, sum_at_points);
}

/* ---- Far away ---- */

static void add_far_level(const Evaluation *job, int level, double angle, double complex *pattern)
{
    const Scattering *scattering = job->scattering;
    const Potential *potential = &scattering->potentials[level];
    const double wavenumber = scattering->problem.wavenumber;
    const double kx = wavenumber * cos(angle), ky = wavenumber * sin(angle);
    double complex factors[2 * MULTIPOLE_MAX_TERMS];
    const int64_t length = multipole_far_factors(&potential->multipole, angle, factors);
    double complex sum = 0;
    for (int64_t index = 0; index < scattering->mesh.count; index++) {
        const ScatteringLeaf *leaf = &scattering->leaves[index];
        if (leaf->level != level)
            continue;
        const double *real = expansion_of(job, index, 0), *imaginary = expansion_of(job, index, 1);
        double complex real_part = 0, imaginary_part = 0;
        for (int64_t k = 0; k < length; k++) {
            real_part += real[k] * factors[k];
            imaginary_part += imaginary[k] * factors[k];
        }
        sum += (real_part + imaginary_part * I) * cexp(-(kx * leaf->x + ky * leaf->y) * I);
    }
    /* G → −(i/4) √(2 / (πκr)) exp(iκr − iπ/4) exp(−iκ d·y) */
    *pattern += sum * potential->area_factor * -I * sqrt(2 / (M_PI * wavenumber)) * cexp(-M_PI_4 * I);
}

static AifmmStatus sum_at_angles(void *context, int64_t batch)
{
    const Evaluation *job = context;
    for (int64_t i = batch * MULTIPOLE_BATCH; i < smaller(job->count, (batch + 1) * MULTIPOLE_BATCH); i++)
        for (int level = 0; level <= job->scattering->info.depth; level++)
            if (job->scattering->potentials[level].basis)
                add_far_level(job, level, job->places[i], &job->values[i]);
    return AIFMM_OK;
}

AifmmStatus scattering_far_field(const Scattering *scattering, const double complex *solution, int64_t count,
                                 const double *angles, double complex *pattern)
{
    const Evaluation job = {
        .scattering = scattering, .solution = solution, .count = count, .places = angles, .values = pattern};
    return evaluate(job, sum_at_angles);
}
