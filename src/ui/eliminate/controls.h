/* The keys of the Eliminate page, and those of its actions that only work the player. */
#pragma once

#include "ui/eliminate/player.h"
#include "ui/page.h"

extern const UiShortcut eliminate_shortcuts[];

void controls_run(UiPlayer *player, const char *name, GVariant *parameter);
