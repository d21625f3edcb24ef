/* aifmm render: what the explorer shows, as a picture. */
#include "cli/eliminate/setup.h"
#include "draw/eliminate/animation.h"
#include "draw/eliminate/sheet.h"
#include "model/base/names.h"
#include "model/base/number.h"
#include "model/eliminate/navigate.h"

enum { LEAST_SIDE = 320, MOST_SIDE = 8192 };

/* The options, as typed. */
typedef struct {
    const char *view, *out, *size, *progress, *until;
    Choice choice;
    gboolean dark;
} Arguments;

static bool parse_views(const char *text, Sheet *sheet, GError **error)
{
    static const char *const names[] = {"tree",      "matrix",  "graph", "ranks", "times",
                                        "inspector", "algebra", "all",   NULL};
    g_auto(GStrv) words = g_strsplit(text ? text : "all", ",", -1);
    for (char **word = words; word == words || *word; word++) {
        int index = 0;
        if (!names_parse("--view", *word ? *word : "", names, &index, error))
            return false;
        if (index == VIEW_COUNT)
            sheet->views = panes_all();
        else
            panes_set(&sheet->views, (ViewKind)index, true);
    }
    return true;
}

static bool parse_size(const char *text, Picture *picture, GError **error)
{
    if (!text)
        return true;
    g_auto(GStrv) sides = g_strsplit(text, "x", -1);
    int64_t width = 0, height = 0;
    if (g_strv_length(sides) != 2)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--size takes a width and a height, such as 1920x1080");
    if (!number_parse_integer("--size", sides[0], LEAST_SIDE, MOST_SIDE, &width, error) ||
        !number_parse_integer("--size", sides[1], LEAST_SIDE, MOST_SIDE, &height, error))
        return false;
    picture->width = (int)width;
    picture->height = (int)height;
    return true;
}

static bool parse_progress(const char *text, ViewState *state, GError **error)
{
    double progress = 1;
    if (!number_parse_real("--progress", text, &progress, error))
        return false;
    if (progress < 0 || progress > 1)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--progress must lie between 0 and 1");
    state->remaining = 1 - progress;
    return true;
}

/* Without --step: the first redirection, which shows the most, or else the top solve. */
static int default_step(const Trace *trace)
{
    const int step = navigate_find(trace, 0, AIFMM_EVENT_REDIRECT, (Selection){0});
    return step != TRACE_NONE ? step : navigate_find(trace, 0, AIFMM_EVENT_TOP, (Selection){0});
}

static bool animate(Trace *trace, const Sheet *sheet, Picture picture, const Arguments *arguments,
                    GError **error)
{
    const int first = scene_step(sheet->state->scene);
    int64_t last = g_strcmp0(arguments->until, "last") == 0 ? trace_length(trace) - 1 : first;
    if (g_strcmp0(arguments->until, "last") != 0 &&
        !number_parse_integer("--until", arguments->until, first, trace_length(trace) - 1, &last, error))
        return false;
    const Animation animation = {trace, *sheet->state, sheet->views,   first,        (int)last, STRIDE_MOMENT,
                                 1,     picture.width, picture.height, picture.theme};
    return animation_save(&animation, arguments->out, cli_watch(), error);
}

static bool render(const ProblemSpec *spec, const Arguments *arguments, GError **error)
{
    ViewState state = {0};
    Sheet sheet = {.state = &state};
    if (!parse_views(arguments->view, &sheet, error))
        return false;
    Picture picture = sheet_picture(&sheet, theme_get(arguments->dark));
    if (!parse_size(arguments->size, &picture, error) || !parse_progress(arguments->progress, &state, error) ||
        !setup_check_output("--out", arguments->out, spec, error))
        return false;
    g_autoptr(GError) refusal = NULL;
    const bool animated = animation_has_path(arguments->out);
    if (arguments->until && !animated)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--until makes an animation, so --out must end in .gif");
    if (!animated && !picture_check_path(arguments->out, &refusal))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--out: %s", refusal->message);

    g_autoptr(Problem) problem = cli_load(spec, error);
    if (!problem)
        return false;
    g_autoptr(Trace) trace = trace_new(problem, &problem->options);
    g_autoptr(Scene) scene = scene_new(trace);
    trace_prepare_for_looks(trace);
    if (!trace_record(trace, cli_watch(), error))
        return false;
    setup_warn_of_residual("", trace_residual(trace), trace_options(trace));
    scene_seek(scene, default_step(trace));
    if (!setup_choose(arguments->choice, scene, &state, error))
        return false;
    if (animated)
        return animate(trace, &sheet, picture, arguments, error);

    LookRequest request;
    const bool looks = panes_have(&sheet.views, VIEW_INSPECTOR) && view_look_request(&state, &request);
    g_autoptr(Look) look = looks ? look_new(trace, request, cli_watch(), error) : NULL;
    state.look = look;
    return (look || !looks) && picture_save(&picture, arguments->out, error);
}

static bool run(int argc, char **argv, GError **error)
{
    Arguments arguments = {0};
    const GOptionEntry entries[] = {
        {"out", 0, 0, G_OPTION_ARG_FILENAME, &arguments.out,
         "The picture: .png, .svg or .pdf; or .gif, to animate", "FILE"},
        {"view", 0, 0, G_OPTION_ARG_STRING, &arguments.view,
         "tree, matrix, graph, ranks, times, inspector, algebra, or all (default)", "NAME[,NAME...]"},
        {"step", 0, 0, G_OPTION_ARG_STRING, &arguments.choice.step,
         "A step of the trace, or last (default: the first redirection)", "K"},
        {"until", 0, 0, G_OPTION_ARG_STRING, &arguments.until, "The last step of an animation, or last", "K"},
        {"level", 0, 0, G_OPTION_ARG_STRING, &arguments.choice.level,
         "The level to show (default: that of the step)", "L"},
        {"select", 0, 0, G_OPTION_ARG_STRING, &arguments.choice.select,
         "Mark and inspect a box or a block of that level", "TO[,FROM]"},
        {"progress", 0, 0, G_OPTION_ARG_STRING, &arguments.progress,
         "A frame of the step's animation, from 0 to 1 (default 1)", "F"},
        {"size", 0, 0, G_OPTION_ARG_STRING, &arguments.size, "The picture's size, such as 1920x1080", "WxH"},
        {"dark", 0, 0, G_OPTION_ARG_NONE, &arguments.dark, "Use the dark colours", NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(ProblemSpec) spec = setup_parse(&cli_command_render, entries, argc, argv, error);
    return spec && render(spec, &arguments, error);
}

const CliCommand cli_command_render = {"render", "Draw the explorer's views of one step as PNG, SVG or PDF",
                                       run};
