#include "model/compare/experiment.h"

#include "model/base/number.h"

/* A curve needs this many. */
enum { FEWEST_SIZES = 3 };

int experiment_contender_count(const Experiment *experiment)
{
    int count = 0;
    while (experiment->contenders[count].name)
        count++;
    return count;
}

static int count_up_to(const int64_t *sizes, int64_t max_n)
{
    int count = 0;
    while (count < EXPERIMENT_MAX_SIZES && sizes[count] > 0 && sizes[count] <= max_n)
        count++;
    return count;
}

bool plan_for_paper(Plan *plan, const Experiment *experiment, int64_t max_n, GError **error)
{
    *plan = (Plan){.experiment = experiment};
    max_n = max_n > 0 ? max_n : experiment->default_max_n;
    const int large = count_up_to(experiment->sizes, max_n);
    const int small = count_up_to(experiment->small_sizes, max_n);
    for (int i = MAX(0, small + large - FEWEST_SIZES); i < small; i++)
        plan->sizes[plan->size_count++] = experiment->small_sizes[i];
    for (int i = 0; i < large; i++)
        plan->sizes[plan->size_count++] = experiment->sizes[i];
    if (plan->size_count > 0)
        return true;
    const int64_t smallest = experiment->small_sizes[0] > 0 ? experiment->small_sizes[0] : experiment->sizes[0];
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--max-n is too small: experiment %d starts at N = %s",
                      experiment->number, number_count(smallest).text);
}

bool experiment_iterates(const Experiment *experiment)
{
    for (const Contender *contender = experiment->contenders; contender->name; contender++)
        if (contender->iterates)
            return true;
    return false;
}

int plan_threads(const Plan *plan)
{
    return plan->threads > 0 ? plan->threads : default_thread_count();
}

bool contender_has(const Contender *contender, Metric metric)
{
    return metric == METRIC_FACTOR ? contender->factors != FACTORING_NONE
                                   : metric != METRIC_ITERATIONS || contender->iterates;
}
