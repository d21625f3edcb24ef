/* The ready-made problems of data/presets.ini. They last as long as the program. */
#pragma once

#include "model/problem/spec.h"

typedef struct {
    const char *id;
    const char *page;
    const char *name;
    const char *summary;
    const ProblemSpec *spec;
} Preset;

/* Ended by one without an id. */
const Preset *presets_all(void);

/* NULL if there is none. */
const Preset *preset_find(const char *id);

/* Whether the spec asks for the preset's matrix, tolerance and tree, under whatever strategy. */
bool preset_matches(const Preset *preset, const ProblemSpec *spec);
