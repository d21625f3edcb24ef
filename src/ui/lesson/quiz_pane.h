/* Makes a pane ask which fill-ins the player's next elimination will make. */
#pragma once

#include "ui/eliminate/player.h"
#include "ui/widgets/pane.h"

void quiz_pane_attach(UiPane *pane, UiPlayer *player);
