/* The figures of a solve, and what it cost. */
#include "draw/solve/solve_view.h"

#include "draw/base/plot.h"
#include "draw/base/text.h"
#include "model/base/names.h"
#include "model/base/number.h"

enum { MOST_FACTS = 11, ROW_HEIGHT = 25, BAR_ROW_HEIGHT = 26, NAME_WIDTH = 84, VALUE_WIDTH = 70 };

typedef struct {
    int count;
    const char *names[MOST_FACTS];
    char *values[MOST_FACTS];
} Facts;

G_GNUC_PRINTF(3, 4) static void add_fact(Facts *facts, const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    facts->names[facts->count] = name;
    facts->values[facts->count++] = g_strdup_vprintf(format, arguments);
    va_end(arguments);
}

static double total_seconds(const Solution *solution)
{
    return solution->assemble_seconds + solution->factor_seconds + solution->solve_seconds;
}

/* To one digit, so that a lower bound stays one. */
static double round_down(double value)
{
    const double unit = pow(10, floor(log10(value)));
    return isfinite(value) ? floor(value / unit) * unit : value;
}

static Facts facts_of(const Solution *solution)
{
    const Problem *problem = solution->problem;
    g_autofree char *method = solve_describe(&solution->settings);
    Facts facts = {0};
    add_fact(&facts, "Unknowns", "%s%s", number_count(problem->n).text,
             problem->scalar == AIFMM_COMPLEX ? ", complex" : "");
    add_fact(&facts, "Method", "%s", method);
    if (solve_knows_its_form(solution))
        add_fact(&facts, "Form", "%s, %s", solve_uses_paper_form(solution) ? "the paper’s" : "fast",
                 strategy_names[problem->options.strategy]);
    if (solution->iterations >= 0)
        add_fact(&facts, "Iterations", "%s", number_count(solution->iterations).text);
    if (solution->settings.method != SOLVE_DENSE) {
        add_fact(&facts, "Tolerance", "%s", number_typeset(solution->tolerance, 2).text);
        add_fact(&facts, "Largest rank", "%s", number_count(solution->max_rank).text);
    }
    add_fact(&facts, "Condition number", "at least %s",
             number_typeset(round_down(solution->condition), 2).text);
    if (solution->has_determinant)
        add_fact(&facts, "log |det A|", "%s", number_typeset(solution->log_abs_det, 10).text);
    if (solution->has_determinant && problem->scalar == AIFMM_COMPLEX)
        add_fact(&facts, "Phase of det A", "%s", number_typeset(solution->det_phase, 6).text);
    else if (solution->has_determinant)
        add_fact(&facts, "Sign of det A", "%s", solution->det_phase == 0 ? "positive" : "negative");
    add_fact(&facts, "Checked on", "%s",
             solution->check == AIFMM_CHECK_FULL ? "every entry" : "a sample of rows");
    return facts;
}

static void draw_result(cairo_t *cr, const Theme *theme, Rect area, const Solution *solution,
                        const char *warned)
{
    Rect headlines = rect_cut_top(&area, 60);
    const bool doubtful = solution->warning || *solution->problem->doubts;
    const Colour verdict = solution->failure ? theme->error : doubtful ? theme->warning : theme->success;
    const char *caption = solution->failure ? "true residual: failed" : doubtful ? warned : "true residual";
    text_draw_headline(cr, theme, rect_cut_left(&headlines, 0.38 * area.width), verdict,
                       number_typeset(solution->residual, 2).text, caption);
    text_draw_headline(cr, theme, rect_cut_left(&headlines, 0.3 * area.width), theme->text,
                       number_typeset_seconds(total_seconds(solution)).text, "time");
    text_draw_headline(cr, theme, headlines, theme->text, number_bytes((double)solution->memory_bytes).text,
                       "memory");

    const Facts facts = facts_of(solution);
    const double height = CLAMP(area.height / facts.count, TEXT_BODY + 3, ROW_HEIGHT);
    for (int i = 0; i < facts.count; i++) {
        if (area.height + 1 >= height)
            text_draw_fact(cr, theme, rect_cut_top(&area, height), facts.names[i], facts.values[i]);
        g_free(facts.values[i]);
    }
}

void solve_result_draw(cairo_t *cr, const Theme *theme, Rect area, void *view)
{
    const Solution *solution = ((const SolveView *)view)->solution;
    if (!solution) {
        text_draw_placeholder(cr, theme, area, "The true residual and the determinant");
        return;
    }
    area = rect_inset(area, 2, 0);
    const Rect title = rect_cut_top(&area, 22);
    text_draw(cr, title.x, rect_centre(title).y,
              (TextStyle){.colour = theme->dim, .size = TEXT_BODY, .max_width = title.width},
              solution->problem->title);
    draw_result(cr, theme, area, solution, "true residual: see above");
}

void solve_result_draw_figure(cairo_t *cr, const Theme *theme, Rect area, void *view)
{
    draw_result(cr, theme, area, ((const SolveView *)view)->solution, "true residual");
}

char *solve_result_caption(void *view)
{
    const Solution *solution = ((const SolveView *)view)->solution;
    if (!solution)
        return NULL;
    g_autofree char *caption = solution_caption(solution);
    g_autofree char *warning = solution_all_warnings(solution);
    return g_strjoin("; ", caption, solution->failure ? solution->failure->message : warning, NULL);
}

void solve_result_write(Csv *csv, void *view)
{
    const Solution *solution = ((const SolveView *)view)->solution;
    const bool compresses = solution->settings.method != SOLVE_DENSE;
    g_autofree char *method = solve_describe(&solution->settings);
    csv_names(csv, "n,method,residual,seconds,memory_bytes,iterations,tolerance,max_rank,condition_at_least,"
                   "log_abs_det,det_phase,check");
    csv_end_row(csv);
    csv_integer(csv, solution->problem->n);
    csv_text(csv, method);
    csv_number(csv, solution->residual);
    csv_number(csv, total_seconds(solution));
    csv_integer(csv, solution->memory_bytes);
    csv_number(csv, solution->iterations >= 0 ? (double)solution->iterations : NAN);
    csv_number(csv, compresses ? solution->tolerance : NAN);
    csv_number(csv, compresses ? (double)solution->max_rank : NAN);
    csv_number(csv, solution->condition);
    csv_number(csv, solution->has_determinant ? solution->log_abs_det : NAN);
    csv_number(csv, solution->has_determinant ? solution->det_phase : NAN);
    csv_text(csv, check_names[solution->check]);
    csv_end_row(csv);
}

static void draw_bar(cairo_t *cr, const Theme *theme, Rect row, const char *name, double fraction,
                     Colour colour, NumberText value)
{
    const double middle = rect_centre(row).y;
    text_draw(cr, row.x, middle, (TextStyle){.colour = theme->dim, .size = TEXT_BODY}, name);
    rect_cut_left(&row, NAME_WIDTH);
    rect_cut_right(&row, VALUE_WIDTH);
    const Rect bar = {row.x, middle - 7, fmax(row.width * fraction, 1), 14};
    shape_fill(cr, rect_snap(bar), colour);
    text_draw(cr, rect_right(bar) + 6, middle, (TextStyle){.colour = theme->text, .size = TEXT_BODY},
              value.text);
}

static void draw_caption(cairo_t *cr, const Theme *theme, Rect *area, const char *text)
{
    const Rect row = rect_cut_top(area, BAR_ROW_HEIGHT);
    text_draw(cr, row.x, rect_centre(row).y,
              (TextStyle){.colour = theme->text, .size = TEXT_BODY, .max_width = row.width}, text);
}

static void draw_times(cairo_t *cr, const Theme *theme, Rect *area, const Solution *solution)
{
    const char *const names[] = {"Assemble", solution->loaded ? "Load" : "Factor", "Solve"};
    const double seconds[] = {solution->assemble_seconds, solution->factor_seconds, solution->solve_seconds};
    g_autofree char *caption =
        g_strdup_printf("Time on %d %s, with OpenBLAS for %s", solution->threads,
                        solution->threads == 1 ? "thread" : "threads", aifmm_blas_core());
    draw_caption(cr, theme, area, caption);
    const double longest = fmax(fmax(seconds[0], seconds[1]), seconds[2]);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (seconds[i] > 0)
            draw_bar(cr, theme, rect_cut_top(area, BAR_ROW_HEIGHT - 2), names[i], seconds[i] / longest,
                     theme->series[0], number_typeset_seconds(seconds[i]));
}

static double dense_bytes(const Problem *problem)
{
    return (double)problem->n * (double)problem->n * problem_parts(problem) * sizeof(double);
}

static void draw_memory(cairo_t *cr, const Theme *theme, Rect *area, const Solution *solution)
{
    const double held = (double)solution->memory_bytes;
    const double dense = dense_bytes(solution->problem);
    const double most = fmax(held, dense);
    draw_caption(cr, theme, area, "Memory, beside that of the dense matrix");
    draw_bar(cr, theme, rect_cut_top(area, BAR_ROW_HEIGHT - 2), "This solve", held / most, theme->series[0],
             number_bytes(held));
    draw_bar(cr, theme, rect_cut_top(area, BAR_ROW_HEIGHT - 2), "Dense", dense / most,
             colour_fade(theme->dim, 0.5), number_bytes(dense));
}

static void draw_convergence(cairo_t *cr, const Theme *theme, Rect area, const GArray *history)
{
    Plot plot = {.x = {.label = "iteration", .unit = UNIT_COUNT}, .y = {.label = "residual", .log = true}};
    const Series series = {.y = &g_array_index(history, double, 0),
                           .count = history->len,
                           .colour = theme->series[0],
                           .marker = history->len < 50 ? MARKER_CIRCLE : MARKER_NONE};
    plot_include(&plot, &series);
    axis_include(&plot.x, 0);
    axis_include(&plot.y, 1);
    plot_begin(&plot, cr, theme, area);
    plot_series(&plot, &series);
    plot_end(&plot);
}

void solve_cost_draw(cairo_t *cr, const Theme *theme, Rect area, void *view)
{
    const Solution *solution = ((const SolveView *)view)->solution;
    if (!solution) {
        text_draw_placeholder(cr, theme, area, "Time and memory");
        return;
    }
    area = rect_inset(area, 2, 0);
    draw_times(cr, theme, &area, solution);
    rect_cut_top(&area, 8);
    if (solution->history->len > 0)
        draw_convergence(cr, theme, area, solution->history);
    else
        draw_memory(cr, theme, &area, solution);
}

static void write_cost(Csv *csv, const char *quantity, double iteration, double value)
{
    csv_text(csv, quantity);
    csv_numbers(csv, 2, (double[]){iteration, value});
    csv_end_row(csv);
}

void solve_cost_write(Csv *csv, void *view)
{
    const Solution *solution = ((const SolveView *)view)->solution;
    csv_header(csv, "quantity,iteration,value");
    write_cost(csv, "threads", NAN, solution->threads);
    write_cost(csv, "assemble_seconds", NAN, solution->assemble_seconds);
    write_cost(csv, solution->loaded ? "load_seconds" : "factor_seconds", NAN, solution->factor_seconds);
    write_cost(csv, "solve_seconds", NAN, solution->solve_seconds);
    write_cost(csv, "memory_bytes", NAN, (double)solution->memory_bytes);
    write_cost(csv, "dense_bytes", NAN, dense_bytes(solution->problem));
    for (guint i = 0; i < solution->history->len; i++)
        write_cost(csv, "residual", i + 1, g_array_index(solution->history, double, i));
}
