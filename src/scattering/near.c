#include "scattering/near.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"

#include <math.h>

/* What a table depends on. The offset is from centre to centre, in half widths of the deepest level there is.
 */
typedef struct {
    int source_level;
    int target_level;
    Offset offset;
    int64_t pair;
} Placement;

typedef struct {
    const Potential *potentials;
    const Placement *placements;
    const Basis *basis;
    double complex *tables;
    double complex *work; /* per thread */
} Tabulation;

static int compare_numbers(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

static int compare_targets(const void *a, const void *b)
{
    return compare_numbers(((const NearPair *)a)->target, ((const NearPair *)b)->target);
}

static int compare_placements(const void *first, const void *second)
{
    const Placement *a = first, *b = second;
    const int64_t differences[] = {a->source_level - b->source_level, a->target_level - b->target_level,
                                   a->offset.x - b->offset.x, a->offset.y - b->offset.y};
    for (int i = 0; i < 4; i++)
        if (differences[i] != 0)
            return compare_numbers(differences[i], 0);
    return 0;
}

/* Counts the leaves that overlap the 3 × 3 cells around a leaf, and lists them unless `pairs` is NULL. A
 * larger leaf may come twice. */
static int64_t list_targets(const Mesh *mesh, int64_t source, NearPair *pairs)
{
    const Cell cell = mesh->cells[source];
    int64_t count = 0;
    for (int k = 0; k < 9; k++) {
        const LeafRange range =
            mesh_overlapping(mesh, (Cell){cell.level, cell.x + k % 3 - 1, cell.y + k / 3 - 1});
        for (int64_t target = range.first; target < range.end; target++, count++)
            if (pairs)
                pairs[count].target = target;
    }
    if (pairs)
        qsort(pairs, (size_t)count, sizeof *pairs, compare_targets);
    return count;
}

static Offset centre_of(Cell cell)
{
    const int shift = SCATTERING_MAX_DEPTH - cell.level;
    return (Offset){(2 * cell.x + 1) << shift, (2 * cell.y + 1) << shift};
}

/* Lists every pair with its symmetry, and with its placement in the first octant. */
static void place_pairs(NearField *near, const Mesh *mesh, const Basis *basis, Placement *placements)
{
    for (int64_t source = 0; source < mesh->count; source++) {
        list_targets(mesh, source, near->pairs + near->starts[source]);
        const Cell from = mesh->cells[source];
        for (int64_t i = near->starts[source]; i < near->starts[source + 1]; i++) {
            const Cell to = mesh->cells[near->pairs[i].target];
            const Offset offset = {centre_of(to).x - centre_of(from).x, centre_of(to).y - centre_of(from).y};
            const int symmetry = symmetry_to_octant(offset);
            near->pairs[i].images = basis->images[symmetry];
            placements[i] = (Placement){from.level, to.level, symmetry_apply(symmetry, offset), i};
        }
    }
}

/* One row of target nodes in one table. */
static AifmmStatus tabulate_row(void *context, int64_t index)
{
    const Tabulation *job = context;
    const Placement *placement = &job->placements[index / job->basis->order];
    const Potential *potential = &job->potentials[placement->source_level];
    const Basis *basis = job->basis;
    const double unit = ldexp(1, placement->source_level - SCATTERING_MAX_DEPTH);
    const double ratio = ldexp(1, placement->source_level - placement->target_level);
    Targets targets = {.count = basis->order};
    for (int64_t a = 0; a < basis->order; a++) {
        targets.x[a] = unit * (double)placement->offset.x + ratio * basis->nodes[a];
        targets.y[a] = unit * (double)placement->offset.y + ratio * basis->nodes[index % basis->order];
    }
    const int64_t row_length = basis->order * basis->size;
    potential_rows(potential, &targets, job->tables + index * row_length,
                   job->work + parallel_thread() * row_length);
    return AIFMM_OK;
}

AifmmStatus near_field_build(NearField *near, const Mesh *mesh, const Potential *potentials,
                             const AifmmOptions *options)
{
    const Basis *basis = potentials[mesh->cells[0].level].basis;
    TRY(NEW(near->starts, mesh->count + 1));
    for (int64_t source = 0; source < mesh->count; source++)
        near->starts[source + 1] = near->starts[source] + list_targets(mesh, source, NULL);
    const int64_t pair_count = near->starts[mesh->count];
    SCOPED Placement *placements = NULL;
    TRY(NEW(near->pairs, pair_count));
    TRY(NEW(placements, pair_count));
    place_pairs(near, mesh, basis, placements);
    qsort(placements, (size_t)pair_count, sizeof *placements, compare_placements);

    int64_t table_count = 1;
    for (int64_t i = 1; i < pair_count; i++)
        table_count += compare_placements(&placements[i - 1], &placements[i]) != 0;
    const int64_t table_size = basis->size * basis->size;
    near->bytes =
        table_count * table_size * (int64_t)sizeof *near->tables + pair_count * (int64_t)sizeof(NearPair);
    TRY(memory_require((double)near->bytes, "tabulating the near field"));
    TRY(NEW(near->tables, table_count * table_size));
    for (int64_t i = 0, table = 0; i < pair_count; i++) {
        if (compare_placements(&placements[table], &placements[i]) != 0)
            placements[++table] = placements[i];
        near->pairs[placements[i].pair].values = near->tables + table * table_size;
    }

    SCOPED double complex *work = NULL;
    TRY(NEW(work, options->threads * basis->order * basis->size));
    Tabulation job = {potentials, placements, basis, near->tables, work};
    const Loop loop = loop_reporting(table_count * basis->order, options, AIFMM_PHASE_ASSEMBLE, 0, 1);
    return parallel_for(loop, tabulate_row, &job);
}

void near_field_clear(NearField *near)
{
    memory_free(near->starts);
    memory_free(near->pairs);
    memory_free(near->tables);
}

const NearPair *near_field_find(const NearField *near, int64_t target, int64_t source)
{
    const NearPair key = {.target = target};
    return bsearch(&key, near->pairs + near->starts[source],
                   (size_t)(near->starts[source + 1] - near->starts[source]), sizeof key, compare_targets);
}
