/* What the pictures of a fit show. */
#pragma once

#include "draw/base/picture.h"
#include "draw/base/viewport.h"
#include "model/fit/map.h"

typedef enum {
    FIT_PANEL_MAP = 0,   /* the predictions; on a line, with the data and a band */
    FIT_PANEL_DEVIATION, /* their standard deviations */
    FIT_PANEL_DATA,      /* the measurements */
    FIT_PANEL_WITHHELD,  /* predicted against withheld values */
    FIT_PANEL_MODEL,     /* a table of figures */
    FIT_PANEL_COUNT,
} FitPanel;

/* What is shown. The caller owns what it points to. */
typedef struct {
    Fit *fit;           /* NULL shows what is to come */
    FitMap *map;        /* on a grid; NULL while it is awaited */
    FitMap *prediction; /* at the user's own sites; may be NULL */
    Viewport viewport;  /* of the first three panels */
} FitView;
