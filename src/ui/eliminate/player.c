#include "ui/eliminate/player.h"

#include "ui/widgets/dialogs.h"
#include "ui/widgets/job.h"

#include <string.h>

enum { PROP_PLAYING = 1, PROP_STRIDE, PROP_SPEED, PROP_COUNT };
enum { TRACE_CHANGED, MOVED, GROWN, CHANGED, SIGNAL_COUNT };

/* In the order of the list in transport.ui. */
static const double speeds[] = {0.25, 0.5, 1, 2, 4, 16, 64};
enum { NORMAL_SPEED = 2, TOP_SPEED = G_N_ELEMENTS(speeds) - 1 };

/* How long a step rests after its animation, at normal speed. */
static const double rest_seconds = 0.9;

struct _UiPlayer {
    GObject parent;
    Trace *trace;
    Scene *scene;
    Scene *pinned;
    ViewState state;
    Look *look;
    LookRequest requested; /* last, of this trace; whether or not it succeeded */
    UiJob *looking;
    bool recording; /* as of the last refresh */
    bool awaiting;
    bool has_goal;
    Outlook goal;
    bool goal_has_view; /* else only its place counts */

    Stride stride;
    unsigned speed;
    bool playing;

    GtkWidget *clock;
    unsigned tick;
    gint64 last_frame;
    double animation_seconds; /* of this step, at normal speed */
    double elapsed_seconds;   /* likewise */
};

G_DEFINE_FINAL_TYPE(UiPlayer, ui_player, G_TYPE_OBJECT)

static unsigned signals[SIGNAL_COUNT];

ViewState *ui_player_state(UiPlayer *player)
{
    return &player->state;
}

Trace *ui_player_trace(UiPlayer *player)
{
    return player->trace;
}

int ui_player_step(UiPlayer *player)
{
    return player->scene ? scene_step(player->scene) : TRACE_NONE;
}

Stride ui_player_stride(UiPlayer *player)
{
    return player->stride;
}

/* ---- The look at a block, and the pinned run ---- */

typedef struct {
    Trace *trace;
    LookRequest request;
    Look *look;
} Looking;

static void looking_free(void *data)
{
    Looking *looking = data;
    look_free(looking->look);
    trace_unref(looking->trace);
    g_free(looking);
}

static bool take_look(UiJob *job, void *data, GError **error)
{
    Looking *looking = data;
    looking->look = look_new(looking->trace, looking->request, ui_job_cancel_watch(job), error);
    return looking->look != NULL;
}

static void on_look_taken(void *owner, void *data, const GError *error)
{
    UiPlayer *self = owner;
    if (error)
        ui_toast_error(self->clock, error);
    look_free(self->look);
    self->look = g_steal_pointer(&((Looking *)data)->look);
    ui_player_changed(self);
}

/* One at a time, so that each replay goes on from the last. */
static void ask_for_look(UiPlayer *self)
{
    static const UiJobFuncs funcs = {.run = take_look, .done = on_look_taken, .free_data = looking_free};
    LookRequest request;
    if (self->looking || !self->clock || !view_look_request(&self->state, &request) ||
        look_request_equal(request, self->requested))
        return;
    self->requested = request;
    ui_job_start(&self->looking, &funcs, self,
                 g_memdup2(&(Looking){trace_ref(self->trace), request, NULL}, sizeof(Looking)));
}

static void forget_look(UiPlayer *self)
{
    ui_job_abandon(&self->looking);
    g_clear_pointer(&self->look, look_free);
    self->state.look = NULL;
    self->requested = (LookRequest){0};
}

void ui_player_set_pinned(UiPlayer *player, bool pinned)
{
    g_clear_pointer(&player->pinned, scene_free);
    if (pinned && player->trace)
        player->pinned = scene_new(player->trace);
    ui_player_changed(player);
}

void ui_player_changed(UiPlayer *player)
{
    if (player->pinned) {
        const int step = navigate_to_position(scene_trace(player->pinned),
                                              navigate_position(player->trace, scene_step(player->scene)));
        scene_seek(player->pinned, step == TRACE_NONE ? G_MAXINT : step);
    }
    player->state.pinned = player->pinned;
    player->state.look = player->look;
    ask_for_look(player);
    g_signal_emit(player, signals[CHANGED], 0);
}

static void announce(UiPlayer *self, int signal)
{
    g_signal_emit(self, signals[signal], 0);
    ui_player_changed(self);
}

/* ---- Time ---- */

static bool animations_are_wanted(UiPlayer *self)
{
    gboolean wanted = false;
    if (self->clock)
        g_object_get(gtk_widget_get_settings(self->clock), "gtk-enable-animations", &wanted, NULL);
    return wanted && speeds[self->speed] <= 4;
}

static void place_cursor(UiPlayer *self, int step, bool animate)
{
    scene_seek(self->scene, step);
    self->animation_seconds = animate && animations_are_wanted(self) ? view_animation_seconds(self->scene) : 0;
    self->elapsed_seconds = 0;
    self->state.remaining = self->animation_seconds > 0 ? 1 : 0;
    self->state.has_level = false;
}

static bool is_at_end(UiPlayer *self)
{
    return scene_step(self->scene) == trace_length(self->trace) - 1;
}

/* At a high speed one frame takes several steps. */
static bool play_on(UiPlayer *self)
{
    bool moved = false;
    double spare;
    while (!is_at_end(self) && (spare = self->elapsed_seconds - self->animation_seconds - rest_seconds) >= 0) {
        place_cursor(self, navigate_next(self->trace, scene_step(self->scene), self->stride), true);
        self->elapsed_seconds = spare;
        moved = true;
    }
    if (is_at_end(self)) {
        self->elapsed_seconds = fmin(self->elapsed_seconds, self->animation_seconds + rest_seconds);
        ui_player_set_playing(self, self->recording);
    }
    return moved;
}

static gboolean on_frame(G_GNUC_UNUSED GtkWidget *widget, GdkFrameClock *frames, void *data)
{
    UiPlayer *self = data;
    gint64 now = gdk_frame_clock_get_frame_time(frames);
    double seconds = self->last_frame ? fmin((double)(now - self->last_frame) / G_TIME_SPAN_SECOND, 0.2) : 0;
    self->last_frame = now;
    self->elapsed_seconds += seconds * speeds[self->speed];

    bool was_animating = self->state.remaining > 0;
    bool moved = self->playing && play_on(self);
    if (self->state.remaining > 0)
        self->state.remaining = fmax(1 - self->elapsed_seconds / self->animation_seconds, 0);
    if (moved)
        announce(self, MOVED);
    else if (was_animating)
        ui_player_changed(self);

    if (self->playing || self->state.remaining > 0)
        return G_SOURCE_CONTINUE;
    self->tick = 0;
    return G_SOURCE_REMOVE;
}

static void start_clock(UiPlayer *self)
{
    if (self->tick || !self->clock)
        return;
    self->last_frame = 0;
    self->tick = gtk_widget_add_tick_callback(self->clock, on_frame, self, NULL);
}

void ui_player_shut_down(UiPlayer *player)
{
    if (player->tick)
        gtk_widget_remove_tick_callback(player->clock, player->tick);
    player->tick = 0;
    player->clock = NULL;
    forget_look(player);
}

bool ui_player_is_playing(UiPlayer *player)
{
    return player->playing;
}

void ui_player_set_playing(UiPlayer *player, bool playing)
{
    if (playing == player->playing || !player->trace)
        return;
    if (playing && is_at_end(player) && !player->recording)
        ui_player_seek(player, 0, false);
    else if (playing && player->state.remaining == 0)
        player->elapsed_seconds = player->animation_seconds + rest_seconds;
    if (playing) {
        player->has_goal = false;
        start_clock(player);
    }
    player->playing = playing;
    g_object_notify(G_OBJECT(player), "playing");
}

double ui_player_speed(UiPlayer *player)
{
    return speeds[player->speed];
}

void ui_player_change_speed(UiPlayer *player, int notches)
{
    g_object_set(player, "speed", (unsigned)CLAMP((int)player->speed + notches, 0, TOP_SPEED), NULL);
}

/* ---- The cursor ---- */

void ui_player_seek(UiPlayer *player, int step, bool animate)
{
    if (!player->trace)
        return;
    ui_player_set_playing(player, false);
    player->has_goal = false;
    place_cursor(player, MAX(step, 0), animate);
    if (player->state.remaining > 0)
        start_clock(player);
    announce(player, MOVED);
}

void ui_player_next(UiPlayer *player, Stride stride)
{
    if (player->trace)
        ui_player_seek(player, navigate_next(player->trace, ui_player_step(player), stride),
                       !is_at_end(player));
}

void ui_player_previous(UiPlayer *player, Stride stride)
{
    if (player->trace)
        ui_player_seek(player, navigate_previous(player->trace, ui_player_step(player), stride), false);
}

/* The zoom comes last, since the views pan to follow the rest. */
static void take_view(UiPlayer *self, const Outlook *outlook)
{
    self->state.selected = subject_select(outlook->selected, trace_tree(self->trace));
    self->state.has_level = outlook->has_level;
    self->state.level = outlook->level;
    memset(self->state.viewports, 0, sizeof self->state.viewports);
    announce(self, MOVED);
    for (int view = 0; view < VIEW_COUNT; view++) {
        const Zoom zoom = outlook->zooms[view];
        const double hidden = 1 - exp2(-zoom.power);
        if (zoom.power > 0)
            self->state.viewports[view] = (Viewport){zoom.power, {fmin(zoom.x, hidden), fmin(zoom.y, hidden)}};
    }
    ui_player_changed(self);
}

static void approach_goal(UiPlayer *self)
{
    if (!self->has_goal || !self->trace)
        return;
    const bool ended = trace_state(self->trace) == TRACE_COMPLETE;
    const int step = place_find(self->goal.place, self->trace);
    if (step == TRACE_NONE && !ended)
        return;
    const Outlook goal = self->goal;
    g_autofree char *name = place_format(goal.place);
    if (step == TRACE_NONE && self->clock)
        ui_toast(self->clock, "This run has no step “%s”", name);
    ui_player_seek(self, step != TRACE_NONE ? step : goal.place.kind == PLACE_STEP ? G_MAXINT : 0, true);
    if (self->goal_has_view)
        take_view(self, &goal);
}

static void set_goal(UiPlayer *self, Outlook goal, bool has_view)
{
    ui_player_set_playing(self, false);
    self->has_goal = true;
    self->goal = goal;
    self->goal_has_view = has_view;
    approach_goal(self);
}

void ui_player_go_to(UiPlayer *player, Place place)
{
    set_goal(player, (Outlook){.place = place}, false);
}

void ui_player_adopt(UiPlayer *player, const Outlook *outlook)
{
    set_goal(player, *outlook, true);
}

Outlook ui_player_outlook(UiPlayer *player)
{
    if (player->has_goal || !player->trace)
        return player->goal;
    const ViewState *state = &player->state;
    Outlook outlook = {{PLACE_STEP, .step = ui_player_step(player)},
                       subject_of(state->selected, trace_tree(player->trace)),
                       state->has_level,
                       .level = state->level};
    for (ViewKind view = VIEW_TREE; view <= VIEW_ALGEBRA; view++)
        if (view_is_zoomed_by_user(view, state))
            outlook.zooms[view] =
                (Zoom){state->viewports[view].zoom, CLAMP(state->viewports[view].offset.x, 0, 1),
                       CLAMP(state->viewports[view].offset.y, 0, 1)};
    return outlook;
}

Place ui_player_place(UiPlayer *player)
{
    if (player->has_goal)
        return player->goal.place;
    return player->scene ? place_of_scene(player->scene) : (Place){0};
}

/* ---- The trace ---- */

void ui_player_set_trace(UiPlayer *player, Trace *trace)
{
    ui_player_set_playing(player, false);
    if (!player->trace || trace_problem(player->trace) != trace_problem(trace))
        player->state = (ViewState){0};
    forget_look(player);
    trace_ref(trace);
    g_clear_pointer(&player->scene, scene_free);
    g_clear_pointer(&player->trace, trace_unref);
    player->trace = trace;
    player->state.scene = player->scene = scene_new(trace);
    player->recording = trace_state(trace) == TRACE_RECORDING;
    player->has_goal = false;
    place_cursor(player, 0, false);
    g_signal_emit(player, signals[TRACE_CHANGED], 0);
    announce(player, MOVED);
}

bool ui_player_is_busy(UiPlayer *player)
{
    return player->recording || player->awaiting;
}

Problem *ui_player_settled_problem(UiPlayer *player)
{
    const bool settled =
        player->trace && !ui_player_is_busy(player) && trace_state(player->trace) == TRACE_COMPLETE;
    return settled ? (Problem *)trace_problem(player->trace) : NULL;
}

void ui_player_set_awaiting(UiPlayer *player, bool awaiting)
{
    player->awaiting = awaiting;
    g_signal_emit(player, signals[GROWN], 0);
}

void ui_player_refresh(UiPlayer *player)
{
    if (!player->recording)
        return;
    player->recording = trace_state(player->trace) == TRACE_RECORDING;
    approach_goal(player);
    if (player->recording)
        g_signal_emit(player, signals[GROWN], 0);
    else
        announce(player, TRACE_CHANGED);
}

/* ---- The selection ---- */

void ui_player_select(UiPlayer *player, Selection selection)
{
    player->state.selected = selection;
    if (selection.kind != SELECTION_NONE)
        player->state.has_level = false;
    ui_player_changed(player);
}

void ui_player_point(UiPlayer *player, Selection selection, Spot spot)
{
    if (selection_equal(selection, player->state.hovered) && spot_equal(spot, player->state.pointed))
        return;
    player->state.hovered = selection;
    player->state.pointed = spot;
    ui_player_changed(player);
}

void ui_player_hover(UiPlayer *player, Selection selection)
{
    ui_player_point(player, selection, (Spot){0});
}

void ui_player_select_adjacent(UiPlayer *player, int direction)
{
    if (!player->trace)
        return;
    int level = view_level(&player->state), count = trace_tree(player->trace)->levels[level].count;
    Selection selected = player->state.selected;
    int box = direction > 0 ? 0 : count - 1;
    if (selected.kind != SELECTION_NONE && selected.level == level)
        box = (selected.to + direction + count) % count;
    ui_player_select(player, selection_of_box(level, box));
}

void ui_player_change_level(UiPlayer *player, int direction)
{
    if (!player->trace)
        return;
    int level = view_level(&player->state) + direction;
    player->state.level = CLAMP(level, 0, trace_tree(player->trace)->depth);
    player->state.has_level = true;
    ui_player_changed(player);
}

/* ---- Life ---- */

UiPlayer *ui_player_new(GtkWidget *clock)
{
    UiPlayer *player = g_object_new(UI_TYPE_PLAYER, NULL);
    player->clock = clock;
    return player;
}

static void get_property(GObject *object, unsigned id, GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    UiPlayer *self = UI_PLAYER(object);
    if (id == PROP_PLAYING)
        g_value_set_boolean(value, self->playing);
    else
        g_value_set_uint(value, id == PROP_STRIDE ? self->stride : self->speed);
}

static void set_property(GObject *object, unsigned id, const GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    if (id == PROP_STRIDE)
        UI_PLAYER(object)->stride = (Stride)g_value_get_uint(value);
    else
        UI_PLAYER(object)->speed = g_value_get_uint(value);
}

static void finalize(GObject *object)
{
    g_clear_pointer(&UI_PLAYER(object)->scene, scene_free);
    g_clear_pointer(&UI_PLAYER(object)->pinned, scene_free);
    forget_look(UI_PLAYER(object));
    g_clear_pointer(&UI_PLAYER(object)->trace, trace_unref);
    G_OBJECT_CLASS(ui_player_parent_class)->finalize(object);
}

static void ui_player_init(UiPlayer *self)
{
    self->stride = STRIDE_MOMENT;
    self->speed = NORMAL_SPEED;
}

static void ui_player_class_init(UiPlayerClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->get_property = get_property;
    object_class->set_property = set_property;
    object_class->finalize = finalize;

    GParamSpec *properties[PROP_COUNT] = {
        [PROP_PLAYING] = g_param_spec_boolean("playing", NULL, NULL, false, G_PARAM_READABLE),
        [PROP_STRIDE] =
            g_param_spec_uint("stride", NULL, NULL, 0, STRIDE_LEVEL, STRIDE_MOMENT, G_PARAM_READWRITE),
        [PROP_SPEED] = g_param_spec_uint("speed", NULL, NULL, 0, TOP_SPEED, NORMAL_SPEED, G_PARAM_READWRITE),
    };
    g_object_class_install_properties(object_class, PROP_COUNT, properties);

    static const char *const names[SIGNAL_COUNT] = {"trace-changed", "moved", "grown", "changed"};
    for (int i = 0; i < SIGNAL_COUNT; i++)
        signals[i] =
            g_signal_new(names[i], UI_TYPE_PLAYER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}
