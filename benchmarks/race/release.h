/* The section that sets today's solver beside the last release. */
#pragma once

#include "report.h"
#include "settings.h"

void run_release(const Settings *settings, Report *report);
