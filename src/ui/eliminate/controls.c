#include "ui/eliminate/controls.h"

#include "model/base/names.h"

const UiShortcut eliminate_shortcuts[] = {
    {"Right", "eliminate.next::chosen", "Step forward", "Stepping"},
    {"Left", "eliminate.previous::chosen", "Step back", NULL},
    {"<Shift>Right", "eliminate.next::event", "Forward, skipping no step", NULL},
    {"<Shift>Left", "eliminate.previous::event", "Back, skipping no step", NULL},
    {"space", "eliminate.play", "Play or pause", NULL},
    {"plus equal KP_Add", "eliminate.speed(1)", "Faster", NULL},
    {"minus KP_Subtract", "eliminate.speed(-1)", "Slower", NULL},
    {"r", "eliminate.replay", "Replay this step", NULL},
    {"s", "eliminate.cycle-stride", "Change the length of a step", NULL},

    {"f", "eliminate.next::fill-in", "Next far fill-in", "Running"},
    {"<Shift>f", "eliminate.previous::fill-in", "Previous far fill-in", NULL},
    {"b", "eliminate.next::box", "Next box", NULL},
    {"<Shift>b", "eliminate.previous::box", "Previous box", NULL},
    {"l", "eliminate.next::level", "Next level or phase", NULL},
    {"<Shift>l", "eliminate.previous::level", "Previous level or phase", NULL},
    {"Home", "eliminate.start", "Start", NULL},
    {"End", "eliminate.end", "Solution", NULL},
    {"g", "eliminate.ask-step", "Go to a step by its number", NULL},
    {"<Control>period", "eliminate.stop", "Stop the solver", NULL},

    {"bracketright period", "eliminate.select(1)", "Select the next box", "Looking"},
    {"bracketleft comma", "eliminate.select(-1)", "Select the previous box", NULL},
    {"Escape", "eliminate.deselect", "Select nothing", NULL},
    {"Up", "eliminate.level(-1)", "Show the parent level", NULL},
    {"Down", "eliminate.level(1)", "Show the child level", NULL},
    {"Page_Down", "eliminate.turn(1)", "Next moment, or else step", "Lesson and Documents"},
    {"Page_Up", "eliminate.turn(-1)", "Previous moment, or else step", NULL},
    {"<Control>t", "eliminate.contents", "Table of contents", NULL},
    {"<Control>b", "eliminate.add-moment", "Keep this as a moment", NULL},
    {"<Control>m", "eliminate.moments", "Show or hide your moments", NULL},
    {"<Control><Shift>o", "eliminate.open-document", "Open a document", NULL},
    {"<Control>s", "eliminate.save-document", "Save the document", NULL},
    {"<Control><Shift>a", "eliminate.animate", "Save steps as an animation", NULL},
    {"<Control>z", "eliminate.undo", "Undo", NULL},
    {"<Control><Shift>z <Control>y", "eliminate.redo", "Redo", NULL},

    {"t", "eliminate.pane-table", "Table of fill-ins", "Ranks"},
    {"v", "eliminate.choose-panes", "Choose the panes", NULL},
    {"<Control><Shift>t", "eliminate.save-table", "Save the fill-ins as CSV", NULL},
    {"<Control>c", "eliminate.copy-block", "Copy the block for NumPy", NULL},
    {"<Control><Shift>s", "eliminate.save-block", "Save the block for NumPy", NULL},
    {"k", "eliminate.pin", "Pin this run, or unpin", NULL},
    {"y", "eliminate.study", "Study the ranks", NULL},

    {"<Control>e", "eliminate.choose-problem", "Choose or edit the problem", "Problem"},
    {"p", "eliminate.switch-form", "Switch between the two forms", NULL},
    {"c", "eliminate.compare", "Compare the strategies", NULL},
    {"1", "eliminate.strategy::none", "No compression", NULL},
    {"2", "eliminate.strategy::eager", "Eager", NULL},
    {"3", "eliminate.strategy::deferred", "Deferred", NULL},
    {"4", "eliminate.strategy::batched", "Batched", NULL},
    {0},
};

/* Any other name stands for the stride that the user has chosen. */
static Stride stride_named(GVariant *name, UiPlayer *player)
{
    static const char *const names[] = {"event", "moment", "fill-in", "box", "level", NULL};
    int index;
    bool known = names_parse("stride", g_variant_get_string(name, NULL), names, &index, NULL);
    return known ? (Stride)index : ui_player_stride(player);
}

void controls_run(UiPlayer *player, const char *name, GVariant *parameter)
{
    if (g_str_equal(name, "next")) {
        ui_player_next(player, stride_named(parameter, player));
    } else if (g_str_equal(name, "previous")) {
        ui_player_previous(player, stride_named(parameter, player));
    } else if (g_str_equal(name, "start")) {
        ui_player_seek(player, 0, false);
    } else if (g_str_equal(name, "end")) {
        ui_player_seek(player, G_MAXINT, false);
        ui_player_go_to(player, (Place){.kind = PLACE_END});
    } else if (g_str_equal(name, "play")) {
        ui_player_set_playing(player, !ui_player_is_playing(player));
    } else if (g_str_equal(name, "replay")) {
        ui_player_seek(player, ui_player_step(player), true);
    } else if (g_str_equal(name, "speed")) {
        ui_player_change_speed(player, g_variant_get_int32(parameter));
    } else if (g_str_equal(name, "cycle-stride")) {
        g_object_set(player, "stride", (ui_player_stride(player) + 1U) % (STRIDE_LEVEL + 1U), NULL);
    } else if (g_str_equal(name, "select")) {
        ui_player_select_adjacent(player, g_variant_get_int32(parameter));
    } else if (g_str_equal(name, "deselect")) {
        ui_player_select(player, (Selection){0});
    } else {
        ui_player_change_level(player, g_variant_get_int32(parameter));
    }
}
