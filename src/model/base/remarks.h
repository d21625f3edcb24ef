/* Lists of notes and warnings for the user. */
#pragma once

#include <glib.h>

void remark(GStrvBuilder *remarks, const char *format, ...) G_GNUC_PRINTF(2, 3);
