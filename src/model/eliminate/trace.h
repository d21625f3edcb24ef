/* A factorization as a list of events. One thread records it while any others read: an event never changes
 * once trace_length() counts it. */
#pragma once

#include "core/aifmm.h"
#include "model/eliminate/replay.h"
#include "model/problem/problem.h"

#include <gio/gio.h>

/* Stands for a step or a box that does not exist. */
enum { TRACE_NONE = -1 };

/* The boxes above it are all neighbours, and have no bases. */
enum { TRACE_FIRST_FAR_LEVEL = 2 };

/* Where the solver's time goes. */
typedef enum { WORK_ASSEMBLE = 0, WORK_ELIMINATE, WORK_COMPRESS, WORK_SOLVE } Work;
enum { WORK_COUNT = WORK_SOLVE + 1 };

/* An AifmmEvent, with what it takes to undo it. Boxes go by their index within the level. */
typedef struct {
    AifmmEventKind event;
    AifmmBlockKind kind;
    int level;
    int box, size, rank;
    int relative_rank; /* of a compressed fill-in, whose `rank` is that at the solver's threshold */
    int to, from;
    int to_rank, from_rank;               /* the bases after the event; `to_rank` also stands for `box` */
    int to_rank_before, from_rank_before; /* and before it */
    int previous;                         /* the step of the last event of the block (to, from) */
    int link;                             /* the block's place among the scene's links of `to` */
    bool far;
    bool mirror; /* the event before did the same to (from, to) */
    bool was_direct, was_redirected;
    float discarded;
    float added;                /* the norm of an update to a far fill-in; 0 for any other block */
    float seconds[WORK_COUNT];  /* of the solver, since the start */
    float numbers_held;         /* by the solver */
    float numbers_uncompressed; /* that AIFMM_STRATEGY_NONE would hold by now; 0 if unknown */
    StepKept kept;
} TraceEvent;

typedef struct {
    int count;
    const int *items;
} TraceList;

typedef struct {
    int64_t number; /* the paper's */
    int parent, first_child, child_count;
    double centre[3];
    TraceList points, neighbours, interactions;
    TraceList skeleton; /* to be read only after the box's AIFMM_EVENT_BASIS */
    bool passive;       /* it only passes its points on */
    int first_rank; /* the skeleton's basis made orthonormal; only once the elimination has entered the level */
} TraceBox;

typedef struct {
    int count;
    double width; /* of a box */
    TraceBox *boxes;
} TraceLevel;

typedef struct {
    int n, dimension;
    const double *points;
    int depth; /* the deepest level */
    TraceLevel *levels;
} TraceTree;

typedef enum { TRACE_RECORDING = 0, TRACE_COMPLETE, TRACE_FAILED, TRACE_CANCELLED } TraceState;

typedef struct Trace Trace;

/* Keeps a reference to the problem. Of the options, the tolerance, leaf size, form and strategy count. */
Trace *trace_new(Problem *problem, const AifmmOptions *options);
Trace *trace_ref(Trace *trace);
void trace_unref(Trace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trace, trace_unref)

/* Makes the recording leave behind what a quick look at any block needs. Call it first. */
void trace_prepare_for_looks(Trace *trace);

/* Records every event on the calling thread, which may be a worker. Call it once. After a failure or a
 * cancellation, the events up to there stay readable. */
bool trace_record(Trace *trace, Watch watch, GError **error);

/* The rest may be called from any thread at any time. */

TraceState trace_state(const Trace *trace);
int trace_length(const Trace *trace);

/* For 0 ≤ step < trace_length(). */
const TraceEvent *trace_event(const Trace *trace, int step);

/* NULL until the first event. */
const TraceTree *trace_tree(const Trace *trace);

const Problem *trace_problem(const Trace *trace);
const AifmmOptions *trace_options(const Trace *trace);

static inline bool trace_is_papers(const Trace *trace)
{
    return trace_options(trace)->form == AIFMM_FORM_PAPER;
}

/* What the form calls a basis before any fill-in: "NNCA" or "skeleton". */
const char *trace_first_basis_name(AifmmForm form);

/* The problem, the tolerance, the form and the strategy in one line, for g_free. */
char *trace_caption(const Trace *trace);

Replay *trace_replay(const Trace *trace);

/* Singular values below it are dropped; in the paper's form, beside a basis of size 1. Known from the first
 * event on. */
double trace_threshold(const Trace *trace);

/* The memory of so many of the matrix's numbers. */
double trace_bytes(const Trace *trace, double numbers);

/* The n numbers of x, and ‖A x − b‖ / ‖b‖ from true entries. NULL and NaN until the trace is complete. */
const double *trace_solution(const Trace *trace);
double trace_residual(const Trace *trace);

/* The figures by which strategies differ, over the events so far. */
typedef struct {
    int far_fill_ins; /* new blocks between well-separated boxes, not counting additions to M2L */
    int compressions;
    int max_rank;
    double seconds;
    double peak_bytes;
    int worst_basis_step; /* of the basis that misses most of its far field; TRACE_NONE if none misses any */
} TraceTotals;

TraceTotals trace_totals(const Trace *trace);

/* "P2P", …; "fill-in", … */
const char *trace_kind_name(AifmmBlockKind kind);
const char *trace_event_name(AifmmEventKind event);

/* The solver's time up to the event's end. */
double trace_event_seconds(const TraceEvent *event);

/* Whether the event brings a block between well-separated boxes into being. */
bool trace_event_creates_far(const TraceEvent *event);

/* Whether it is the last AIFMM_EVENT_BASIS, with which the elimination enters the deepest level. */
bool trace_event_ends_bases(const TraceTree *tree, const TraceEvent *event);

/* Whether the event puts new bases in place. The paper's form finds them one event earlier. */
bool trace_event_changes_bases(const Trace *trace, const TraceEvent *event);

/* Whether the trace is complete, with a residual that deserves a warning. */
bool trace_is_inaccurate(const Trace *trace);

/* The first box of the level with at least that number, or the count. */
int trace_level_find(const TraceLevel *level, int64_t number);

/* Whether an ascending list has the item. */
bool trace_list_has(TraceList list, int item);
