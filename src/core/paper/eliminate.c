/* The equations X_i and Y_i give x_i and z_i from the unknowns u_q of the neighbours, and from y_i:
 *
 *     S [x_i; z_i] = [b_i; 0] − Σ R_q u_q,     S = [K_ii U_i; V_i* 0],   R_q = [K_iq; 0],   R_i = [0; −I].
 *
 * They appear in the neighbours' equations through C_p = [K_pi 0], and in Z_i through C_i = [0 −I]. So the
 * block (p, q) gains the fill-in −C_p S⁻¹ R_q. It is a P2P, M2P, P2L or M2L block, by which of p and q are
 * eliminated.
 */
#include "core/paper/eliminate.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"

void members_free(Members *members)
{
    memory_free(members->boxes);
    memory_free(members->offsets);
    memory_free(members->owed);
    block_free(&members->w);
    *members = (Members){0};
}

static AifmmStatus factor(Lu *lu, Block *a, const AifmmOptions *options, const char *name)
{
    const AifmmStatus status = lu_factor(lu, a, options, 1);
    if (status != AIFMM_ERROR_SINGULAR)
        return status;
    return FAIL(status,
                "%s of the paper's form is singular, though the matrix need not be; the fast form would tell",
                name);
}

static AifmmStatus factor_saddle(Paper *paper, int64_t i)
{
    Node *node = &paper->levels[paper->level][i];
    const Block u = node->sides[SIDE_ROWS].matrix, v = node->sides[SIDE_COLUMNS].matrix;
    const int64_t n = u.rows, r = node->rank;
    SCOPED_BLOCK s = {0};
    TRY(block_new_zero(&s, paper->scalar, n + r, n + r));
    block_copy(block_part(s, 0, n, 0, n), paper_pair(paper, paper->level, i, i)->direct, AS_IS);
    block_copy(block_part(s, 0, n, n, r), u, AS_IS);
    block_copy(block_part(s, n, r, 0, n), v, ADJOINT);
    paper->numbers += block_numbers(s);
    return factor(&node->saddle, &s, NULL, "a block [K U; V* 0]");
}

/* The box's row and column leave the system, and stay as factors. */
static AifmmStatus take_members(Paper *paper, int64_t i, Members *members)
{
    Node *node = &paper->levels[paper->level][i];
    *members = (Members){.i = i};
    TRY(NEW(members->boxes, node->pair_count));
    TRY(NEW(members->offsets, node->pair_count + 1));
    node->eliminated = true;
    for (Pair *pair = node->pairs; pair < node->pairs + node->pair_count; pair++) {
        if (!pair->direct.data)
            continue;
        Pair *back = paper_pair(paper, paper->level, pair->j, i);
        pair->row = block_steal(&pair->direct);
        back->column = block_steal(&back->direct);
        members->offsets[members->count + 1] =
            members->offsets[members->count] + paper_active_size(paper, paper->level, pair->j);
        members->boxes[members->count++] = pair->j;
    }
    return NEW(members->owed, members->count * members->count);
}

static Block member_columns(const Members *members, int64_t q)
{
    return block_columns(members->w, members->offsets[q], members->offsets[q + 1] - members->offsets[q]);
}

typedef struct {
    const Paper *paper;
    const Members *members;
} Front;

/* W_q = S⁻¹ R_q */
static AifmmStatus solve_for_member(void *context, int64_t q)
{
    const Paper *paper = ((const Front *)context)->paper;
    const Members *members = ((const Front *)context)->members;
    const Node *node = &paper->levels[paper->level][members->i];
    const int64_t r = node->rank, n = node->saddle.factors.rows - r;
    const Block w = member_columns(members, q);
    block_zero(w);
    if (members->boxes[q] != members->i)
        block_copy(block_rows(w, 0, n), paper_pair(paper, paper->level, members->i, members->boxes[q])->row,
                   AS_IS);
    for (int64_t k = 0; members->boxes[q] == members->i && k < r; k++)
        block_set(w, n + k, k, -1);
    lu_solve(&node->saddle, AS_IS, w);
    return AIFMM_OK;
}

AifmmStatus paper_eliminate(Paper *paper, const AifmmOptions *options, int64_t i, Members *members)
{
    const Node *node = &paper->levels[paper->level][i];
    TRY(factor_saddle(paper, i));
    TRY(take_members(paper, i, members));
    TRY(block_new(&members->w, paper->scalar, node->saddle.factors.rows, members->offsets[members->count]));
    TRY(parallel_for((Loop){.count = members->count, .threads = options->threads}, solve_for_member,
                     &(Front){paper, members}));
    for (int64_t k = 0; k < members->count * members->count; k++)
        members->owed[k] = true;
    if (node->rank < paper_size(paper, paper->level, i))
        return AIFMM_OK;

    /* With square bases y_i is x_i under another name, and only the box's own blocks change. */
    for (int64_t p = 0; p < members->count; p++)
        for (int64_t q = 0; q < members->count; q++)
            if (members->boxes[p] == i || members->boxes[q] == i)
                TRY(paper_fill_in(paper, members, p, q));
    members->count = 0;
    return AIFMM_OK;
}

void paper_schur_complement(const Paper *paper, const Members *members, int64_t p, int64_t q, Block out)
{
    const Block w = member_columns(members, q);
    const int64_t i = members->i, r = paper->levels[paper->level][i].rank, n = w.rows - r;
    if (members->boxes[p] == i)
        block_add(out, block_rows(w, n, r));
    else
        block_multiply(out, -1, paper_pair(paper, paper->level, members->boxes[p], i)->column, AS_IS,
                       block_rows(w, 0, n), AS_IS, 1);
}

AifmmStatus paper_fill_in(Paper *paper, Members *members, int64_t p, int64_t q)
{
    const int level = paper->level;
    const int64_t to = members->boxes[p], from = members->boxes[q];
    Pair *pair = paper_pair(paper, level, to, from);
    /* Without compression a far box can be a member, and its block with box i then stays direct. */
    const bool joins_m2l = paper_is_far(paper, level, to, from) && to != members->i && from != members->i &&
                           paper->levels[level][to].eliminated && paper->levels[level][from].eliminated;
    Block *block = joins_m2l ? &pair->m2l : &pair->direct;
    pair->redirected |= joins_m2l;
    if (!block->data) {
        SCOPED_BLOCK zero = {0};
        TRY(block_new_zero(&zero, paper->scalar, paper_active_size(paper, level, to),
                           paper_active_size(paper, level, from)));
        paper_hold(paper, block, &zero);
    }
    paper_schur_complement(paper, members, p, q, *block);
    members->owed[p * members->count + q] = false;
    return AIFMM_OK;
}

/* Some consecutive boxes of paper->level. */
typedef struct {
    int64_t first, count;
} Range;

static int64_t unknowns_in(const Paper *paper, Range range)
{
    int64_t size = 0;
    for (int64_t i = range.first; i < range.first + range.count; i++)
        size += paper_active_size(paper, paper->level, i);
    return size;
}

/* All blocks between two ranges as one. It stays without data if there are none. */
static AifmmStatus gather(const Paper *paper, Range rows, Range columns, Block *out)
{
    for (int64_t i = rows.first, row = 0; i < rows.first + rows.count; i++) {
        for (int64_t j = columns.first, column = 0; j < columns.first + columns.count; j++) {
            const Pair *pair = paper_pair(paper, paper->level, i, j);
            for (int k = 0; pair && k < 2; k++) {
                const Block part = k == 0 ? pair->direct : pair->m2l;
                if (part.data && !out->data)
                    TRY(block_new_zero(out, paper->scalar, unknowns_in(paper, rows),
                                       unknowns_in(paper, columns)));
                if (part.data)
                    block_add(block_part(*out, row, part.rows, column, part.columns), part);
            }
            column += paper_active_size(paper, paper->level, j);
        }
        row += paper_active_size(paper, paper->level, i);
    }
    return AIFMM_OK;
}

static Range children_of(const Paper *paper, int64_t parent)
{
    const TreeBox *box = paper_box(paper, paper->level - 1, parent);
    return (Range){box->first_child, box->child_count};
}

/* K_ij = the children's M2L blocks, U = their L2L operators, V* = their M2M operators. */
static AifmmStatus merge_children(Paper *paper, int64_t i)
{
    Node *parent = &paper->levels[paper->level - 1][i];
    const Range children = children_of(paper, i);
    for (Pair *pair = parent->pairs; pair < parent->pairs + parent->pair_count; pair++) {
        SCOPED_BLOCK k = {0};
        TRY(gather(paper, children, children_of(paper, pair->j), &k));
        if (k.data)
            paper_hold(paper, &pair->direct, &k);
    }
    for (Side side = 0; side < (Side)SIDE_COUNT; side++) {
        SCOPED_BLOCK basis = {0};
        TRY(paper_basis(paper, paper->level - 1, i, side, &basis));
        paper_hold(paper, &parent->sides[side].matrix, &basis);
    }
    for (int64_t c = children.first; c < children.first + children.count; c++) {
        Node *child = &paper->levels[paper->level][c];
        for (int side = 0; side < SIDE_COUNT; side++)
            paper_hold(paper, &child->sides[side].transfer, NULL);
        for (Pair *pair = child->pairs; pair < child->pairs + child->pair_count; pair++) {
            paper_hold(paper, &pair->direct, NULL);
            paper_hold(paper, &pair->m2l, NULL);
        }
    }
    return AIFMM_OK;
}

AifmmStatus paper_merge(Paper *paper)
{
    double numbers = 0; /* in the factors to come, from below */
    for (int64_t i = 0; i < paper->tree.levels[paper->level - 1].count; i++) {
        const double size = (double)paper_size(paper, paper->level - 1, i);
        numbers += size * size * (double)paper_box(paper, paper->level - 1, i)->neighbours.count;
    }
    TRY(memory_require(numbers * scalar_bytes(paper->scalar), "at this tolerance the paper's form"));
    for (int64_t i = 0; i < paper->tree.levels[paper->level - 1].count; i++)
        TRY(merge_children(paper, i));
    paper->level--;
    return AIFMM_OK;
}

AifmmStatus paper_factor_top(Paper *paper, const AifmmOptions *options)
{
    const Range all = {0, paper->tree.levels[paper->level].count};
    const double size = (double)unknowns_in(paper, all);
    SCOPED_BLOCK top = {0};
    TRY(memory_require(size * size * scalar_bytes(paper->scalar), "the top of the paper's form"));
    TRY(gather(paper, all, all, &top));
    paper->numbers += block_numbers(top);
    paper_number_unknowns(paper);
    return factor(&paper->top, &top, options, "the top system");
}
