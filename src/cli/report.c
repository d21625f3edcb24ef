/* Summaries for people, and JSON for programs. */
#include "cli/cli.h"
#include "model/base/names.h"
#include "model/base/number.h"

#include <math.h>
#include <stdio.h>

void cli_print_fact(FILE *stream, const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *value = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = cli_printable(value);
    fprintf(stream, "%-12s%s\n", name, printable);
}

void cli_print_accuracy(FILE *stream, const CliReport *report)
{
    if (report->iterations >= 0)
        cli_print_fact(stream, "iterations", "%s", number_count(report->iterations).text);
    cli_print_fact(stream, "residual", "%s (tolerance %s)", number_rounded(report->residual, 2).text,
                   number_rounded(report->tolerance, 3).text);
    cli_print_fact(stream, "check", "%s", check_names[report->check]);
}

void cli_print_costs(FILE *stream, const CliReport *report)
{
    cli_print_fact(stream, "memory", "%s", number_bytes((double)report->memory_bytes).text);
    cli_print_fact(stream, "time", "assemble %s, %s %s, solve %s (%d thread%s, %s)",
                   number_seconds(report->assemble_seconds).text, report->loaded ? "load" : "factor",
                   number_seconds(report->factor_seconds).text, number_seconds(report->solve_seconds).text,
                   report->threads, report->threads == 1 ? "" : "s", aifmm_blas_core());
}

void cli_json_set_number(JsonObject *object, const char *name, double value)
{
    if (isfinite(value))
        json_object_set_double_member(object, name, value);
    else
        json_object_set_null_member(object, name);
}

JsonObject *cli_report_json(const CliReport *report)
{
    JsonObject *seconds = json_object_new();
    cli_json_set_number(seconds, "assemble", report->assemble_seconds);
    cli_json_set_number(seconds, "factor", report->factor_seconds);
    cli_json_set_number(seconds, "solve", report->solve_seconds);

    JsonObject *object = json_object_new();
    json_object_set_int_member(object, "n", report->n);
    json_object_set_string_member(object, "method", report->method);
    cli_json_set_number(object, "tolerance", report->tolerance);
    json_object_set_int_member(object, "threads", report->threads);
    json_object_set_string_member(object, "blas_core", aifmm_blas_core());
    json_object_set_int_member(object, "max_rank", report->max_rank);
    json_object_set_int_member(object, "memory_bytes", report->memory_bytes);
    cli_json_set_number(object, "residual", report->residual);
    json_object_set_string_member(object, "check", check_names[report->check]);
    json_object_set_object_member(object, "seconds", seconds);
    if (report->iterations >= 0)
        json_object_set_int_member(object, "iterations", report->iterations);
    return object;
}

/* json-glib 1.6 writes the number 1e-10 as "1e-10.0", which no other parser reads. */
static void print_node(JsonNode *node)
{
    if (JSON_NODE_HOLDS_OBJECT(node)) {
        JsonObject *object = json_node_get_object(node);
        g_autoptr(GList) names = json_object_get_members(object);
        putchar('{');
        for (const GList *name = names; name; name = name->next) {
            printf("%s\"%s\":", name->prev ? "," : "", (const char *)name->data);
            print_node(json_object_get_member(object, name->data));
        }
        putchar('}');
    } else if (JSON_NODE_HOLDS_ARRAY(node)) {
        JsonArray *array = json_node_get_array(node);
        putchar('[');
        for (guint i = 0; i < json_array_get_length(array); i++) {
            fputs(i > 0 ? "," : "", stdout);
            print_node(json_array_get_element(array, i));
        }
        putchar(']');
    } else if (json_node_get_value_type(node) == G_TYPE_DOUBLE) {
        const double value = json_node_get_double(node);
        fputs(isfinite(value) ? number_exact(value).text : "null", stdout);
    } else {
        g_autofree char *text = json_to_string(node, false);
        g_autofree char *printable = cli_printable(text);
        fputs(printable, stdout);
    }
}

void cli_json_print(JsonObject *object)
{
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    cli_progress_clear();
    print_node(node);
    putchar('\n');
}
