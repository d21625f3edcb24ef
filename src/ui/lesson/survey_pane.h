/* Makes a pane measure the player's problem. It does so only while it is on the screen, and the player is idle.
 */
#pragma once

#include "model/lesson/survey.h"
#include "ui/eliminate/player.h"
#include "ui/widgets/pane.h"

void survey_pane_attach(UiPane *pane, SurveyKind kind, UiPlayer *player, void (*completed)(void *data),
                        void *data);

/* NULL unless it is complete, and of the problem that the player shows. */
const Survey *survey_pane_result(UiPane *pane);
