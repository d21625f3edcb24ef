/* Makes a pane show two clusters that the user drags, and their singular values. */
#pragma once

#include "model/lesson/clusters.h"
#include "ui/eliminate/player.h"
#include "ui/widgets/pane.h"

/* The player gives the tolerance. */
void clusters_pane_attach(UiPane *pane, UiPlayer *player);

void clusters_pane_set(UiPane *pane, ClusterCentres centres);
ClusterCentres clusters_pane_get(UiPane *pane);
