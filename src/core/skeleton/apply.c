#include "core/skeleton/apply.h"

#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/rows.h"
#include "core/skeleton/far_samples.h"

typedef struct {
    const Skeletons *skeletons;
    const Request *request;
    int level;
    int64_t *targets_before; /* in the tree's order, n + 1 running counts */
    int64_t *sources_before;
    Block near;                     /* the near field's part of y */
    Block *locals[TREE_MAX_LEVELS]; /* z, per box; without data if the box has no target */
} Pass;

static void pass_free(Pass *pass)
{
    const Tree *tree = &pass->skeletons->tree;
    for (int level = 0; level <= tree->depth; level++) {
        for (int64_t i = 0; pass->locals[level] && i < tree->levels[level].count; i++)
            block_free(&pass->locals[level][i]);
        memory_free(pass->locals[level]);
    }
    memory_free(pass->targets_before);
    memory_free(pass->sources_before);
    block_free(&pass->near);
}

static AifmmStatus count_before(const Tree *tree, const bool *marks, int64_t **before)
{
    TRY(NEW(*before, tree->n + 1));
    for (int64_t i = 0; i < tree->n; i++)
        (*before)[i + 1] = (*before)[i] + marks[tree->order[i]];
    return AIFMM_OK;
}

static const TreeBox *box_at(const Pass *pass, int64_t index)
{
    return &pass->skeletons->tree.levels[pass->level].boxes[index];
}

static bool has_any(const int64_t *before, const TreeBox *box)
{
    return before[box->first_point + box->point_count] > before[box->first_point];
}

static AifmmStatus new_gathered(Block *out, Block vectors, IndexList points)
{
    TRY(block_new(out, vectors.scalar, points.count, vectors.columns));
    rows_gather(*out, vectors, points.items);
    return AIFMM_OK;
}

static IndexList list_of(const Samples *samples)
{
    return (IndexList){samples->count, samples->points};
}

/* sums += op(A)[targets, sources] x[sources] */
static AifmmStatus add_product(const Pass *pass, IndexList targets, const Samples *sources, Block sums)
{
    SCOPED_BLOCK x = {0};
    TRY(new_gathered(&x, pass->request->x, list_of(sources)));
    return matrix_apply(pass->request->hollow, pass->request->operation, targets, list_of(sources), x, sums);
}

static AifmmStatus add_near_field(void *context, int64_t index)
{
    const Pass *pass = context;
    const Tree *tree = &pass->skeletons->tree;
    const TreeBox *box = box_at(pass, index);
    SCOPED_SAMPLES targets = {0};
    SCOPED_SAMPLES sources = {0};
    for (int64_t i = 0; i < box->neighbours.count && has_any(pass->targets_before, box); i++) {
        const TreeBox *other = box_at(pass, box->neighbours.items[i]);
        if (tree_meet_directly(box, other))
            TRY(samples_append(&sources, tree_points(tree, other), pass->request->sources));
    }
    if (sources.count == 0)
        return AIFMM_OK;
    SCOPED_BLOCK sums = {0};
    TRY(samples_append(&targets, tree_points(tree, box), pass->request->targets));
    TRY(new_gathered(&sums, pass->near, list_of(&targets)));
    TRY(add_product(pass, list_of(&targets), &sources, sums));
    rows_scatter(pass->near, targets.points, sums);
    return AIFMM_OK;
}

/* vectors[to] = op(T) vectors[from], between the box's candidates and its skeleton. */
static AifmmStatus interpolate(const Pass *pass, int64_t index, Transpose op, Block vectors)
{
    const Block t = pass->skeletons->levels[pass->level][index].interpolation;
    const IndexList skeleton = skeletons_points(pass->skeletons, pass->level, index);
    if (!t.data)
        return AIFMM_OK;
    SCOPED_SAMPLES candidates = {0};
    SCOPED_BLOCK from = {0};
    SCOPED_BLOCK to = {0};
    TRY(samples_of_candidates(&candidates, pass->skeletons, pass->level, index));
    TRY(new_gathered(&from, vectors, op == AS_IS ? skeleton : list_of(&candidates)));
    TRY(block_new(&to, vectors.scalar, op == AS_IS ? t.rows : t.columns, vectors.columns));
    TRY(block_multiply_real(to, t, op, from));
    rows_scatter(vectors, op == AS_IS ? candidates.points : skeleton.items, to);
    return AIFMM_OK;
}

static AifmmStatus form_multipoles(void *context, int64_t index)
{
    const Pass *pass = context;
    return has_any(pass->sources_before, box_at(pass, index))
               ? interpolate(pass, index, TRANSPOSE, pass->request->x)
               : AIFMM_OK;
}

static AifmmStatus form_locals(void *context, int64_t index)
{
    const Pass *pass = context;
    const TreeBox *box = box_at(pass, index);
    if (!has_any(pass->targets_before, box))
        return AIFMM_OK;
    const IndexList skeleton = skeletons_points(pass->skeletons, pass->level, index);
    Block *locals = &pass->locals[pass->level][index];
    SCOPED_SAMPLES sources = {0};
    for (int64_t i = 0; i < box->interactions.count; i++)
        if (has_any(pass->sources_before, box_at(pass, box->interactions.items[i])))
            TRY(samples_append(
                &sources, skeletons_points(pass->skeletons, pass->level, box->interactions.items[i]), NULL));
    TRY(block_new_zero(locals, pass->request->x.scalar, skeleton.count, pass->request->x.columns));
    return add_product(pass, skeleton, &sources, *locals);
}

static AifmmStatus pass_locals_down(void *context, int64_t index)
{
    const Pass *pass = context;
    const Block locals = pass->locals[pass->level][index];
    const IndexList skeleton = skeletons_points(pass->skeletons, pass->level, index);
    if (!locals.data)
        return AIFMM_OK;
    SCOPED_BLOCK sums = {0};
    TRY(new_gathered(&sums, pass->request->y, skeleton));
    block_add(sums, locals);
    rows_scatter(pass->request->y, skeleton.items, sums);
    return interpolate(pass, index, AS_IS, pass->request->y);
}

static AifmmStatus for_boxes(Pass *pass, int level, Loop loop, LoopBody body)
{
    pass->level = level;
    loop.count = pass->skeletons->tree.levels[level].count;
    return parallel_for(loop, body, pass);
}

AifmmStatus skeletons_apply(const Skeletons *skeletons, Loop loop, const Request *request)
{
    const Tree *tree = &skeletons->tree;
    __attribute__((cleanup(pass_free))) Pass pass = {skeletons, .request = request};
    TRY(count_before(tree, request->targets, &pass.targets_before));
    TRY(count_before(tree, request->sources, &pass.sources_before));
    TRY(block_new_zero(&pass.near, request->x.scalar, tree->n, request->x.columns));
    for (int level = 0; level <= tree->depth; level++)
        TRY(for_boxes(&pass, level, loop, add_near_field));
    for (int level = tree->depth; level >= TREE_FIRST_FAR_LEVEL; level--) {
        TRY(NEW(pass.locals[level], tree->levels[level].count));
        TRY(for_boxes(&pass, level, loop, form_multipoles));
        TRY(for_boxes(&pass, level, loop, form_locals));
    }
    for (int level = TREE_FIRST_FAR_LEVEL; level <= tree->depth; level++)
        TRY(for_boxes(&pass, level, loop, pass_locals_down));
    block_add(request->y, pass.near);
    return AIFMM_OK;
}
