/* Places in a trace that may have yet to be recorded, and what is looked at there. */
#pragma once

#include "model/base/number.h"
#include "model/eliminate/navigate.h"
#include "model/eliminate/panes.h"
#include "model/eliminate/scene.h"

enum { PLACE_MOST_LEVEL = 59 };

/* A box or a block by the paper's numbers, which mean the same in every trace of a problem. */
typedef struct {
    SelectionKind kind;
    int level;
    int64_t to, from;
} Subject;

/* Nothing, if the tree has no such boxes. */
Selection subject_select(Subject subject, const TraceTree *tree);
Subject subject_of(Selection selection, const TraceTree *tree);

/* "2:3" or "2:3,4", with the level first. */
bool subject_parse(const char *text, Subject *subject, GError **error);
NumberText subject_format(Subject subject);

typedef enum { PLACE_EVENT = 0, PLACE_EXTENDED_MATRIX, PLACE_END, PLACE_STEP, PLACE_POSITION } PlaceKind;

/* The zero value is the start. */
typedef struct {
    PlaceKind kind;
    AifmmEventKind event; /* the first of this kind */
    Subject about;        /* that concerns this, unless it is nothing */
    int step;
    RunPosition position;
} Place;

/* The step, or TRACE_NONE if the trace has not come to it. */
int place_find(Place place, const Trace *trace);

/* The scene's step, as any other run of the problem would have it. */
Place place_of_scene(const Scene *scene);

/* "159", "last", "extended", "merge" or "redirect 2:3,4". A position has no text. */
bool place_parse(const char *text, Place *place, GError **error);
char *place_format(Place place);

/* The scale is 2^power. x and y place the visible part, as fractions of the whole. */
typedef struct {
    double power, x, y;
} Zoom;

/* A place, and how the views look at it. The zero value is the start, with nothing chosen. */
typedef struct {
    Place place;
    Subject selected;
    bool has_level;
    int level;
    Zoom zooms[VIEW_COUNT];
} Outlook;
