#include "core/product/h2/couplings.h"

#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/matrix/matrix.h"

#include <string.h>

static void plan_row(Couplings *couplings, const Group *groups, int64_t index, int64_t first_link)
{
    const Group *group = &groups[index];
    CouplingRow *row = &couplings->rows[index];
    *row = (CouplingRow){.size = group->points.count,
                         .offset = group->offset,
                         .first_link = first_link,
                         .first_stored = first_link,
                         .end_link = first_link,
                         .scratch = couplings->scratch_rows};
    for (int64_t i = 0; row->size > 0 && i < group->partners.count; i++) {
        const int64_t partner = group->partners.items[i];
        if (groups[partner].points.count == 0)
            continue;
        couplings->links[row->end_link++].partner = partner;
        if (couplings->symmetric && partner < index)
            row->first_stored++;
        else
            row->width += groups[partner].points.count;
    }
    couplings->scratch_rows += row->width;
    couplings->numbers += row->size * row->width;
}

/* Tells each partner of the group where its share of the transposed panel will be. */
static void set_mirrors(Couplings *couplings, int64_t index)
{
    const CouplingRow *row = &couplings->rows[index];
    int64_t place = row->scratch;
    for (int64_t i = row->first_stored; i < row->end_link; i++) {
        const CouplingRow *partner = &couplings->rows[couplings->links[i].partner];
        for (int64_t j = partner->first_link; j < partner->end_link; j++)
            if (couplings->links[j].partner == index)
                couplings->links[j].mirror = place;
        place += partner->size;
    }
}

AifmmStatus couplings_plan(Couplings *couplings, int64_t count, const Group *groups, AifmmSymmetry symmetry)
{
    *couplings = (Couplings){.symmetric = symmetry == AIFMM_SYMMETRIC};
    int64_t link_count = 0;
    for (int64_t i = 0; i < count; i++)
        link_count += groups[i].partners.count;
    TRY(NEW(couplings->links, link_count));
    TRY(NEW(couplings->rows, count));
    couplings->count = count;
    for (int64_t i = 0; i < count; i++)
        plan_row(couplings, groups, i, i > 0 ? couplings->rows[i - 1].end_link : 0);
    for (int64_t i = 0; i < count; i++)
        set_mirrors(couplings, i);
    return AIFMM_OK;
}

typedef struct {
    Couplings *couplings;
    const Group *groups;
    const AifmmMatrix *matrix;
    Heap *heap;
} Filling;

static AifmmStatus fill_panel(void *context, int64_t index)
{
    const Filling *filling = context;
    CouplingRow *row = &filling->couplings->rows[index];
    if (row->width == 0)
        return AIFMM_OK;
    SCOPED int64_t *columns = NULL;
    TRY(NEW(columns, row->width));
    int64_t filled = 0;
    for (int64_t i = row->first_stored; i < row->end_link; i++) {
        const IndexList points = filling->groups[filling->couplings->links[i].partner].points;
        memcpy(columns + filled, points.items, (size_t)points.count * sizeof *columns);
        filled += points.count;
    }
    TRY(block_new_in(filling->heap, &row->panel, filling->matrix->scalar, row->size, row->width));
    return matrix_fill(filling->matrix, filling->groups[index].points.items, columns, row->panel);
}

AifmmStatus couplings_fill(Couplings *couplings, const Group *groups, const AifmmMatrix *matrix, Heap *heap,
                           Loop loop)
{
    loop.count = couplings->count;
    return parallel_for(loop, fill_panel, &(Filling){couplings, groups, matrix, heap});
}

typedef struct {
    const Couplings *couplings;
    bool as_stored;  /* the product has the panels as they are */
    bool transposed; /* it has their transposes; a symmetric matrix has both */
    const Pass *pass;
} Applying;

/* Adds to the group's own y, and leaves what belongs to its partners in its rows of the scratch. */
static AifmmStatus apply_panel(void *context, int64_t index)
{
    const Applying *applying = context;
    const Couplings *couplings = applying->couplings;
    const CouplingRow *row = &couplings->rows[index];
    if (row->width == 0)
        return AIFMM_OK;
    const Block stacked = block_rows(applying->pass->scratch, row->scratch, row->width);
    if (applying->as_stored) {
        int64_t filled = 0;
        for (int64_t i = row->first_stored; i < row->end_link; i++) {
            const CouplingRow *partner = &couplings->rows[couplings->links[i].partner];
            block_copy(block_rows(stacked, filled, partner->size),
                       block_rows(applying->pass->multipoles, partner->offset, partner->size), AS_IS);
            filled += partner->size;
        }
        block_multiply(block_rows(applying->pass->locals, row->offset, row->size), 1, row->panel, AS_IS,
                       stacked, AS_IS, 1);
    }
    if (applying->transposed) {
        const bool own_block_done = applying->as_stored && couplings->links[row->first_stored].partner == index;
        const int64_t skip = own_block_done ? row->size : 0;
        block_multiply(block_rows(stacked, skip, row->width - skip), 1,
                       block_columns(row->panel, skip, row->width - skip), TRANSPOSE,
                       block_rows(applying->pass->multipoles, row->offset, row->size), AS_IS, 0);
    }
    return AIFMM_OK;
}

static AifmmStatus collect_shares(void *context, int64_t index)
{
    const Applying *applying = context;
    const CouplingRow *row = &applying->couplings->rows[index];
    for (int64_t i = row->first_link; i < (applying->as_stored ? row->first_stored : row->end_link); i++)
        block_add(block_rows(applying->pass->locals, row->offset, row->size),
                  block_rows(applying->pass->scratch, applying->couplings->links[i].mirror, row->size));
    return AIFMM_OK;
}

AifmmStatus couplings_apply(const Couplings *couplings, const Pass *pass)
{
    if (couplings->numbers == 0)
        return AIFMM_OK;
    Applying applying = {couplings, couplings->symmetric || pass->operation == AIFMM_PLAIN,
                         couplings->symmetric || pass->operation == AIFMM_TRANSPOSED, pass};
    const Loop loop = {.count = couplings->count, .threads = pass->threads};
    TRY(parallel_for(loop, apply_panel, &applying));
    return applying.transposed ? parallel_for(loop, collect_shares, &applying) : AIFMM_OK;
}

void couplings_free(Couplings *couplings)
{
    for (int64_t i = 0; i < couplings->count; i++)
        block_free(&couplings->rows[i].panel);
    memory_free(couplings->rows);
    memory_free(couplings->links);
    *couplings = (Couplings){0};
}
