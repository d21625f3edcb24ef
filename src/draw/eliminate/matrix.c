/* The Matrix view: the blocks of the extended sparse matrix, to scale. */
#include "draw/eliminate/matrix_map.h"

#include "draw/eliminate/matrix_entries.h"
#include "model/eliminate/narrate.h"

typedef struct {
    const MatrixMap *map;
    const Held *held;
    uint8_t *specks; /* for each pixel, what was last painted there, so that tiny blocks are painted once */
} Painter;

/* On whole pixels, at least one, and with a gap to the next block if there is room for it. */
static Rect tile(const MatrixMap *map, Rect rect)
{
    const double gap_x = rect.width >= 3 ? 1 : 0, gap_y = rect.height >= 3 ? 1 : 0;
    rect = rect_snap(rect);
    rect.width = MAX(rect.width - gap_x, 1);
    rect.height = MAX(rect.height - gap_y, 1);
    return rect_intersection(rect, map->visible);
}

static void paint_far_fill(const Canvas *canvas, Rect rect, double alpha)
{
    shape_fill(canvas->cr, rect, colour_fade(canvas->theme->far_fill, alpha));
    if (fmin(rect.width, rect.height) >= 5)
        shape_hatch(canvas->cr, rect, colour_fade(canvas->theme->card, 0.8 * alpha), rect.width > 24 ? 8 : 4);
}

static const char *role_name(const Pattern *pattern, const PatternBlock *block)
{
    static const char *const names[] = {[ROLE_NEAR] = "K", [ROLE_FAR] = "far", [ROLE_M2L] = "M2L",
                                        [ROLE_U] = "U",    [ROLE_V] = "V*",    [ROLE_IDENTITY] = "−I"};
    if (block->role != ROLE_NEAR_FILL && block->role != ROLE_FAR_FILL)
        return names[block->role];
    return trace_kind_name(spot_kind(spot_of_block(pattern, block)));
}

static void write_in_block(const MatrixMap *map, const PatternBlock *block, Rect rect, Colour ground)
{
    const Canvas *canvas = map->canvas;
    TextStyle style = {.colour = block->eliminated ? canvas->theme->dim : colour_readable_on(ground),
                       .align = TEXT_CENTRE,
                       .plate = block->role == ROLE_FAR_FILL ? ground : (Colour){0}};
    const Point centre = rect_centre(rect);
    const char *name = role_name(map->pattern, block);
    g_autofree char *size = block->role == ROLE_U || block->role == ROLE_V || block->role == ROLE_IDENTITY
                                ? g_strdup_printf("%d", MIN(block->rows.length, block->columns.length))
                                : g_strdup_printf("%d×%d", block->rows.length, block->columns.length);
    const bool sized = rect.height >= 34 && text_width(style, size) + 4 <= rect.width;
    if (text_width(style, name) + 4 > rect.width)
        return;
    if (sized)
        text_draw(canvas->cr, centre.x, centre.y + 8, style, size);
    style.bold = true;
    text_draw(canvas->cr, centre.x, centre.y - (sized ? 8 : 0), style, name);
}

/* How strongly the block shows: the event's own blocks fade in or out. */
static double presence(const Canvas *canvas, const PatternBlock *block)
{
    const double faded = canvas->theme->dark ? 0.25 : 0.2;
    const TraceEvent *event = canvas->event;
    const Selection owner = block->owner;
    const bool own = owner.level == event->level && (owner.to == event->box || owner.from == event->box);
    if (own && event->event == AIFMM_EVENT_ELIMINATE) {
        const int other = owner.to == event->box ? owner.from : owner.to;
        if (block->eliminated &&
            (other == event->box || !scene_box(canvas->scene, owner.level, other)->eliminated))
            return 1 - (1 - faded) * canvas_phase(canvas, 0, 0.7);
        if (block->role == ROLE_NEAR_FILL)
            return canvas_phase(canvas, 0.3, 1);
    }
    if (event->event == AIFMM_EVENT_MERGE && owner.level == event->level && block->role == ROLE_NEAR)
        return 0.3 + 0.7 * canvas_phase(canvas, 0, 1);
    if (block->role == ROLE_FAR_FILL && trace_event_creates_far(event) &&
        selection_equal(owner, canvas->current))
        return canvas_phase(canvas, 0.7, 1);
    return block->eliminated ? faded : 1;
}

static bool is_painted(Painter *painter, const PatternBlock *block, Rect rect)
{
    const Rect visible = painter->map->visible;
    if (rect.width > 1 || rect.height > 1)
        return false;
    uint8_t *speck =
        &painter->specks[(int)(rect.y - visible.y) * (int)visible.width + (int)(rect.x - visible.x)];
    /* A pixel goes to a live block over an eliminated one, and to a fill-in over the rest. */
    const uint8_t weight =
        (uint8_t)(block->eliminated ? 1 : 2 + (block->role >= ROLE_NEAR_FILL ? block->role : 0));
    if (*speck >= weight)
        return true;
    *speck = weight;
    return false;
}

static void paint_owed(const Canvas *canvas, const PatternBlock *block, Rect rect)
{
    const SceneBlock state = scene_block(canvas->scene, block->owner.level, block->owner.to, block->owner.from);
    if (fmin(rect.width, rect.height) >= 4)
        shape_outline(canvas->cr, rect,
                      (Stroke){state.far ? canvas->theme->far_fill : canvas->theme->near_fill, 1, LINE_DOTTED});
}

/* Darkens what a redirection has updated: a box's bases, its M2L blocks, and its strips of its parent's bases.
 */
static void mark_refit(const MatrixMap *map, const PatternBlock *block)
{
    const Canvas *canvas = map->canvas;
    const TraceEvent *event = canvas->event;
    const Selection owner = block->owner;
    if (event->event != AIFMM_EVENT_REDIRECT ||
        (block->role != ROLE_U && block->role != ROLE_V && block->role != ROLE_M2L))
        return;
    for (int end = 0; end < 2; end++) {
        const int box = end ? event->to : event->from;
        const Span strip = map->pattern->levels[event->level][box].y;
        const bool own =
            owner.level == event->level &&
            (owner.to == box || (owner.from == box && !scene_refits(canvas->scene, owner.level, owner.to)));
        const bool parents = block->role != ROLE_M2L && owner.level == event->level - 1 &&
                             owner.to == canvas_box(canvas, event->level, box)->parent;
        if (scene_refits(canvas->scene, event->level, box) && (own || parents))
            shape_fill(canvas->cr,
                       tile(map, matrix_rect(map, parents && block->role == ROLE_U ? strip : block->rows,
                                             parents && block->role == ROLE_V ? strip : block->columns)),
                       colour_fade(canvas->theme->text, 0.6 * canvas_phase(canvas, 0.3, 1)));
    }
}

static void paint_block(const PatternBlock *block, void *data)
{
    Painter *painter = data;
    const Canvas *canvas = painter->map->canvas;
    const Rect exact = matrix_rect(painter->map, block->rows, block->columns);
    if (!rect_overlaps(exact, painter->map->visible))
        return;
    const Rect rect = tile(painter->map, exact);
    if (block->role == ROLE_OWED)
        paint_owed(canvas, block, rect);
    if (block->role == ROLE_OWED || rect.width < 1 || rect.height < 1 || is_painted(painter, block, rect))
        return;
    const double strength = presence(canvas, block);
    const Colour colour = colour_mix(canvas->theme->card, role_colour(canvas->theme, block->role), strength);
    if (block->role == ROLE_FAR_FILL)
        paint_far_fill(canvas, rect, strength);
    else
        shape_fill(canvas->cr, rect, colour);

    const Selection owner = block->owner;
    if (block->role == ROLE_M2L && fmin(rect.width, rect.height) >= 6 &&
        scene_block(canvas->scene, owner.level, owner.to, owner.from).redirected) {
        const double side = fmin(round(fmin(rect.width, rect.height) / 2.5), 7);
        shape_fill(canvas->cr, (Rect){rect.x, rect.y, side, side}, canvas->theme->far_fill);
    }
    mark_refit(painter->map, block);
    /* By the exact size, so that equal blocks get equal labels. */
    const Rect room = rect_intersection(rect_inset(exact, 0.5, 0.5), painter->map->visible);
    if (room.width >= 13 && room.height >= 14 && strength > 0.1 &&
        !matrix_entries_draw(painter->map, painter->held, block, colour))
        write_in_block(painter->map, block, room, colour);
}

static Span pivot_of(const MatrixMap *map, int level, int box)
{
    const BoxSpans *spans = &map->pattern->levels[level][box];
    return (Span){spans->x.start, spans->x.length + spans->z.length};
}

static void shade_cross(const MatrixMap *map, Span rows, Span columns, Colour colour)
{
    const Span all = {0, map->pattern->order};
    shape_fill(map->canvas->cr, rect_intersection(matrix_rect(map, rows, all), map->visible), colour);
    shape_fill(map->canvas->cr, rect_intersection(matrix_rect(map, all, columns), map->visible), colour);
}

static PatternBlock place_of(const MatrixMap *map, Selection selection)
{
    if (selection.kind == SELECTION_BLOCK)
        return pattern_locate(map->pattern, selection);
    const Span pivot = pivot_of(map, selection.level, selection.to);
    return (PatternBlock){.rows = pivot, .columns = pivot};
}

static Rect rect_of(const MatrixMap *map, Selection selection)
{
    const PatternBlock place = place_of(map, selection);
    return matrix_rect(map, place.rows, place.columns);
}

/* A spot is more exact than the box or the pair that it belongs to. */
static bool is_marked(const Canvas *canvas, Mark mark)
{
    return canvas_marked(canvas, mark).kind != SELECTION_NONE &&
           !(mark == MARK_HOVERED && spot_is_set(canvas->pointed));
}

static void mark_spot(Span rows, Span columns, void *data)
{
    const MatrixMap *map = data;
    const Canvas *canvas = map->canvas;
    const Rect rect = matrix_rect(map, rows, columns);
    if (canvas->pointed.row == SLOT_ALL || canvas->pointed.column == SLOT_ALL)
        shape_fill(canvas->cr, rect_intersection(rect, map->visible), colour_fade(canvas->theme->accent, 0.25));
    else
        canvas_mark_rect(canvas, rect_inset(rect, -1, -1), MARK_SELECTED);
}

static void draw_ground(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    for (int level = TRACE_FIRST_FAR_LEVEL; !map->pattern->dense && level <= canvas->tree->depth; level++) {
        const Span span = pattern_level(map->pattern, level);
        const double edge = (span.start + span.length) * map->scale;
        const Rect visible = map->visible;
        shape_fill(canvas->cr, (Rect){round(map->whole.x + edge) - 1, visible.y, 1, visible.height},
                   canvas->theme->grid);
        shape_fill(canvas->cr, (Rect){visible.x, round(map->whole.y + edge) - 1, visible.width, 1},
                   canvas->theme->grid);
    }
    for (Mark mark = 0; mark < (Mark)MARK_COUNT; mark++) {
        const Selection marked = canvas_marked(canvas, mark);
        if (!is_marked(canvas, mark))
            continue;
        const PatternBlock place = place_of(map, marked);
        const Colour colour = canvas_mark_stroke(canvas, mark).colour;
        shade_cross(map, place.rows, place.columns, colour_fade(colour, mark == MARK_CURRENT ? 0.07 : 0.12));
    }
}

static Rect rect_mix(Rect from, Rect to, Point centre, double fraction)
{
    return rect_around(centre, fmax(from.width + (to.width - from.width) * fraction, 6),
                       fmax(from.height + (to.height - from.height) * fraction, 6));
}

/* The fill-in is (to, box) × pivot⁻¹ × (box, from): the two factors slide to where their row and column meet.
 */
static void draw_creation(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    const TraceEvent *event = canvas->event;
    const PatternBlock place = pattern_locate(map->pattern, canvas->current);
    const Rect target = matrix_rect(map, place.rows, place.columns);
    const Span pivot = map->pattern->levels[event->level][event->box].x;
    const Rect factors[] = {matrix_rect(map, place.rows, pivot), matrix_rect(map, pivot, place.columns)};
    const Colour colour = event->far ? canvas->theme->far_fill : canvas->theme->near_fill;
    const double moved = canvas_phase(canvas, 0, 0.8);
    for (size_t i = 0; i < G_N_ELEMENTS(factors); i++) {
        const Point start = rect_centre(factors[i]), now = point_mix(start, rect_centre(target), moved);
        shape_line(canvas->cr, start, now, (Stroke){colour, 1.5, LINE_DOTTED});
        shape_outline(canvas->cr, rect_mix(factors[i], target, start, 0),
                      (Stroke){.colour = colour, .width = 1.5});
        if (moved < 1)
            shape_fill(canvas->cr, rect_mix(factors[i], target, now, moved), colour_fade(colour, 0.7));
    }
}

/* The block shrinks to the thin column and row of a low-rank product, and the bases that grew light up. */
static void draw_compression(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    const TraceEvent *event = canvas->event;
    const Rect block = rect_of(map, canvas->current);
    const double squeezed = canvas_phase(canvas, 0, 0.6), thin = fmax(event->rank * map->scale, 1);
    const double width = fmax(block.width - thin, 0) * squeezed,
                 height = fmax(block.height - thin, 0) * squeezed;
    const Rect hollow = {rect_right(block) - width, rect_bottom(block) - height, width, height};
    shape_fill(canvas->cr, rect_intersection(hollow, map->visible),
               colour_mix(canvas->theme->card, canvas->theme->far_fill, 0.25));
    for (int end = 0; end < 2 && trace_event_changes_bases(scene_trace(canvas->scene), event); end++) {
        const int box = end ? event->to : event->from, growth = canvas_growth(canvas, box);
        const BoxSpans *spans = &map->pattern->levels[event->level][box];
        const Span added = {spans->z.start + spans->z.length - growth, growth};
        const Rect strips[] = {matrix_rect(map, spans->x, added), matrix_rect(map, added, spans->x)};
        for (size_t i = 0; i < G_N_ELEMENTS(strips) && growth > 0; i++)
            shape_fill(canvas->cr,
                       rect_around(rect_centre(strips[i]), fmax(strips[i].width, 2), fmax(strips[i].height, 2)),
                       colour_fade(canvas->theme->text, canvas_phase(canvas, 0.4, 1)));
    }
    g_autofree char *rank = g_strdup_printf("rank %d at the threshold", event->rank);
    const bool room_above = block.y - 22 > map->visible.y;
    canvas_badge(canvas, map->visible,
                 (Point){rect_centre(block).x, room_above ? block.y - 13 : rect_bottom(block) + 13},
                 colour_fade(canvas->theme->far_fill, squeezed), rank);
}

static void draw_redirection(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    const TraceEvent *event = canvas->event;
    const BoxSpans *spans = map->pattern->levels[event->level];
    const bool stays = scene_block(canvas->scene, event->level, event->to, event->from).direct;
    const Span rows = pattern_active(map->pattern, event->level, event->to);
    const Span columns = pattern_active(map->pattern, event->level, event->from);
    const Rect start = matrix_rect(map, rows, columns);
    const Rect end = matrix_rect(map, stays && event->to != event->box ? rows : spans[event->to].y,
                                 stays && event->from != event->box ? columns : spans[event->from].y);
    const Point from = rect_centre(start), to = rect_centre(end);
    const double bend =
        (to.x - from.x > to.y - from.y) == (from.x - map->whole.x > from.y - map->whole.y) ? -0.12 : 0.12;
    const double moved = canvas_phase(canvas, 0.05, 0.9);
    shape_outline(canvas->cr, rect_mix(start, end, from, 0),
                  (Stroke){canvas->theme->far_fill, 1.5, LINE_DOTTED});
    canvas_growing_arrow(canvas, from, to, bend, moved, (Stroke){.colour = canvas->theme->text, .width = 1.5});
    if (moved < 1) {
        const Rect flying = rect_mix(start, end, shape_arc_point(from, to, bend, moved), moved);
        paint_far_fill(canvas, rect_inset(flying, -2, -2), 1);
    }
}

static void draw_region(const MatrixMap *map, Span span, const char *name)
{
    const Canvas *canvas = map->canvas;
    const Rect rect = rect_intersection(matrix_rect(map, span, span), map->visible);
    if (rect.width <= 0 || rect.height <= 0)
        return;
    canvas_mark_rect(canvas, rect_inset(rect, 1, 1), MARK_CURRENT);
    canvas_badge(canvas, map->visible, (Point){rect_centre(rect).x, rect.y - 12},
                 colour_fade(canvas->theme->text, canvas_phase(canvas, 0, 1)), name);
}

static void draw_moment(const MatrixMap *map)
{
    const Canvas *canvas = map->canvas;
    if (canvas_event_is(canvas, AIFMM_EVENT_FILL_IN))
        draw_creation(map);
    else if (canvas_event_is(canvas, AIFMM_EVENT_COMPRESS))
        draw_compression(map);
    else if (canvas_event_is(canvas, AIFMM_EVENT_REDIRECT))
        draw_redirection(map);
    else if (canvas_event_is(canvas, AIFMM_EVENT_TOP) && !map->pattern->dense)
        draw_region(map, map->pattern->top, "solved densely");
}

static void matrix_draw(const Canvas *canvas)
{
    g_autoptr(Pattern) pattern = pattern_new(canvas->scene);
    const MatrixMap map = matrix_map(canvas, pattern);
    matrix_map_draw_names(&map);
    shape_outline(canvas->cr, rect_inset(map.visible, -1, -1), (Stroke){.colour = canvas->theme->border});
    shape_clip(canvas->cr, map.visible);
    draw_ground(&map);

    g_autofree uint8_t *specks = g_new0(uint8_t, (size_t)(map.visible.width * map.visible.height) + 1);
    g_autoptr(Held) held = matrix_entries_fit(&map) ? held_new(pattern) : NULL;
    pattern_visit(pattern, paint_block, &(Painter){&map, held, specks});
    if (spot_is_set(canvas->pointed))
        spot_visit(canvas->pointed, pattern, mark_spot, (void *)&map);
    for (Mark mark = 0; mark < (Mark)MARK_COUNT; mark++)
        if (is_marked(canvas, mark))
            canvas_mark_rect(canvas, rect_of(&map, canvas_marked(canvas, mark)), mark);
    draw_moment(&map);
}

typedef struct {
    const MatrixMap *map;
    Point pointer;
    double distance; /* within which a block still counts as hit */
    PatternBlock found;
} Search;

static void try_block(const PatternBlock *block, void *data)
{
    Search *search = data;
    const Rect rect = matrix_rect(search->map, block->rows, block->columns);
    const double dx = MAX(rect.x - search->pointer.x, search->pointer.x - rect_right(rect));
    const double dy = MAX(rect.y - search->pointer.y, search->pointer.y - rect_bottom(rect));
    const double distance = MAX(MAX(dx, dy), 0);
    if (distance <= search->distance) {
        search->distance = distance;
        search->found = *block;
    }
}

/* Its owner is nothing if there is none. */
static PatternBlock block_at(const MatrixMap *map, Point pointer)
{
    Search search = {.map = map, .pointer = pointer, .distance = 3};
    if (rect_contains(map->visible, pointer))
        pattern_visit(map->pattern, try_block, &search);
    return search.found;
}

static ViewHit matrix_hit(const Canvas *canvas, Point pointer)
{
    g_autoptr(Pattern) pattern = pattern_new(canvas->scene);
    const MatrixMap map = matrix_map(canvas, pattern);
    const PatternBlock block = block_at(&map, pointer);
    ViewHit hit = hit_of(block.owner);
    if (hit.selection.kind != SELECTION_NONE)
        hit.spot = spot_of_block(pattern, &block);
    return hit;
}

/* The summary of a pair of boxes is about the block that joins them now, not about one that is eliminated. */
static char *summarize(const MatrixMap *map, const PatternBlock *block)
{
    const Selection owner = block->owner;
    if (!block->eliminated || owner.kind != SELECTION_BLOCK)
        return narrate_summary(map->canvas->scene, owner);
    return g_strdup_printf("Eliminated block %s %s ← %s\n%d × %d",
                           trace_kind_name(spot_kind(spot_of_block(map->pattern, block))),
                           canvas_box_number(map->canvas, owner.level, owner.to).text,
                           canvas_box_number(map->canvas, owner.level, owner.from).text, block->rows.length,
                           block->columns.length);
}

static char *matrix_describe(const Canvas *canvas, Point pointer)
{
    g_autoptr(Pattern) pattern = pattern_new(canvas->scene);
    const MatrixMap map = matrix_map(canvas, pattern);
    const PatternBlock block = block_at(&map, pointer);
    g_autofree char *summary = summarize(&map, &block),
                    *entry = summary ? matrix_entries_describe(&map, pointer) : NULL;
    return summary ? g_strjoin("\n", summary, entry, NULL) : NULL;
}

/* Finished levels leave the picture. */
static Framing matrix_framing(const Canvas *canvas)
{
    g_autoptr(Pattern) pattern = pattern_new(canvas->scene);
    const MatrixMap map = matrix_map(canvas, pattern);
    Framing framing = {0};
    if (canvas->current.kind != SELECTION_NONE)
        framing.focus = rect_of(&map, canvas->current);
    if (!pattern->dense && !canvas_event_is(canvas, AIFMM_EVENT_BASIS) && !scene_is_solved(canvas->scene)) {
        const int start = pattern_level(pattern, MAX(canvas->level, canvas->event->level)).start;
        const Span rest = {start, pattern->order - start};
        framing.region = matrix_rect(&map, rest, rest);
    }
    return framing;
}

const ViewClass matrix_view = {.draw = matrix_draw,
                               .hit = matrix_hit,
                               .zoom_area = matrix_frame,
                               .framing = matrix_framing,
                               .describe = matrix_describe};
