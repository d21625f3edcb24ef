/* Makes a pane solve the player's problem at full speed, and show what the solution means. */
#pragma once

#include "ui/eliminate/player.h"
#include "ui/widgets/pane.h"

void problem_pane_attach(UiPane *pane, UiPlayer *player);
