#include "model/compare/results.h"

#include "model/base/number.h"

#include <math.h>
#include <string.h>

Run *run_new(int64_t n, int contender)
{
    Run *run = g_new(Run, 1);
    *run = (Run){.n = n, .contender = contender, .history = g_array_new(false, false, sizeof(double))};
    for (int metric = 0; metric < METRIC_COUNT; metric++)
        run->values[metric] = NAN;
    return run;
}

void run_free(Run *run)
{
    g_array_unref(run->history);
    g_free(run->note);
    g_free(run);
}

Run *run_copy(const Run *run)
{
    Run *copy = g_memdup2(run, sizeof *run);
    copy->note = g_strdup(run->note);
    copy->history = g_array_copy(run->history);
    return copy;
}

Results *results_new(const Plan *plan)
{
    Results *results = g_new(Results, 1);
    *results = (Results){*plan, g_ptr_array_new_with_free_func((GDestroyNotify)run_free)};
    if (plan->problem)
        problem_ref(plan->problem);
    return results;
}

void results_free(Results *results)
{
    g_clear_pointer(&results->plan.problem, problem_unref);
    g_ptr_array_unref(results->runs);
    g_free(results);
}

static bool comes_before(const Run *a, const Run *b)
{
    return a->n != b->n ? a->n < b->n : a->contender < b->contender;
}

void results_add(Results *results, Run *run)
{
    unsigned place = results->runs->len;
    while (place > 0 && comes_before(run, results->runs->pdata[place - 1]))
        place--;
    g_ptr_array_insert(results->runs, (int)place, run);
}

static bool differ_only_in_sizes(const Plan *a, const Plan *b)
{
    return a->experiment == b->experiment && a->form == b->form && a->strategy == b->strategy &&
           a->threads == b->threads && a->product == b->product && a->product_given == b->product_given &&
           a->problem == b->problem;
}

Results *results_carry_over(const Results *earlier, const Plan *plan)
{
    Results *results = results_new(plan);
    for (unsigned i = 0; i < earlier->runs->len && differ_only_in_sizes(&earlier->plan, plan); i++) {
        const Run *run = earlier->runs->pdata[i];
        for (int size = 0; size < plan->size_count; size++)
            if (plan->sizes[size] == run->n)
                results_add(results, run_copy(run));
    }
    return results;
}

int results_missing(const Results *results)
{
    return results->plan.size_count * experiment_contender_count(results->plan.experiment) -
           (int)results->runs->len;
}

char *results_shortfall(const Results *results)
{
    const int ended = (int)results->runs->len, missing = results_missing(results);
    if (ended == 0 || missing == 0)
        return NULL;
    return g_strdup_printf("The curves are incomplete: %d of %d runs.", ended, ended + missing);
}

const Run *results_find(const Results *results, int64_t n, int contender)
{
    for (unsigned i = 0; i < results->runs->len; i++) {
        const Run *run = results->runs->pdata[i];
        if (run->n == n && run->contender == contender)
            return run;
    }
    return NULL;
}

double results_value(const Results *results, int64_t n, int contender, Metric metric)
{
    const Run *run = results_find(results, n, contender);
    return run ? run->values[metric] : NAN;
}

int64_t results_latest_size(const Results *results)
{
    const int last = experiment_contender_count(results->plan.experiment) - 1;
    for (int i = results->plan.size_count - 1; i > 0; i--) {
        const int64_t n = results->plan.sizes[i];
        if (results_find(results, n, last) && results_find(results, n, 0)->outcome != RUN_SKIPPED)
            return n;
    }
    return results->runs->len > 0 ? results->plan.sizes[0] : 0;
}

double results_growth(const Results *results, int contender, Metric metric)
{
    double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (unsigned i = 0; i < results->runs->len; i++) {
        const Run *run = results->runs->pdata[i];
        if (run->contender != contender || run->outcome != RUN_DONE || !(run->values[metric] > 0))
            continue;
        const double x = log((double)run->n);
        const double y = log(run->values[metric]);
        count++;
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    return count < 2 ? NAN : (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
}

double published_value(const Published *row, Metric metric)
{
    const double values[METRIC_COUNT] = {[METRIC_ASSEMBLE] = row->assemble,
                                         [METRIC_FACTOR] = row->factor,
                                         [METRIC_SOLVE] = row->solve,
                                         [METRIC_ERROR] = row->error};
    return values[metric] > 0 ? values[metric] : NAN;
}

double run_total_seconds(const Run *run, double count)
{
    /* fmax turns a phase that the method does not have, and so left NaN, into 0. */
    return run->product_seconds + fmax(run->values[METRIC_ASSEMBLE], 0) + fmax(run->values[METRIC_FACTOR], 0) +
           count * run->values[METRIC_SOLVE];
}

int64_t run_break_even(const Run *direct, const Run *iterative)
{
    const double extra_setup = run_total_seconds(direct, 0) - run_total_seconds(iterative, 0);
    const double saved_per_solve = iterative->values[METRIC_SOLVE] - direct->values[METRIC_SOLVE];
    if (!(saved_per_solve > 0))
        return 0;
    return (int64_t)fmin(fmax(floor(extra_setup / saved_per_solve) + 1, 1), 1e15);
}

const Run *results_plain_gmres(const Results *results, int64_t n)
{
    const Contender *contenders = results->plan.experiment->contenders;
    for (int i = 0; contenders[i].name; i++)
        if (contenders[i].iterates && !contenders[i].factors)
            return results_find(results, n, i);
    return NULL;
}

/* GMRES is the subject, so that no method seems to be set against another. */
static void append_winner(GString *text, const char *label, int64_t count)
{
    if (text->len > 0)
        g_string_append_printf(text, ", and by %s from %s on", label, number_count(count).text);
    else if (count == 1)
        g_string_append_printf(text, "GMRES is beaten by %s from the first right-hand side on", label);
    else
        g_string_append_printf(text, "GMRES is beaten by %s from %s right-hand sides on", label,
                               number_count(count).text);
}

char *results_verdict(const Results *results, int64_t n)
{
    const Run *gmres = results_plain_gmres(results, n);
    if (!gmres || gmres->outcome == RUN_SKIPPED)
        return NULL;
    if (gmres->outcome == RUN_FAILED)
        return g_strdup_printf("At N = %s, GMRES without a preconditioner fails.", number_count(n).text);

    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) losers = g_string_new(NULL);
    const Contender *contenders = results->plan.experiment->contenders;
    for (int i = 0; contenders[i].name; i++) {
        const Run *run = results_find(results, n, i);
        if (!run || run == gmres || run->outcome != RUN_DONE)
            continue;
        const int64_t count = run_break_even(run, gmres);
        if (count == 0)
            g_string_append_printf(losers, "; %s solves no faster than GMRES", contenders[i].label);
        else
            append_winner(text, contenders[i].label, count);
    }
    g_string_append(text, losers->str + (text->len == 0 && losers->len > 0 ? strlen("; ") : 0));
    return text->len > 0 ? g_strdup_printf("At N = %s, %s.", number_count(n).text, text->str) : NULL;
}
