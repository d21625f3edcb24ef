/* Makes a pane show the points of the player's problem, for the user to place, drag and remove. */
#pragma once

#include "ui/eliminate/player.h"
#include "ui/widgets/pane.h"

/* It gets x and y of each point after any change. `begins` is false while one drag goes on. */
typedef void (*PointsFunc)(void *data, int count, const double *points, bool begins);

void points_pane_attach(UiPane *pane, UiPlayer *player, PointsFunc edited, void *data);
