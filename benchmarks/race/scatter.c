/* A scattering problem is no part of the library, so a build's command solves it. */
#include "trial.h"

#include <json-glib/json-glib.h>

bool scatter_by_command(const Trial *trial, Outcome *outcome, GError **error)
{
    g_autofree char *path = g_build_filename(trial->build, "src", "cli", "aifmm", NULL);
    g_autofree char *program = g_shell_quote(path), *output = NULL;
    char tolerance[G_ASCII_DTOSTR_BUF_SIZE];
    g_autofree char *line =
        g_strdup_printf("%s scatter --json --method aifmm --threads %d --tol %s %s", program, trial->threads,
                        g_ascii_dtostr(tolerance, sizeof tolerance, trial->tolerance), trial->options);
    int status = 0;
    if (!g_spawn_command_line_sync(line, &output, NULL, &status, error) ||
        !g_spawn_check_wait_status(status, error))
        return false;
    g_autoptr(JsonNode) root = json_from_string(output, error);
    if (!root)
        return false;
    JsonObject *summary = json_node_get_object(root),
               *seconds = json_object_get_object_member(summary, "seconds");
    outcome->n = json_object_get_int_member(summary, "n");
    outcome->max_rank = json_object_get_int_member(summary, "max_rank");
    outcome->kept_bytes = json_object_get_int_member(summary, "memory_bytes");
    outcome->residual = json_object_get_double_member(summary, "residual");
    outcome->assemble_seconds = json_object_get_double_member(seconds, "assemble");
    outcome->factor_seconds = json_object_get_double_member(seconds, "factor");
    outcome->solve_seconds = json_object_get_double_member(seconds, "solve");
    return true;
}
