/* Asks for a run of steps and a file, and saves the views that the bench shows as an animation. */
#pragma once

#include "ui/eliminate/bench.h"

#include <adwaita.h>

#define UI_TYPE_ANIMATION_DIALOG ui_animation_dialog_get_type()
G_DECLARE_FINAL_TYPE(UiAnimationDialog, ui_animation_dialog, UI, ANIMATION_DIALOG, AdwWindow)

void ui_animation_dialog_open(UiBench *bench);
