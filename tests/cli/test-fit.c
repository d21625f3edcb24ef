/* `aifmm fit` on small tables: what it writes, warns about and refuses. Its numbers are in python/test_fit.py.
 */
#include "support/command.h"

#include "model/base/number.h"

#include <math.h>

#define FIT "aifmm fit --points t.csv --values v "

typedef double (*Shape)(double x, double y, double noise);

static double hill(double x, double y, double noise)
{
    return 20 + sin(3 * x) * cos(2 * y) + noise / 20;
}

static double smooth_hill(double x, double y, G_GNUC_UNUSED double noise)
{
    return hill(x, y, 0);
}

static double plain_noise(G_GNUC_UNUSED double x, G_GNUC_UNUSED double y, double noise)
{
    return noise;
}

static double slope(double x, double y, double noise)
{
    return 100 * x + y + noise / 1000;
}

/* Sixty rows, and then the tail. */
static void write_table(Shape shape, const char *tail)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autoptr(GString) text = g_string_new("x,y,v,e\n");
    for (int i = 0; i < 60; i++) {
        const double x = g_rand_double(random), y = g_rand_double(random);
        g_string_append_printf(text, "%s,%s,%s,0.1\n", number_exact(x).text, number_exact(y).text,
                               number_exact(shape(x, y, g_rand_double_range(random, -1, 1))).text);
    }
    scratch_write("t.csv", g_string_append(text, tail)->str);
}

static void assert_says(const char *script, const char *out, const char *err)
{
    g_auto(Run) run = command_run(script);
    g_assert_cmpint(run.status, ==, 0);
    assert_contains(run.out, out);
    if (err)
        assert_contains(run.err, err);
    else
        g_assert_cmpstr(run.err, ==, "");
}

static void test_outputs(void)
{
    write_table(hill, "");
    assert_says(FIT "--length 0.5", "length      0.5 (held)", NULL);
    assert_says(FIT "--grid 0.1 --predict-out - | sed -n '1p;5p;$=' | cut -c1-12 | tr '\\n' ' '",
                "x,y,value,sd 0.3,0,20.", "error ");
    assert_says(FIT
                "--grid 0.5 --predict-out m.csv --image m.svg --json && wc -l <m.csv && grep -c '<svg' m.svg",
                "\"deviations\":\"exact\",\"warnings\":[]}\n10\n1\n", NULL);

    scratch_write("t.csv", "day,v\n2024-02-27,1\n2024-02-28,2.1\n2024-03-01,3.9\n2024-03-02,5\n");
    assert_says(FIT "--trend linear --length 1 --scale 0.01 --nugget 0.01 --grid 0.5 --predict-out -",
                "\n2024-02-29T12:00:00,3.4", "per day since 1970");
}

static void test_warnings(void)
{
    write_table(smooth_hill, "");
    assert_says(FIT, "", "warning: the nugget ran to its lower bound");
    assert_says(FIT "--noise e", "", "note: the nugget ran to its lower bound");
    assert_says(FIT "--nugget 0 --kernel gaussian", "0 (held)", "singular to working precision");
    write_table(plain_noise, "");
    assert_says(FIT "--json", "no better than by their mean", "warning");
    assert_says(FIT "--nugget 0 --kernel gaussian --length 0.1 --scale 0.001", "",
                "the deviations are too small");
    write_table(slope, "");
    assert_says(FIT "--kernel gaussian --scale 1e9", "", "warning: the length ran to its upper bound");
    assert_says(FIT "--kernel exponential", "", "rise steadily with x");
    write_table(hill, "0.5,0.5,30,0.1\n");
    assert_says(FIT "--length 0.5 --scale 1 --nugget 0.001", "", "line 62 is");
    write_table(hill, "");
    scratch_write("new.csv", "x,y\n0.5,0.5\n9,9\n");
    assert_says(FIT "--predict new.csv --predict-out -", "\n9,9,",
                "warning: 1 of the 2 new points lies far from all data");
    scratch_write("t.csv", "x,y,v\n0,1,1\n1,1,2.2\n2,1,2.9\n3,1,4.1\n4,1,5\n");
    assert_says(FIT "--trend linear", "", "no slope along y");
    assert_says(FIT, "", "5 points are too few");
}

static void test_gaps(void)
{
    write_table(
        hill,
        "0.1,0.2,,0.1\n0.2,NA,20,0.1\n0.3,0.3,-9999,0.1\n0.4,0.4,20.5,NaN\n0.6,0.6,-1,0.1\n31,31,1260,Total\n");
    assert_says(FIT "--json", "\"n\":62,",
                "lines 62 and 63: 2 rows were left out, since an empty cell or \"NA\"");
    assert_says(FIT "--json --noise e --missing -1", "\"n\":60,",
                "line 64: 1 row was left out, since \"-9999\" is far");
    assert_says(FIT "--json --missing none", "\"n\":64,", "line 67: taken as data");
}

static void test_earth(void)
{
    scratch_write("t.csv", "lat,lon,v\n-17,178,1\n-18,179.5,2\n-16,-179,3\n-17,-178,2\n-18,181,4\n");
    assert_says(FIT "--lonlat --coords lat,lon --grid 1 --predict-out - | sed -n '2p;$p' | cut -d, -f1,2",
                "178,-18\n182,-16\n", "keeps the region in one piece");
    assert_says(FIT, "", "--lonlat measures on the Earth");
    scratch_write("new.csv", "-17,179\n");
    assert_says(FIT "--lonlat --predict new.csv --predict-out -", "\n179,-17,",
                "(column 2, column 1) were taken");
    scratch_write("t.csv", "10,100,1\n11,101,2\n12,102,2\n");
    command_assert_fails("aifmm fit --points t.csv --values 3 --lonlat", 2, "line 1: 100 is no latitude");
}

static void test_refusals(void)
{
    static const char *const refusals[][2] = {
        {"aifmm fit", "needs --points"},
        {"aifmm fit --points t.csv", "which one column"},
        {FIT "--kernel log", "matern32"},
        {FIT "--nugget -1", "--nugget must be from 0"},
        {FIT "--grid 1", "need --predict-out or --image"},
        {FIT "--grid 1 --predict t.csv --predict-out o", "not both"},
        {FIT "--grid 1e-9 --predict-out o", "take a larger step"},
        {FIT "--grid 1 --predict-out t.csv", "would overwrite"},
        {FIT "--image map.gif", "--image"},
        {FIT "--coords x,v", "both a coordinate and the values"},
        {FIT "--coords x --lonlat", "two coordinates"},
        {FIT "--noise v", "not that of the values"},
        {FIT "--coords e", "at one site"},
        {"aifmm fit --points t.csv --values e", "nothing to fit"},
        {"head -3 t.csv | aifmm fit --points - --values v", "at least 3 measurements, and has 2"},
        {"printf 'x,v\\n1,NA\\n2,\\n' | aifmm fit --points - --values v", "no row is left"},
        {"printf 'x,v,e\\n1,1,1\\n2,3,-1\\n' | aifmm fit --points - --values v --noise e", "line 3, column 3"},
        {"printf 'x,v\\n1,1e150\\n2,3e150\\n3,2e150\\n' | aifmm fit --points - --values v",
         "change their unit"},
    };
    write_table(hill, "");
    for (size_t i = 0; i < G_N_ELEMENTS(refusals); i++)
        command_assert_fails(refusals[i][0], 2, refusals[i][1]);
    write_table(hill, "0.5,0.5,20,0\n0.5,0.5,21,0\n");
    command_assert_fails(FIT "--nugget 0", 1, "lines 62 and 63 of t.csv give the same site");
}

#define SOLVE "aifmm solve --points t.csv --coords x,y --values v "

static void test_solve_keeps_its_rows(void)
{
    write_table(plain_noise, "0.3,0.3,-99.99,0.1\n0.4,0.4,0.5,NA\n");
    assert_says(SOLVE "--kernel matern32 --nugget 1 --json", "\"warning\":\"t.csv, line 62",
                "\"-99.99\" was taken as data");
    assert_says(SOLVE "--kernel matern32 --nugget 1 --json --missing -99.990", "\"n\":61,",
                "line 62: 1 row was left out");
    command_assert_fails(SOLVE "--kernel matern32 --diagonal 2+e_i", 2, "with --missing NA");
    assert_says(SOLVE "--kernel matern32 --diagonal 2+e_i --json --missing NA,-99.99", "\"n\":60,",
                "2 rows were left out");
    command_assert_fails(SOLVE "--kernel matern32 --missing -99.99 --sources t.csv", 2, "goes row by row");
}

static void test_solve_doubts_its_predictions(void)
{
    scratch_write("new.csv", "x,y\n0.5,0.5\n");
    write_table(hill, "");
    assert_says(SOLVE "--kernel matern32 --nugget 1", "", NULL);
    assert_says(SOLVE "--kernel matern32 --nugget 1 --predict new.csv --predict-out p.csv", "",
                "is far from zero");
    write_table(plain_noise, "");
    assert_says(SOLVE "--kernel matern32 --nugget 1 --predict new.csv --predict-out p.csv", "", NULL);

    scratch_write("t.csv", "lon,lat,v\n0,10,1\n1,10,-2\n0,11,3\n");
    scratch_write("new.csv", "Latitude (deg N),longitude\n10.5,0.25\n");
    const char *script =
        "aifmm solve --points t.csv --values v --kernel gaussian --predict new.csv --predict-out -";
    assert_says(script, "\n0.25,10.5,", "");
    scratch_write("new.csv", "lat_error,x,y,lon_error\n3,0.25,10.5,4\n");
    assert_says(script, "\n0.25,10.5,", "");
    scratch_write("new.csv", "a,b\n10.5,0.25\n");
    assert_says(script, "\n10.5,0.25,", "its (a, b) were taken for the points' (lon, lat)");
    assert_says(script, "", "far from all data");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/fit/outputs", test_outputs);
    g_test_add_func("/fit/warnings", test_warnings);
    g_test_add_func("/fit/gaps", test_gaps);
    g_test_add_func("/fit/earth", test_earth);
    g_test_add_func("/fit/refusals", test_refusals);
    g_test_add_func("/fit/solve-keeps-its-rows", test_solve_keeps_its_rows);
    g_test_add_func("/fit/solve-doubts-its-predictions", test_solve_doubts_its_predictions);
    return g_test_run();
}
