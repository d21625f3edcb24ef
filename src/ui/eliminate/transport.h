/* The bar under the views: what just happened, the buttons that step and play, and the timeline. */
#pragma once

#include "ui/eliminate/player.h"

#include <adwaita.h>

#define UI_TYPE_TRANSPORT ui_transport_get_type()
G_DECLARE_FINAL_TYPE(UiTransport, ui_transport, UI, TRANSPORT, AdwBin)

void ui_transport_attach(UiTransport *transport, UiPlayer *player);

void ui_transport_ask_for_step(UiTransport *transport);

/* Without them, only the sentence stays. */
void ui_transport_show_controls(UiTransport *transport, bool shown);
