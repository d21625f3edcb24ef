#pragma once

#include "core/matrix/metered.h"
#include "core/stepper/agenda.h"
#include "core/stepper/spectrum.h"

struct AifmmStepper {
    AifmmOptions options;
    Form *form;
    Agenda agenda;
    int level;        /* under elimination; −1 before the first and after the last */
    int64_t next_box; /* of that level */
    AifmmEvent event;
    double clock; /* when the solver's time for the next event began, moved on by any time spent watching */
    AifmmStatus failure;

    /* The rest is for a watcher alone. */
    AifmmSolver *solver;
    bool measures;      /* spectra and what is dropped */
    bool between_turns; /* the agenda is new, and nothing of the last box is pending */
    bool forked;
    const AifmmMatrix *matrix; /* the caller's */
    Metered metered;
    ScaledMatrix scaled;
    Block b; /* it and the unknowns are those of the scaled system */
    Block unknowns;
    Block solution;
    Spectrum spectrum;
    double added_norm;
    Block shown;           /* what a watcher was given last */
    AifmmBlock mirror_was; /* a symmetric pair is stored once, but its two directions are reported in turn */
};

/* Refills an agenda that is done. It stays done after the last substitution. */
AifmmStatus stepper_plan(AifmmStepper *stepper);
