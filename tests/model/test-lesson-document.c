/* Documents as text, and what the window keeps between runs. */
#include "support/scratch.h"

#include "model/lesson/desk.h"
#include "model/problem/presets.h"

#include <glib/gstdio.h>
#include <unistd.h>

static Document *parse(const char *text, size_t size, GError **error)
{
    g_autoptr(GBytes) bytes = g_bytes_new(text, size);
    return document_parse(bytes, scratch_path("a.lesson"), error);
}

static Document *there_and_back(const Document *document)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = document_format(document, scratch_path("a.lesson"), &error);
    g_assert_no_error(error);
    Document *read = parse(text, strlen(text), &error);
    g_assert_no_error(error);
    g_autofree char *again = document_format(read, scratch_path("a.lesson"), NULL);
    g_assert_cmpstr(again, ==, text);
    return read;
}

/* Every key of version 1. Later releases must read it the same. */
static void test_version_1_opens(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Document) stored =
        document_load(g_test_get_filename(G_TEST_DIST, "model", "version-1.lesson", NULL), &error);
    g_assert_no_error(error);
    g_autoptr(Document) document = there_and_back(stored);
    g_assert_cmpstr(document->title, ==, "Week 3");
    g_assert_cmpstr(document->comments, ==, "# For the Tuesday class\n");
    g_assert_cmpint(document->start->outlook.place.kind, ==, PLACE_END);
    g_assert_cmpint(document_length(document), ==, 3);

    const Moment *first = document_moment(document, 0), *second = document_moment(document, 1),
                 *third = document_moment(document, 2);
    g_assert_cmpstr(first->note, ==, "Rank {rank} = r.\n\n[not a section]");
    g_assert_true(first->outlook.place.kind == PLACE_STEP && first->outlook.place.step == 57 &&
                  first->outlook.has_level);
    g_assert_true(first->outlook.selected.kind == SELECTION_BLOCK && first->outlook.selected.to == 3 &&
                  first->outlook.selected.from == 4);
    g_assert_true(first->outlook.zooms[VIEW_MATRIX].power == 1.5 &&
                  first->outlook.zooms[VIEW_MATRIX].x == 0.25);
    g_assert_true(first->spec->form == AIFMM_FORM_PAPER && first->spec->strategy == AIFMM_STRATEGY_EAGER &&
                  first->spec->n == 576);
    g_assert_true(first->panes.count == 2 && first->panes.items[0] == VIEW_MATRIX);
    g_assert_true(g_str_equal(second->chapter, "Ranks") && second->spec->n == 576 &&
                  second->spec->strategy == AIFMM_STRATEGY_DEFERRED);
    g_assert_true(second->outlook.place.event == AIFMM_EVENT_REDIRECT && second->outlook.place.about.to == 3);
    g_assert_cmpfloat(second->clusters.coordinates[2], ==, 2);
    g_assert_cmpstr(second->comments, ==, "# Ask them first\n");
    g_assert_true(!*third->chapter && problem_spec_is_drawn(third->spec) && third->spec->n == 3);
}

/* Judged by the points, the right-hand side and the entries that are loaded from each. */
static void assert_same_problem(const ProblemSpec *a, const ProblemSpec *b)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Problem) first = problem_load(a, &error), second = problem_load(b, &error);
    g_assert_no_error(error);
    g_assert_cmpmem(first->points, first->n * first->dimension * sizeof(double), second->points,
                    second->n * second->dimension * sizeof(double));
    g_assert_cmpmem(first->rhs, problem_length(first) * sizeof(double), second->rhs,
                    problem_length(second) * sizeof(double));
    const int64_t indices[] = {0, 1, first->n - 1};
    double entries[2][18] = {{0}};
    aifmm_matrix_entries(first->entries.matrix, 3, indices, 3, indices, entries[0], 3);
    aifmm_matrix_entries(second->entries.matrix, 3, indices, 3, indices, entries[1], 3);
    g_assert_cmpmem(entries[0], sizeof entries[0], entries[1], sizeof entries[1]);
    g_assert_true(first->options.tolerance == second->options.tolerance &&
                  first->options.leaf_size == second->options.leaf_size);
}

static void check_spec(const ProblemSpec *spec)
{
    g_autoptr(Document) document = document_new();
    document->start = moment_new(spec);
    g_autoptr(Document) read = there_and_back(document);
    assert_same_problem(spec, read->start->spec);
}

/* The window's form sets fields directly, and leaves those that it does not use. */
static void test_any_problem_comes_back(void)
{
    for (const Preset *preset = presets_all(); preset->id; preset++)
        check_spec(preset->spec);
    g_autoptr(GRand) random = g_rand_new_with_seed(15);
    for (int round = 0; round < 200; round++) {
        g_autoptr(ProblemSpec) spec = problem_spec_new();
        spec->kind = g_rand_int_range(random, PROBLEM_FREDHOLM, PROBLEM_FORMULA);
        spec->kernel.kind = g_rand_int_range(random, AIFMM_KERNEL_LOG, AIFMM_KERNEL_MATERN52 + 1);
        spec->kernel.has_diagonal = kernel_is_singular(spec->kernel.kind) || g_rand_boolean(random);
        double *const numbers[] = {&spec->kernel.diagonal, &spec->kernel.scale, &spec->kernel.length,
                                   &spec->kernel.wavenumber, &spec->tolerance};
        for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
            *numbers[i] = g_rand_double_range(random, 1e-3, 0.9);
        spec->kernel.diagonal *= spec->kernel.has_diagonal;
        spec->kernel.nugget = spec->kernel.has_diagonal ? 0 : g_rand_double(random);
        spec->n = g_rand_int_range(random, 3, 40);
        spec->dimension = g_rand_int_range(random, 1, 4);
        spec->layout = g_rand_int_range(random, LAYOUT_GRID, LAYOUT_CIRCLE);
        spec->seed = g_rand_int(random);
        spec->rhs = g_rand_boolean(random);
        if (round % 4 == 0)
            problem_spec_draw(spec, 3, 1, (double[]){g_rand_double(random), -1.0 / 3, 1e-7});
        if (round % 3 == 0)
            problem_spec_make_formula(spec);
        check_spec(spec);
    }
}

static void test_data_moves_with_the_document(void)
{
    static const char name[] = " 50% of\xff #1.csv";
    g_autofree char *data = g_build_filename("old/data", name, NULL);
    g_assert_cmpint(g_mkdir_with_parents(scratch_path("old/data"), 0700), ==, 0);
    g_assert_cmpint(g_mkdir(scratch_path("old/talks"), 0700), ==, 0);
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    problem_spec_set(spec, "kernel", "gaussian", NULL);
    problem_spec_set(spec, "points", scratch_write(data, "x\n1\n2\n4\n"), NULL);
    g_autoptr(Document) document = document_new();
    document->start = moment_new(spec);
    g_assert_true(document_save(document, scratch_path("old/talks/a.lesson"), NULL));
    g_autofree char *text = scratch_read("old/talks/a.lesson");
    assert_contains(text, "\npoints=../data/ 50%25 of%FF #1.csv\n");

    g_autoptr(GError) error = NULL;
    g_assert_false(document_save(document, scratch_path(data), &error));
    assert_contains(error->message, "holds the document's data");

    g_assert_cmpint(g_rename(scratch_path("old"), scratch_path("new")), ==, 0);
    g_assert_cmpint(symlink("new/talks/a.lesson", scratch_path("link.lesson")), ==, 0);
    for (int linked = 0; linked < 2; linked++) {
        g_autoptr(Document) moved =
            document_load(scratch_path(linked ? "link.lesson" : "new/talks/a.lesson"), NULL);
        g_autoptr(Problem) problem = problem_load(moved->start->spec, NULL);
        g_assert_cmpfloat(problem->points[2], ==, 4);
    }
    problem_spec_set(document->start->spec, "points", "-", NULL);
    g_assert_false(document_save(document, scratch_path("piped.lesson"), NULL));
}

static void test_damage_is_refused_with_its_line(void)
{
    static const char good[] =
        "[aifmm document]\nversion=1\n\n[problem p]\nn=100\n\n[moment]\nname=A\nstep=3\n[end]\n";
    static const char *const cases[][3] = {
        {"[aifmm document]", "x,y", "line 1: a document starts with"},
        {"version=1", "version=2", "line 2: version 2 is from a later release"},
        {"version=1", "", "line 1: the version is missing"},
        {"n=100", "n=many", "line 5: --n"},
        {"n=100", "length=2", "line 4: --length needs --kernel"},
        {"n=100", "placed=1 2; 3", "line 5: placed point 2"},
        {"n=100", "placed=1; 2\nn=7", "line 4: placed points have their own"},
        {"[moment]", "[momnet]", "line 7: there is no such section"},
        {"name=A", "name", "line 8: this is neither"},
        {"name=A", "name=\xff", "line 8: this is not text"},
        {"name=A", "problem=q", "line 8: no section above declares"},
        {"name=A", "step=4", "line 9: this section already has"},
        {"name=A", "panes=tree, trees", "line 8: a pane"},
        {"name=A", "select=3", "line 8: a box of level 2"},
        {"name=A", "zoom-matrix=nan 0 0", "line 8: a view's zoom"},
        {"name=A", "zoom-quiz=1 0 0", "line 8: a view's zoom"},
        {"name=A", "clusters=0 0 0 0", "line 8: clusters takes"},
        {"name=A", "colour=red", "line 8: a moment has no key"},
        {"step=3", "step=-3", "line 9: a step is"},
        {"[end]", "[end]\nstep=1", "line 11: this comes after"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new(good);
        g_autoptr(GError) error = NULL;
        g_string_replace(text, cases[i][0], cases[i][1], 1);
        g_assert_null(parse(text->str, text->len, &error));
        assert_contains(error->message, cases[i][2]);
    }
    for (size_t size = 0; size < sizeof good - 2; size++)
        g_assert_null(parse(good, size, NULL));
}

static void test_editors_may_change_the_encoding(void)
{
    static const char text[] =
        "\xef\xbb\xbf[aifmm document]\r\nversion = 1\r\n[problem]\r[moment]\r\n  name = Größe \r\n[end]";
    size_t size = 0;
    g_autofree char *wide = g_convert(text, -1, "UTF-16LE", "UTF-8", NULL, &size, NULL);
    g_autoptr(Document) first = parse(text, strlen(text), NULL), second = parse(wide, size, NULL);
    g_assert_cmpstr(document_moment(first, 0)->name, ==, "Größe");
    g_assert_cmpstr(document_moment(second, 0)->name, ==, "Größe");
}

static void test_the_lesson_is_a_document(void)
{
    g_autoptr(Document) copy = there_and_back(document_lesson());
    g_assert_cmpint(document_length(copy), ==, document_length(document_lesson()));
    for (int i = 0; i < document_length(copy); i++) {
        g_assert_cmpstr(document_moment(copy, i)->note, ==, document_moment(document_lesson(), i)->note);
        assert_same_problem(document_moment(copy, i)->spec, document_moment(document_lesson(), i)->spec);
    }
}

static void write_moment(Desk *desk, const char *name)
{
    g_autoptr(Document) old = desk->own.document;
    desk->own.document = old ? document_copy(old) : document_new();
    desk->own.modified = true;
    Moment *moment = moment_new(presets_all()->spec);
    moment_set_words(moment, "", name, "");
    g_ptr_array_add(desk->own.document->moments, moment);
    g_assert_true(desk_save(desk, NULL));
}

static void test_two_windows_lose_no_draft(void)
{
    g_setenv("XDG_STATE_HOME", scratch_folder(), true);
    g_assert_cmpstr(g_get_user_state_dir(), ==, scratch_folder());
    g_autoptr(Desk) first = desk_load(NULL);
    g_assert_false(first->known);
    write_moment(first, "shared");
    g_autoptr(Desk) second = desk_load(NULL);
    write_moment(first, "of the first");
    write_moment(second, "of the second");

    g_autoptr(Desk) next = desk_load(NULL);
    g_assert_true(next->known && next->own.modified);
    g_assert_cmpstr(document_moment(next->own.document, 1)->name, ==, "of the second");
    g_autoptr(GPtrArray) drafts = desk_drafts(next);
    g_assert_cmpuint(drafts->len, ==, 1);
    g_autoptr(Document) other = document_load(drafts->pdata[0], NULL);
    g_assert_cmpstr(document_moment(other, 1)->name, ==, "of the first");

    bool kept = true;
    g_autofree char *draft = g_strdup(next->draft);
    g_assert_true(binder_save(&next->own, scratch_path("saved.lesson"), &kept, NULL) && desk_save(next, NULL));
    g_assert_false(kept || g_file_test(draft, G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/document/version-1-opens", test_version_1_opens);
    g_test_add_func("/document/any-problem-comes-back", test_any_problem_comes_back);
    g_test_add_func("/document/data-moves-with-the-document", test_data_moves_with_the_document);
    g_test_add_func("/document/damage-is-refused-with-its-line", test_damage_is_refused_with_its_line);
    g_test_add_func("/document/editors-may-change-the-encoding", test_editors_may_change_the_encoding);
    g_test_add_func("/document/the-lesson-is-one", test_the_lesson_is_a_document);
    g_test_add_func("/document/two-windows-lose-no-draft", test_two_windows_lose_no_draft);
    return g_test_run();
}
