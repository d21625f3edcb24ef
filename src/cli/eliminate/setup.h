/* What trace, render and export do first. */
#pragma once

#include "cli/cli.h"

/* Reads the command's own options and PROBLEM, with the explorer's strategy and leaf size as defaults. */
ProblemSpec *setup_parse(const CliCommand *command, const GOptionEntry *entries, int argc, char **argv,
                         GError **error);

/* Checks that the option was given, and names a file that can be written and is not an input. */
bool setup_check_output(const char *option, const char *path, const ProblemSpec *spec, GError **error);
