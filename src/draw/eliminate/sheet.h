/* The views as pictures to save. */
#pragma once

#include "draw/base/picture.h"
#include "draw/eliminate/views.h"

/* The size that the sheet of all views is laid out for. */
enum { SHEET_WIDTH = 1366, SHEET_HEIGHT = 768 };

typedef struct {
    const ViewState *state;
    PaneList views; /* arranged as in the window */
} Sheet;

/* With titles, the legend and the step's sentence, at a size that suits the sheet, which must outlive it. */
Picture sheet_picture(Sheet *sheet, const Theme *theme);
