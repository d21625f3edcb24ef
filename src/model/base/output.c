#include "model/base/output.h"

#include "model/base/interrupt.h"
#include "model/base/number.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct Output {
    char *name; /* for messages */
    Replacement file;
    FILE *stream; /* the file's, or stdout */
    int failure;  /* errno of the first failed write */
};

bool output_is_stdout(const char *path)
{
    return path && (g_str_equal(path, "-") || path_descriptor(path) == STDOUT_FILENO);
}

Output *output_open(const char *path, GError **error)
{
    g_autoptr(Output) output = g_new0(Output, 1);
    const bool is_stdout = output_is_stdout(path);
    output->name = is_stdout ? g_strdup("standard output") : g_filename_display_name(path);
    if (!is_stdout && !replacement_open(&output->file, path)) {
        const int cause = errno;
        g_set_error(error, MODEL_ERROR, cause == ENOSPC ? MODEL_ERROR_IO : MODEL_ERROR_INPUT,
                    "cannot write %s: %s", output->name, g_strerror(cause));
        return NULL;
    }
    output->stream = is_stdout ? stdout : output->file.stream;
    return g_steal_pointer(&output);
}

bool output_check(const char *path, GError **error)
{
    /* Opening a pipe and closing it again would send its reader away. */
    struct stat status;
    if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
        return true;
    g_autoptr(Output) output = output_open(path, error);
    return output != NULL;
}

static bool is_same(const struct stat *a, const struct stat *b)
{
    return S_ISREG(a->st_mode) && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool output_same_file(const char *first, const char *second)
{
    struct stat a, b;
    if (!first || !second || (output_is_stdout(first) && output_is_stdout(second)))
        return false;
    const bool exists = (g_str_equal(first, "-") ? fstat(STDOUT_FILENO, &a) : stat(first, &a)) == 0;
    if (g_str_equal(second, "-"))
        return exists && ((fstat(STDIN_FILENO, &b) == 0 && is_same(&a, &b)) ||
                          (fstat(STDOUT_FILENO, &b) == 0 && is_same(&a, &b)));
    if (exists && stat(second, &b) == 0)
        return is_same(&a, &b);
    g_autofree char *first_path = g_canonicalize_filename(first, NULL);
    g_autofree char *second_path = g_canonicalize_filename(second, NULL);
    return g_str_equal(first_path, second_path);
}

static bool is_going(const Output *output)
{
    return output->failure == 0 && !interrupt_stops_writing();
}

static void note(Output *output, bool succeeded)
{
    if (!succeeded && output->failure == 0)
        output->failure = errno != 0 ? errno : EIO;
}

void output_bytes(Output *output, const void *bytes, size_t size)
{
    if (is_going(output))
        note(output, fwrite(bytes, 1, size, output->stream) == size);
}

void output_text(Output *output, const char *text)
{
    output_bytes(output, text, strlen(text));
}

void output_printf(Output *output, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (is_going(output))
        note(output, vfprintf(output->stream, format, arguments) >= 0);
    va_end(arguments);
}

void output_numbers(Output *output, int count, const double *values)
{
    for (int i = 0; i < count && is_going(output); i++) {
        output_text(output, number_exact(values[i]).text);
        output_text(output, i + 1 < count ? "," : "\n");
    }
}

void output_cell(Output *output, const char *text)
{
    const bool formula = *text != '\0' && strchr("=+-@\t\r", *text);
    if (!formula && !strpbrk(text, ",;\"\r\n")) {
        output_text(output, text);
        return;
    }
    g_autoptr(GString) quoted = g_string_new(text);
    g_string_replace(quoted, "\"", "\"\"", 0);
    output_printf(output, "\"%s%s\"", formula ? "'" : "", quoted->str);
}

void output_solver(Output *output, const AifmmSolver *solver)
{
    if (is_going(output))
        note(output, solver_write(solver, output->stream));
}

bool output_commit(Output *output, GError **error)
{
    if (interrupt_stops_writing())
        return model_fail_cancelled(error);
    if (output->failure == 0)
        note(output, output->file.stream ? replacement_commit(&output->file) : fflush(stdout) == 0);
    return output->failure == 0 ||
           MODEL_FAIL(error, MODEL_ERROR_IO, "cannot write %s: %s", output->name, g_strerror(output->failure));
}

void output_free(Output *output)
{
    if (!output)
        return;
    replacement_close(&output->file);
    g_free(output->name);
    g_free(output);
}
