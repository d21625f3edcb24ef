/* The symbols are those of core/paper/, but that the paper's A_ij is called M2L, as in the Matrix view. */
#include "model/eliminate/algebra.h"

#include "model/eliminate/held.h"
#include "model/eliminate/notation.h"

#include <math.h>

void passage_clear(Passage *passage)
{
    for (int i = 0; i < passage->count; i++)
        g_array_unref(passage->lines[i]);
}

static Pen start_line(Passage *passage, const Scene *scene, int level, const char *gloss)
{
    passage->glosses[passage->count] = gloss;
    return (Pen){scene, level, passage->lines[passage->count++] = line_new()};
}

static G_GNUC_PRINTF(2, 3) void head(Passage *passage, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(passage->heading, sizeof passage->heading, format, arguments);
    va_end(arguments);
}

/* ---- A box ---- */

static void write_near_sum(Pen pen, int box)
{
    write_sum(pen, box, SPOT_NEIGHBOURS);
    write_near(pen, box, SLOT_X, SPOT_NEIGHBOURS, SLOT_X);
    write_unknown(pen, SLOT_X, box, SPOT_NEIGHBOURS);
}

static void write_dense_rows(Passage *passage, const Scene *scene, int level, int box)
{
    const Pen pen =
        start_line(passage, scene, level, "Near and far boxes together must produce the given values.");
    head(passage, "The rows of box %s", pen_number(pen, box).text);
    write_near_sum(pen, box);
    if (scene_tree(scene)->levels[level].boxes[box].interactions.count > 0) {
        write_sign(pen, "+");
        write_sum(pen, box, SPOT_INTERACTIONS);
        Symbol *far = write_m2l(pen, box, SPOT_INTERACTIONS);
        g_strlcpy(far->base, "A", sizeof far->base);
        far->role = ROLE_FAR;
        far->spot.row = far->spot.column = SLOT_X;
        symbol_explain(
            far, "The far field: how the particles of box j act on box %s. It is dense, but has low rank.",
            pen_number(pen, box).text);
        write_unknown(pen, SLOT_X, box, SPOT_INTERACTIONS);
    }
    if (level > TRACE_FIRST_FAR_LEVEL) {
        write_sign(pen, "+");
        symbol_explain(line_add_letter(pen.line, "⋯", "", ""),
                       "The boxes that are farther still, which its ancestors deal with.");
    }
    write_sign(pen, "=");
    write_rhs(pen, box);
}

static void write_locals_equation(Pen pen, int box)
{
    write_equation_name(pen, box, SLOT_Y);
    write_identity(pen, box, SLOT_Y, true);
    write_unknown(pen, SLOT_Z, box, box);
    write_sign(pen, "+");
    write_sum(pen, box, SPOT_INTERACTIONS);
    write_m2l(pen, box, SPOT_INTERACTIONS);
    write_unknown(pen, SLOT_Y, box, SPOT_INTERACTIONS);
    if (pen.level > TRACE_FIRST_FAR_LEVEL) {
        write_sign(pen, "+");
        Symbol *transfer = line_add_letter(pen.line, "U", pen_number(pen, box).text, "†");
        transfer->is_block = true;
        transfer->role = ROLE_U;
        transfer->spot = (Spot){pen.level, box, SPOT_PARENT, SLOT_Y, SLOT_Z};
        symbol_explain(
            transfer,
            "Local to local (L2L): this box’s rows of its parent’s U. It hands down what the parent receives.");
        write_unknown(pen, SLOT_Z, box, SPOT_PARENT);
    }
    write_sign(pen, "=");
    write_zero(pen);
}

static void drop_captions(Passage *passage)
{
    for (int i = 0; i < passage->count; i++)
        for (guint k = 0; k < passage->lines[i]->len; k++)
            line_symbol(passage->lines[i], k)->caption[0] = '\0';
}

Passage algebra_of_box(const Scene *scene, int level, int box)
{
    Passage passage = {0};
    const SceneBox *state = scene_box(scene, level, box);
    if (!state->has_basis) {
        write_dense_rows(&passage, scene, level, box);
        drop_captions(&passage);
        return passage;
    }
    Pen pen = start_line(&passage, scene, level, "Near particles x, and the locals z from afar, produce b.");
    head(&passage, "The three equations of box %s", pen_number(pen, box).text);
    passage.aligned = true;
    write_equation_name(pen, box, SLOT_X);
    write_near_sum(pen, box);
    write_sign(pen, "+");
    write_basis(pen, box, true, false, state->rank);
    write_unknown(pen, SLOT_Z, box, box);
    write_sign(pen, "=");
    write_rhs(pen, box);

    pen = start_line(&passage, scene, level, "The multipoles y sum up what the box sends far away.");
    write_equation_name(pen, box, SLOT_Z);
    write_basis(pen, box, false, true, state->rank);
    write_unknown(pen, SLOT_X, box, box);
    write_sign(pen, "−");
    write_identity(pen, box, SLOT_Z, false);
    write_unknown(pen, SLOT_Y, box, box);
    write_sign(pen, "=");
    write_zero(pen);

    write_locals_equation(start_line(&passage, scene, level, "The locals z collect what far boxes send to it."),
                          box);
    drop_captions(&passage);
    return passage;
}

/* ---- A step ---- */

static void write_system(Pen pen, const char *const *names, int order, const char *const *meanings)
{
    for (int i = 0; i < 3; i++) {
        if (i == 2)
            write_sign(pen, "=");
        Symbol *symbol = line_add_letter(pen.line, names[i], "", "");
        symbol_measure(symbol, order, i == 0 ? order : 0);
        symbol_explain(symbol, "%s", meanings[i]);
    }
}

static void write_problem(Passage *passage, const Scene *scene)
{
    static const char *const meanings[] = {
        "The matrix: its entry (i, j) says how a unit source at point j acts at point i.",
        "The unknowns: the strength of the source at each point.",
        "The right-hand side: what the sources must produce at each point."};
    head(passage, "The problem");
    write_system(start_line(passage, scene, 0, "Find the sources x that together produce the given values b."),
                 (const char *const[]){"A", "x", "b"}, scene_tree(scene)->n, meanings);
}

static void write_top(Passage *passage, const Scene *scene)
{
    static const char *const meanings[] = {
        "All that is left of the matrix: the M2L blocks and fill-ins between the last multipoles.",
        "The multipoles of every box of level 2.", "What the eliminations have made of the right-hand side."};
    head(passage, "This step: the dense solve at the top");
    write_system(start_line(passage, scene, 0, "It is small enough for ordinary Gaussian elimination."),
                 (const char *const[]){"T", "y", "c"}, scene_event(scene)->size, meanings);
}

static void write_bases(Passage *passage, const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    const int box = event->box, rank = scene_box(scene, event->level, box)->rank;
    const Pen pen = start_line(passage, scene, event->level,
                               "One U serves all that it receives from afar, and one V all that it sends. The "
                               "weights W and W′ are never formed.");
    head(passage, "This step: the bases of box %s", pen_number(pen, box).text);
    for (int of_rows = 1; of_rows >= 0; of_rows--) {
        g_autofree char *sub = of_rows ? g_strconcat(pen_number(pen, box).text, ",far", NULL)
                                       : g_strconcat("far,", pen_number(pen, box).text, NULL);
        Symbol *far = line_add_letter(pen.line, "A", sub, "");
        far->is_block = true;
        far->role = ROLE_FAR;
        symbol_explain(far, "All that box %s %s far boxes.", pen_number(pen, box).text,
                       of_rows ? "receives from" : "sends to");
        write_sign(pen, "≈");
        if (!of_rows)
            symbol_explain(line_add_letter(pen.line, "W", "", "′"),
                           "A few columns of A: those of the box’s pivots.");
        write_basis(pen, box, of_rows, !of_rows, rank);
        if (of_rows) {
            symbol_explain(line_add_letter(pen.line, "W", "", ""),
                           "A few rows of A: those of the box’s pivots.");
            write_sign(pen, " ");
        }
    }
}

static const char *fast_or(const Scene *scene, const char *fast, const char *paper)
{
    return trace_is_papers(scene_trace(scene)) ? paper : fast;
}

static void write_elimination(Passage *passage, const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    const Pen pen =
        start_line(passage, scene, event->level,
                   fast_or(scene, "X and Y give x and z. The fast form gets the same without forming S.",
                           "Inverting S solves the equations X and Y for x and z."));
    head(passage, "This step: the pivot block of box %s", pen_number(pen, event->box).text);
    write_saddle(pen, event->box, false);
    write_sign(pen, "=");
    write_shape(pen, SHAPE_OPEN);
    write_near(pen, event->box, SLOT_X, event->box, SLOT_X);
    write_shape(pen, SHAPE_NEXT_COLUMN);
    write_basis(pen, event->box, true, false, event->rank);
    write_shape(pen, SHAPE_NEXT_ROW);
    write_basis(pen, event->box, false, true, event->rank);
    write_shape(pen, SHAPE_NEXT_COLUMN);
    write_zero(pen);
    write_shape(pen, SHAPE_CLOSE);
}

/* [K 0] for a neighbour and [0 −I] for the eliminated box itself; or the same as a column. */
static void write_border(Pen pen, int box, int other, bool as_row)
{
    write_shape(pen, SHAPE_OPEN);
    if (other == box)
        write_zero(pen);
    else if (as_row)
        write_near(pen, other, pen_active(pen, other), box, SLOT_X);
    else
        write_near(pen, box, SLOT_X, other, pen_active(pen, other));
    write_shape(pen, as_row ? SHAPE_NEXT_COLUMN : SHAPE_NEXT_ROW);
    if (other == box)
        write_identity(pen, box, as_row ? SLOT_Y : SLOT_Z, true);
    else
        write_zero(pen);
    write_shape(pen, SHAPE_CLOSE);
}

static void write_schur_complement(Passage *passage, const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    const Pen pen =
        start_line(passage, scene, event->level, "What went through the eliminated box must now go directly.");
    head(passage, "This step: the Schur complement of box %s", pen_number(pen, event->box).text);
    write_fill_in(pen, event->to, event->from);
    if (trace_event_creates_far(event)) {
        write_sign(pen, "=");
        line_add_letter(pen.line, "−", "", "");
    } else {
        write_sign(pen, "−=");
        symbol_explain(line_symbol(pen.line, pen.line->len - 1),
                       "The right side is subtracted from the block that is there.");
    }
    write_border(pen, event->box, event->to, true);
    write_saddle(pen, event->box, true);
    write_border(pen, event->box, event->from, false);
}

/* An eliminated box has no basis left to pass through, and a batch takes one side at a time. */
static bool passes_basis(const Scene *scene, int box)
{
    const TraceEvent *event = scene_event(scene);
    return !scene_box(scene, event->level, box)->eliminated &&
           (trace_options(scene_trace(scene))->strategy != AIFMM_STRATEGY_BATCHED || box == event->box);
}

static void write_new_basis(Pen pen, bool of_rows, bool adjoint)
{
    const TraceEvent *event = scene_event(pen.scene);
    const int box = of_rows ? event->to : event->from;
    if (!passes_basis(pen.scene, box))
        return;
    Symbol *basis = write_basis(pen, box, of_rows, adjoint, of_rows ? event->to_rank : event->from_rank);
    basis->tilde = true;
    symbol_explain(basis,
                   "The new %s of box %s. It spans the old one, and what the fill-in has above the threshold.",
                   of_rows ? "U" : "V", pen_number(pen, box).text);
}

static void write_core(Pen pen)
{
    const TraceEvent *event = scene_event(pen.scene);
    Symbol *core = line_add_letter(pen.line, "C", "", "");
    symbol_measure(core,
                   passes_basis(pen.scene, event->to) ? event->to_rank
                                                      : pen_size(pen, event->to, pen_active(pen, event->to)),
                   passes_basis(pen.scene, event->from)
                       ? event->from_rank
                       : pen_size(pen, event->from, pen_active(pen, event->from)));
    symbol_explain(core, "The core: the fill-in, written in the new bases.");
}

static void write_compression(Passage *passage, const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    const Pen pen =
        start_line(passage, scene, event->level, "The bases grow until the fill-in passes through them.");
    head(passage, "This step: the compression");
    write_fill_in(pen, event->to, event->from);
    write_sign(pen, "≈");
    write_new_basis(pen, true, false);
    write_core(pen);
    write_new_basis(pen, false, true);
}

static void write_redirection(Passage *passage, const Scene *scene)
{
    const TraceEvent *event = scene_event(scene);
    const bool stays = scene_block(scene, event->level, event->to, event->from).direct;
    const Pen pen = start_line(passage, scene, event->level,
                               stays ? "One end now passes through a basis. The other waits for its box’s turn."
                                     : fast_or(scene, "The core of F joins the M2L block, and F is deleted.",
                                               "M2L is refitted and gains F, which is then deleted."));
    head(passage, "This step: the redirection");
    if (stays)
        write_core(pen);
    else
        write_m2l(pen, event->to, event->from);
    write_sign(pen, stays ? "=" : "+=");
    if (!stays)
        symbol_explain(line_symbol(pen.line, pen.line->len - 1),
                       "The right side is added to the block that is there.");
    write_new_basis(pen, true, true);
    write_fill_in(pen, event->to, event->from);
    write_new_basis(pen, false, false);
}

static void write_merge(Passage *passage, const Scene *scene)
{
    enum { MOST_CHILDREN = 4 };
    const int level = scene_event(scene)->level;
    const TraceBox *parent = &scene_tree(scene)->levels[level].boxes[0];
    Pen pen = start_line(passage, scene, level,
                         "Likewise for every box: its children’s equations Z become its equation X.");
    head(passage, "This step: multipoles become particles");
    write_unknown(pen, SLOT_X, 0, 0);
    if (parent->child_count == 0)
        return;
    write_sign(pen, "=");
    write_shape(pen, SHAPE_OPEN);
    pen.level++;
    for (int i = 0; i < MIN(parent->child_count, MOST_CHILDREN); i++) {
        if (i > 0)
            write_shape(pen, SHAPE_NEXT_COLUMN);
        write_unknown(pen, SLOT_Y, parent->first_child + i, parent->first_child + i);
    }
    if (parent->child_count > MOST_CHILDREN)
        line_add_letter(pen.line, "⋯", "", "");
    write_shape(pen, SHAPE_CLOSE);
}

static void write_substitution(Passage *passage, const Scene *scene)
{
    const int box = scene_event(scene)->box;
    const Pen pen = start_line(passage, scene, scene_event(scene)->level,
                               "Its multipoles and its neighbours’ unknowns u are known by now.");
    head(passage, "This step: substitution into box %s", pen_number(pen, box).text);
    write_shape(pen, SHAPE_OPEN);
    write_unknown(pen, SLOT_X, box, box);
    write_shape(pen, SHAPE_NEXT_ROW);
    write_unknown(pen, SLOT_Z, box, box);
    write_shape(pen, SHAPE_CLOSE);
    write_sign(pen, "=");
    write_saddle(pen, box, true);
    write_shape(pen, SHAPE_OPEN);
    write_rhs(pen, box);
    write_sign(pen, "−");
    write_sum(pen, box, SPOT_NEIGHBOURS);
    Symbol *sum = line_symbol(pen.line, pen.line->len - 1);
    g_snprintf(sum->sub, sizeof sum->sub, "j ≠ %.20s", pen_number(pen, box).text);
    symbol_explain(sum, "The sum over the boxes that it was coupled to when it was eliminated.");
    write_near(pen, box, SLOT_X, SPOT_NEIGHBOURS, SLOT_X);
    symbol_explain(line_add_letter(pen.line, "u", "j", ""),
                   "The particles x of box j, or its multipoles y if it was eliminated first.");
    write_shape(pen, SHAPE_NEXT_ROW);
    write_unknown(pen, SLOT_Y, box, box);
    write_shape(pen, SHAPE_CLOSE);
}

Passage algebra_of_step(const Scene *scene)
{
    static void (*const writers[])(Passage *, const Scene *) = {[AIFMM_EVENT_BASIS] = write_bases,
                                                                [AIFMM_EVENT_ELIMINATE] = write_elimination,
                                                                [AIFMM_EVENT_FILL_IN] = write_schur_complement,
                                                                [AIFMM_EVENT_COMPRESS] = write_compression,
                                                                [AIFMM_EVENT_REDIRECT] = write_redirection,
                                                                [AIFMM_EVENT_MERGE] = write_merge,
                                                                [AIFMM_EVENT_TOP] = write_top,
                                                                [AIFMM_EVENT_SUBSTITUTE] = write_substitution};
    const TraceEvent *event = scene_event(scene);
    Passage passage = {0};
    if (event->event == AIFMM_EVENT_TREE || scene_tree(scene)->depth < TRACE_FIRST_FAR_LEVEL ||
        (event->event == AIFMM_EVENT_SUBSTITUTE && event->level < TRACE_FIRST_FAR_LEVEL))
        write_problem(&passage, scene);
    else
        writers[event->event](&passage, scene);
    return passage;
}

/* ---- In numbers ---- */

/* The terms of a far fill-in nearly cancel, so fewer would not do. */
enum { WORKED_DIGITS = 5 };

/* Rounding noise is shown as the zero that it is. */
static void write_numbers(Pen pen, const SmallBlock *block, const char *caption)
{
    Symbol *open = line_add(pen.line, SHAPE_OPEN, "");
    g_strlcpy(open->caption, caption, sizeof open->caption);
    double largest = 0;
    for (int i = 0; i < block->rows * block->columns; i++)
        largest = fmax(largest, fabs(block->values[i / block->columns][i % block->columns]));
    for (int i = 0; i < block->rows; i++) {
        for (int j = 0; j < block->columns; j++) {
            const double value = fabs(block->values[i][j]) > 1e-13 * largest ? block->values[i][j] : 0;
            if (i + j > 0)
                write_shape(pen, j == 0 ? SHAPE_NEXT_ROW : SHAPE_NEXT_COLUMN);
            symbol_explain(line_add(pen.line, SHAPE_NUMBER, number_typeset(value, WORKED_DIGITS).text),
                           "%s, in %s", number_typeset(value, 10).text, caption);
        }
    }
    write_shape(pen, SHAPE_CLOSE);
}

/* Two matrices to a line. */
Passage algebra_worked(const Scene *scene)
{
    Passage passage = {0};
    Worked worked;
    if (!held_work(scene, &worked))
        return passage;
    const TraceEvent *event = scene_event(scene);
    const bool redirects = event->event == AIFMM_EVENT_REDIRECT, is_new = trace_event_creates_far(event);
    const struct {
        const char *sign, *caption;
        const SmallBlock *block;
    } terms[] = {
        {"", redirects ? "M2L, refitted" : "the block before", is_new ? &(SmallBlock){0} : &worked.before},
        {redirects ? "+" : "−", redirects ? "the new U*" : "the block on the left", &worked.left},
        {worked.left.rows > 0 ? "×" : "+", redirects ? "F" : "the corner of S⁻¹", &worked.middle},
        {"×", redirects ? "the new V" : "the block on the right", &worked.right},
        {"=", "what the solver now holds", &worked.after},
    };
    head(&passage, "The same in the solver’s numbers");
    Pen pen = {0};
    for (size_t i = 0, count = 0; i < G_N_ELEMENTS(terms); i++) {
        if (terms[i].block->rows == 0)
            continue;
        if (count++ % 2 == 0)
            pen = start_line(&passage, scene, event->level, NULL);
        write_sign(pen, terms[i].sign);
        write_numbers(pen, terms[i].block, terms[i].caption);
    }
    return passage;
}
