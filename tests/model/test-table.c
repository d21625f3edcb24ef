#include "support/scratch.h"

#include "model/base/error.h"
#include "model/base/number.h"
#include "model/base/numpy.h"
#include "model/table/gaps.h"

#include <float.h>

typedef struct {
    const char *text;
    const char *columns;  /* NULL takes the obvious ones */
    const char *expected; /* the numbers, row by row; or a part of the error */
    const char *note;     /* a part of the notes; NULL for none at all */
    TableFormat format;
} Case;

/* The numbers as text, or the error. */
static char *read_back(const char *bytes, size_t size, const char *list, const TableFormat *format,
                       char **notes)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Table) table = table_parse("t.csv", bytes, size, format, &error);
    g_autoptr(GArray) columns = table ? table_select_coordinates(table, list, NULL, &error) : NULL;
    g_autofree double *points = columns ? table_points(table, columns, &error) : NULL;
    if (!points) {
        g_assert_cmpint(model_exit_status(error), ==, EXIT_STATUS_USAGE);
        return g_strdup_printf("error: %s", error->message);
    }
    if (notes)
        *notes = g_strjoinv("\n", (char **)table_notes(table));
    GString *text = g_string_new(NULL);
    for (int64_t i = 0; i < table_row_count(table) * columns->len; i++)
        g_string_append_printf(text, "%s%s",
                               i == 0             ? ""
                               : i % columns->len ? " "
                                                  : "/",
                               number_exact(points[i]).text);
    return g_string_free(text, false);
}

static void check_readings(const Case *cases, size_t count)
{
    for (const Case *c = cases; c < cases + count; c++) {
        g_autofree char *notes = NULL;
        g_autofree char *numbers = read_back(c->text, strlen(c->text), c->columns, &c->format, &notes);
        g_assert_cmpstr(numbers, ==, c->expected);
        if (c->note)
            assert_contains(notes, c->note);
        else
            g_assert_cmpstr(notes, ==, "");
    }
}

#define PLAIN "1.5 2/-3 4000.25"

static void test_separators(void)
{
    static const Case cases[] = {
        {"x,y\n1.5,2\n-3,4000.25", .expected = PLAIN},
        {"x, y\r\n1.5, 2\r\n\r\n-3, 4000.25\r\n", .expected = PLAIN},
        {"x,y,\r1.5,2,\r,,\r-3,4000.25,\r\x1a", .expected = PLAIN},
        {"x;y\n1,5;2\n-3;4.000,25\n", .expected = PLAIN},
        {"sep=;\nx;y\n1.5;2\n-3;4'000.25\n", .expected = PLAIN},
        {"x\ty\n1,5\t2\n−3\t4\u202f000,25\n", .expected = PLAIN},
        {"  1.5   2\n-3\t 4000.25 # last\n", .expected = PLAIN},
        {"1,5 2\n-3 4000,25\n", .expected = PLAIN},
        {"1.5D0 +2.\n-.3d+1 0.400025+004\n", .expected = PLAIN},
        {"\"x\",\"y\"\n\"1.5\",\"2\"\n\"-3\",\"4,000.25\"\n", .expected = PLAIN},
        {"name,x,y\n\"a, \"\"b\"\"\nc\",1.5,2\n5\" disc; 1 2,-3,4000.25\n", .expected = PLAIN},
        {"１．５|２\n－３|4000.25\n", .expected = PLAIN},
        {"x\n1,5\n2,25\n", .expected = "1.5/2.25", .format.decimal = TABLE_DECIMAL_COMMA},
        {"1,5\n2,25\n", .expected = "1 5/2 25"},
        {"x;y\n1,234;2,345\n", .expected = "1.234 2.345"},
        {"x;y\n1.234;0.5\n", .expected = "1.234 0.5"},
        {"x;y\n1.234;0,5\n", .expected = "1234 0.5"},
        {"7", .expected = "7"},
        {"name\tx\ty\nSite 1\t1.5\t2\nSite 2\t-3\t4000.25\n", .expected = PLAIN},
        {"Site 1\t1.5\t2\nSite 2\t-3\t4000.25\n", "2,3", .expected = PLAIN},
        {"Km 1234567890 east;1,5;2\nKm 1234567891 east;-3;4000,25\n", "2,3", .expected = PLAIN},
        {"Km 1234567890 east,1.5,2\nKm 1234567891 east,-3,4000.25\n", "2,3", .expected = PLAIN},
        {"a 1,5\nb 2,25\n", "2", .expected = "1.5/2.25"},
        {"1.5 2\t7\n-3 4000.25\t7\n", "1,2", .expected = PLAIN},
    };
    check_readings(cases, G_N_ELEMENTS(cases));
}

static void test_headings(void)
{
    static const Case cases[] = {
        {"Survey of 2020\n\nx,y\n1.5,2\n-3,4000.25\n", "x,y", PLAIN, .note = "line 1: passed over"},
        {"Survey,,\nx,y,w\n(m),(m),\n1.5,2,0\n-3,4000.25,0\n", "x,y", PLAIN, .note = "line 1 and 1 more"},
        {"Two words\nx y\n1.5 2\n-3 4000.25\n", "x,y", PLAIN, .note = "line 1: passed over"},
        {"A title alone\n1.5 2\n-3 4000.25\n", NULL, PLAIN, .note = "line 1: passed over"},
        {"# made in 2020\n% a,b\nb,a\n2,1.5\n4000.25,-3\n", "a,b", .expected = PLAIN},
        {"# b a\n2 1.5\n4000.25 -3\n", "a,b", .expected = PLAIN},
        {"\"b\" \"a\"\n\"1\" 2 1.5\n\"2\" 4000.25 -3\n", "a,b", .expected = PLAIN},
        {",a,b\n0,1.5,2\n1,-3,4000.25\n", .expected = PLAIN},
        {"w,Y,X\n9,2,1.5\n9,4000.25,-3\n", .expected = PLAIN},
        {" Depth (m) ,HÖHE_max\n1.5,2\n-3,4000.25\n", "depth,höhe max", .expected = PLAIN},
        {"\"a,b\",% c\n1.5,2\n-3,4000.25\n", "\"a,b\",% c", .expected = PLAIN},
        {"x,y,2020\n1.5,2,0\n-3,4000.25,0\n", "x,y", PLAIN, .note = "though it holds numbers"},
        {"x,2020\n1.5,2\n-3,4000.25\n", "x,2020", PLAIN, .format.header = TABLE_HEADER_YES},
        {"2\n1.5 2\n-3 4000.25\n", NULL, PLAIN, .format.skip = 1},
        {"0,1\n1.5,2.5\n", NULL, "0 1/1.5 2.5", .note = "--header yes"},
        {"x,y\n1.5,2\nx,y\n-3,4000.25\n", NULL, PLAIN, .note = "line 3: passed over, as a repeat"},
        {"id,x,y\n#7,0,0\na,1.5,2\nb,-3,4000.25\n", NULL, PLAIN, .note = "line 2: passed over, as a comment"},
        {"x,y,w\n1.5,2\n-3,4000.25,1\n", NULL, PLAIN, .note = "line 2: the row is short"},
        {"id,x,y\na,1.5,2\nTotal:,-3,4000.25\n", NULL, PLAIN, .note = "line 3: taken as data, though it looks"},
    };
    check_readings(cases, G_N_ELEMENTS(cases));
}

/* 2000-03-01 is day 11017, and 2000-03-13 day 11029. */
static void test_dates(void)
{
    static const Case cases[] = {
        {"t,v\n2000-03-01,1\n2000/3/13,1\n1969-12-31,1\n", "t", .expected = "11017/11029/-1"},
        {"t,v\n01/03/2000,1\n13/03/2000,1\n", "t", .expected = "11017/11029"},
        {"t,v\n3/1/2000,1\n3/13/2000,1\n", "t", .expected = "11017/11029"},
        {"t,v\n03/01/2000,1\n", "t", "11017", .format.dates = TABLE_DATES_MDY},
        {"t;v\n01.03.2000;1\n", "t", .expected = "11017"},
        {"t;v\n1 Mar 2000;1\n01-MAR-2000;1\nWed, March 1st, 2000;1\nMar 2000;1\n2000-03;1\n", "t",
         .expected = "11017/11017/11017/11017/11017"},
        {"t,v\n2000-03-01T06:00:00Z,1\n2000-03-01 14:00+02:00,1\n3/13/2000 6:00 PM,1\n3/1/2000 12:00 AM,1\n",
         "t", .expected = "11017.25/11017.5/11029.75/11017"},
        {"Date,v\n20000301,1\n20000313,1\n", "date", .expected = "11017/11029"},
        {"t,v\n20000301,1\n", "t", "20000301", .format.dates = TABLE_DATES_NONE},
        {"t,v\n20000301,1\n20000399,1\n", "t", .expected = "20000301/20000399"},
    };
    check_readings(cases, G_N_ELEMENTS(cases));
}

/* 2024-03-01 is day 19783. */
static void test_times(void)
{
    static const Case cases[] = {
        {"date,v\n2024-03-01 07:00 EST,1.5\n2024-03-02 14:00 CEST,3\n", "date", .expected = "19783.5/19784.5"},
        {"date,v\n2024-03-01 06:00 IST,1.5\n2024-03-02 06:00 IST,3\n", "date", "19783.25/19784.25",
         .note = "IST is unknown"},
        {"date time v\n2024-03-01 06:00 1\n2024-03-01 12:00 2\n", "date,v", "19783.25 1/19783.5 2",
         .note = "from column 2"},
        {"when v\n2024-03-01 06:00 1\n2024-03-01 12:00 2\n", "when,v", "19783.25 1/19783.5 2",
         .note = "from column 2"},
        {"1 3/13/2024 1:00 PM EST OK\n2 3/13/2024 1:00 AM EST NO\n", "2", "19795.75/19795.25",
         .note = "from column 3"},
        {"day,hour,v\n2024-03-01,06:00,-5\n2024-03-01,18:00,-2\n", "day", "19783.25/19783.75",
         .note = "from column 2"},
        {"2024-03-01 06:00 WEST\n2024-03-01 18:00 EAST\n", "1", "19783.25/19783.75", .note = "from column 2"},
        {"day,time\n2024-03-01,06:00\n2024-03-02,18:00\n", "day", "19783/19784", .note = "do not get"},
        {"day,time\n2024-03-01,06:00\n2024-03-01,\n", "day", "19783/19783", .note = "do not get"},
        {"day sunrise\n2024-03-01 06:00\n2024-03-02 05:58\n", "day", .expected = "19783/19784"},
    };
    check_readings(cases, G_N_ELEMENTS(cases));
}

#define CORNERS "0 0 0/1 0 0.5/0 1 0"

static void test_forms(void)
{
    static const Case cases[] = {
        {"NCOLS 2\nNROWS 2\nXLLCORNER 10\nYLLCORNER 20\nCELLSIZE 2\nNODATA_VALUE -1\n-1 5\n6 7\n", "x,y,value",
         "13 23 5/11 21 6/13 21 7", .note = "but for 1 without data"},
        {"ncols 3\nnrows 1\nxllcenter 0,1\nyllcenter 0\ndx 0,1\ndy 9\n1,5 -9999\n2\n", "x,value",
         "0.1 1.5/0.3 2", .note = "Esri"},
        {"Soil, 3 sites\n3\nEast (m)\nnorth\nzinc ppm\n1.5 2 9\n-3 4000.25 9\n", "east,north",
         .expected = PLAIN},
        {"# cube\nmtllib a.mtl\no a\nv 0 0 0\nvn 0 0 1\nv 1 0 0.5\nv 0 1 0\nf 1//1 2//1 3//1\n", NULL, CORNERS,
         .note = "OBJ"},
        {"v 0 0 0 1\nv 1 0 0.5 1\nv 0 1 0 1\nf 1 2 3\n", "2,3,4", CORNERS, .note = "OBJ"},
        {"OFF\n# a face\n3 1 0\n0 0 0\n1 0 0.5\n\n0 1 0\n3 0 1 2\n", NULL, CORNERS, .note = "OFF"},
        {"COFF 3 0 0\n0 0 0 9 9 9\n1 0 0.5 9 9 9\n0 1 0 9 9 9\n", NULL, CORNERS, .note = "OFF"},
        {"ply\nformat ascii 1.0\nelement vertex 3\nproperty uchar red\nproperty float x\nproperty float "
         "y\nproperty float z\n"
         "element face 1\nproperty list uchar int vertex_index\nend_header\n7 0 0 0\n7 1 0 0.5\n7 0 1 0\n3 0 1 "
         "2\n",
         NULL, CORNERS, .note = "PLY"},
        {"OFF\n2 0 0\n1.5 2 0\n-3 4000.25 0\n", "1,2", PLAIN, .format.skip = 2},
        {"v x y z\nv 1.5 2 0\nv -3 4000.25 0\n", "x,y", .expected = PLAIN},
        {"x (m) y [deg C] n\n1.5 2 0\n-3 4000.25 0\n", "x,y", .expected = PLAIN},
        {"Survey\n2 March 2020\nOperator unknown here\nx y\n1.5 2\n-3 4000.25\n", "x,y", PLAIN,
         .note = "passed over"},
        {"Soil\n2\nx\ny\n1,5 2\n-3 4000,25\n", "x,y", .expected = PLAIN},
        {"v 1.5 2 0\ns -3 4000.25 0\n", "2,3", .expected = PLAIN},
        {"x,y,a\n1.5,2,\"\nlong\n\"\n-3,4000.25,\"\n\"\"b\"\" c\"\n", .expected = PLAIN},
        {"# x (m) y (m)\n1.5 2\n-3 4000.25\n", "x,y", .expected = PLAIN},
        {"a,b,x,y\nElm,n,1.5,2\n\",\",-3,4000.25\n", .expected = PLAIN},
        {"a,x,b\nElm,1,n\n\",2,m\n\",3,\"\nOak,4,\"\n", .expected = "1/2/3/4"},
        {"x,y,a\n1.5,2,\"\nlong\"\n-3,4000.25,b\n", .expected = PLAIN},
        {"a,x,y\n\"Elm,0,0\nOak\",1.5,2\nFir,-3,4000.25\n", NULL, PLAIN,
         .note = "line 2: a quoted cell runs on"},
    };
    check_readings(cases, G_N_ELEMENTS(cases));
}

/* The numbers of the second column that stay. */
static char *sift(const char *rows, GapRule rule)
{
    g_autofree char *text = g_strconcat("x;v;name\n", rows, NULL);
    g_autoptr(Table) table = table_parse("t.csv", text, strlen(text), NULL, NULL);
    g_autoptr(GArray) columns = table_select(table, "x,v", NULL);
    g_assert_true(table_sift(table, columns, rule, NULL, NULL));
    GString *kept = g_string_new(NULL);
    for (int64_t row = 0; row < table_row_count(table); row++)
        g_string_append_printf(kept, "%s%s", row > 0 ? " " : "", table_cell(table, row, 1));
    return g_string_free(kept, false);
}

static void test_gaps(void)
{
    static const char *const cases[][2] = {
        {"1;5\n2;\n3;nan\n4;-\n5;#DIV/0!\nNA;6\n7;7\n", "5 7"},
        {"1;5,5\n2;6\n3;7\n4;-99,99\n5;9999\n6;1E31\n7;-3,4028235e38\n-999;6\n8;-32768\n", "5,5 6 7"},
        {"1;-2000\n2;600\n3;5000\n4;-999\n5;9999\n", "-2000 600 5000 -999 9999"},
        {"1;5\n2;6\n3;7\n4;-1234\n5;1000\n", "5 6 7 -1234 1000"},
        {"9;18;Total\n1;5;a\n2;6;b\n3;7;c\n4;8;d\n3;6;Mean:\n", "5 6 7 8"},
        {"1;5;a\n2;6;b\n3;7;c\n6;18;Total (3)\n1;1;Std dev\n", "5 6 7"},
        {"1;5;total\n2;6;total\n3;7;total\n4;8;total\n5;9;total\n", "5 6 7 8 9"},
        {"1;5\n2;6\n3;7\n4;5\n5;6\n6;7\n21;36;Summe\n", "5 6 7 5 6 7"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *kept = sift(cases[i][0], (GapRule){.drops = true, .drops_marks = true});
        g_assert_cmpstr(kept, ==, cases[i][1]);
    }
    g_autofree char *listed =
        sift("1;5,5\n2;-1,0\n3;void\n4;-9,999\n", (GapRule){true, .listed = "-1, Void,-9999"});
    g_assert_cmpstr(listed, ==, "5,5 -9,999");

    /* Rain is never negative, however much falls. */
    g_autoptr(GString) rain = g_string_new("0;-99\n");
    for (int i = 0; i < 30; i++)
        g_string_append_printf(rain, "%d;%d\n", i, 100 * i);
    g_autofree char *wet = sift(rain->str, (GapRule){.drops = true, .drops_marks = true});
    g_assert_true(g_str_has_prefix(wet, "0 100 "));
}

static void test_faults(void)
{
    static const Case cases[] = {
        {"", .expected = "t.csv is empty"},
        {"x,y\n", .expected = "no rows of numbers"},
        {"PK\3\4", .expected = "save it as CSV"},
        {"ply\nformat binary_little_endian 1.0\n\x80\x81", .expected = "binary PLY"},
        {"ply\ncomment a\nformat binary_big_endian 1.0\nend_header\n", .expected = "binary PLY"},
        {"solid a\n facet normal 0 0 1\n", .expected = "an STL mesh"},
        {"{\"type\": \"Feature\"}", .expected = "is JSON"},
        {"OFF\n3 0 0\n0 0 0\n", .expected = "ends after 1 of its 3 vertices"},
        {"OFF\n2 0 0\n0 0 0\n\n0 x 0\n", .expected = "line 5, column 2"},
        {"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n", .expected = "has 3 cells"},
        {"ncols 1\nnrows 1\n5\n", .expected = "must give ncols"},
        {"t,v\n2024-03-01 06:00 IST,1\n2024-03-01 07:00 IDT,1\n", .expected = "another time zone"},

        {"x,y\n1,2\n\n3,\n", .expected = "line 4, column 2 (\"y\"): the cell is empty"},
        {"x,y\n1,2\n3,4x\n", .expected = "line 3, column 2 (\"y\"): \"4x\" is not a number"},
        {"x,y\n1,abc\n3,4\n5,6\n", .expected = "line 2, column 2"},
        {"1,abc\n3,4\n5,6\n", .expected = "line 1, column 2"},
        {"1.5x 2.5x\n3 4\n5 6\n", "a", .expected = "no column"},
        {"nan,nan\n3,4\n", .expected = "line 1, column 1: \"nan\" is not a finite number"},
        {"x,y\n#N/A,2\n3,4\n", .expected = "line 2, column 1"},
        {"x,y\n1,0x10\n1,2\n", .expected = "is not a number"},
        {"x,y\n1,1e999\n", .expected = "too large"},
        {"x,y\n1,2\n3,4\nTotal,6\n", .expected = "line 4, column 1"},
        {"x,y\n1,5,2,5\n3,5,4,5\n", .expected = "line 2, column 3: the row has 4 cells, but the table has 2"},
        {"1 2 3\n4 5\n6 7 8\n", .expected = "line 2, column 3: the row has 2 cells"},
        {"n,x\n\"a,1\nb,2\n\"c\",3\n", .expected = "line 2: a quote"},
        {"x;y\n1,5;2\n2.5;3\n",
         .expected = "line 3, column 1 (\"x\"): \"2.5\" does not have a decimal comma, as line 2"},
        {"x;y\n1.234;2\n", .expected = "--decimal"},
        {"x\ty\n1,234\t2\n", .expected = "--decimal"},
        {"x\n1,5\n2,25\n", .expected = "one column with decimal commas"},
        {"t,v\n01/03/2000,1\n",
         .expected = "line 2, column 1 (\"t\"): \"01/03/2000\" may have the day or the month"},
        {"t,v\n13/03/2000,1\n03/14/2000,1\n", .expected = "does not have the day first, as line 2"},
        {"t,v\n2023-02-29,1\n", .expected = "no day of the calendar"},
        {"t,v\n13/03/58,1\n", .expected = "century"},
        {"t,v\n2000-03-01,1\n11018,1\n", .expected = "\"11018\" is not a date"},
        {"t,v\n20000301,1\n", .expected = "--dates ymd"},
        {"x,y\n1,2\n", "x,q", .expected = "no column \"q\"; its columns are 1 \"x\", 2 \"y\""},
        {"1,2\n", "3", .expected = "numbers from 1 to 2"},
        {"a,a\n1,2\n", "a", .expected = "more than one column"},
        {"x,y\n1,2\n", "x,1", .expected = "twice"},
        {"1,2,3,4\n", .expected = "--coords"},
        {"1,2\n", .expected = "unknown encoding", .format.encoding = "klingon"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Case *c = &cases[i];
        g_autofree char *result = read_back(c->text, strlen(c->text), c->columns, &c->format, NULL);
        assert_contains(result, c->expected);
    }
}

static void test_encodings(void)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "WINDOWS-1252"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(encodings); i++) {
        const char *encoding = encodings[i / 2];
        const char *text =
            i % 2 ? "\ufeffHöhe;€\r\n1,5;2\r\n-3;4000,25\r\n" : "Höhe;€\r\n1,5;2\r\n-3;4000,25\r\n";
        gsize size = 0;
        g_autofree char *bytes = g_convert(text, -1, encoding, "UTF-8", NULL, &size, NULL);
        if (!bytes || (i % 2 == 0 && g_str_equal(encoding, "UTF-32LE")))
            continue; /* a code page has no mark, and UTF-32 needs one */
        g_autofree char *numbers = read_back(bytes, size, "höhe,€", NULL, NULL);
        g_assert_cmpstr(numbers, ==, PLAIN);
    }
    static const Case cases[] = {
        {"\xe8"
         "as,y\n1.5,2\n-3,4000.25\n",
         "čas,y", PLAIN, .format.encoding = "windows-1250"},
        {"Höhe,Größe,\xff\n1.5,2\n-3,4000.25\n", "höhe,größe", PLAIN, .note = "replaced"},
    };
    check_readings(cases, G_N_ELEMENTS(cases));
}

static void test_limits(void)
{
    g_autofree char *line = g_strnfill(TABLE_MAX_LINE_BYTES + 1, '1');
    g_autofree char *long_line = read_back(line, strlen(line), NULL, NULL, NULL);
    assert_contains(long_line, "a line longer than 1 MB");

    g_autoptr(GString) row = g_string_new("1");
    for (int i = 0; i < TABLE_MAX_COLUMNS; i++)
        g_string_append(row, ",1");
    g_autofree char *wide =
        read_back(row->str, row->len, NULL, &(TableFormat){.separator = TABLE_SEPARATOR_COMMA}, NULL);
    assert_contains(wide, "more than 10,000 columns");
    g_autofree char *widest = read_back(row->str, row->len - 2, "10000", NULL, NULL);
    g_assert_cmpstr(widest, ==, "1");

    /* A wide row is not walked from its start, and each cell must still be the right one. */
    g_autoptr(GString) counting = g_string_new(NULL);
    for (int i = 0; i < 200; i++)
        g_string_append_printf(counting, "%s%d%c", i < 100 ? "c" : "", i % 100 + 1, i % 100 == 99 ? '\n' : ',');
    g_autofree char *cells = read_back(counting->str, counting->len, "c16,17,c100", NULL, NULL);
    g_assert_cmpstr(cells, ==, "16 17 100");
    g_autofree char *second_line = read_back(counting->str, counting->len, ",\nc16", NULL, NULL);
    assert_contains(second_line, "the list of columns is empty");
}

/* Random numbers in a random dialect come back bit for bit. */
static void test_round_trip(void)
{
    static const char *const separators[] = {",", ", ", ";", "\t", "  ", "|"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r", "\n\n"};
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    for (int trial = 0; trial < 500; trial++) {
        const char *separator = separators[g_rand_int_range(random, 0, G_N_ELEMENTS(separators))];
        const char *line_end = line_ends[g_rand_int_range(random, 0, G_N_ELEMENTS(line_ends))];
        const char *quote = g_rand_boolean(random) ? "\"" : "";
        const bool comma = g_rand_boolean(random) && (*separator != ',' || *quote != '\0');
        const int columns = g_rand_int_range(random, 2, 4);
        const int cells = columns * g_rand_int_range(random, 1, trial % 10 ? 6 : 300);
        g_autoptr(GString) text = g_string_new(NULL);
        g_autoptr(GString) expected = g_string_new(NULL);
        for (int i = g_rand_boolean(random) ? -columns : 0; i < cells; i++) {
            NumberText cell =
                number_exact(g_rand_double_range(random, -1, 1) * (g_rand_boolean(random) ? 1e3 : 1e-9));
            if (i < 0)
                cell = (NumberText){{"abc"[-i - 1]}};
            else
                g_string_append_printf(expected, "%s%s", i == 0 ? "" : i % columns ? " " : "/", cell.text);
            g_string_append_printf(text, "%s%s%s%s", quote, g_strdelimit(cell.text, ".", comma ? ',' : '.'),
                                   quote, (i + 1) % columns ? separator : line_end);
        }
        g_autofree char *numbers = read_back(text->str, text->len, NULL, NULL, NULL);
        g_assert_cmpstr(numbers, ==, expected->str);
    }
}

static void test_arrays(void)
{
    /* As text, the first column would be dates, and the second would have thousands. */
    static const Case cases[] = {
        {"%%MatrixMarket matrix array real general\n2 2\n20240301\n20240302\n1.234\n-2.345\n",
         .expected = "20240301 1.234/20240302 -2.345",
         .format =
             {.decimal = TABLE_DECIMAL_COMMA, .dates = TABLE_DATES_YMD, .header = TABLE_HEADER_YES, .skip = 1}},
        {"%%MatrixMarket matrix coordinate real general\n2 64 1\n2 64 7\n%"
         "..........................................................................................",
         "1,64", .expected = "0 0/0 7"},
    };
    check_readings(cases, G_N_ELEMENTS(cases));

    static const char *const refusals[][2] = {
        {"coordinate real general\n65 65 0\n",
         "t.csv is 65 × 65, but a table has a row for each point and at most 64 "
         "columns; a matrix goes after --matrix"},
        {"coordinate real general\n2 65 0\n", "at most 64 columns; transpose it"},
        {"coordinate real general\n2000000000 2 0\n", "too sparse for a table"},
        {"array complex general\n1 1\n1 2\n", "holds complex numbers"},
        {"array real general\n2 1\n1\n", "expected 2 entries, found 1"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(refusals); i++) {
        g_autofree char *text = g_strconcat("%%MatrixMarket matrix ", refusals[i][0], NULL);
        g_autofree char *message = read_back(text, strlen(text), NULL, NULL, NULL);
        assert_contains(message, refusals[i][1]);
    }
}

/* Its megabytes have no line end, which would stop the reading of a text. */
static void test_npy_file(void)
{
    enum { ROWS = 300000 };
    g_autofree double *values = g_new0(double, (gsize)2 * ROWS);
    const double first[] = {0.1 + 0.2, -DBL_MAX, DBL_TRUE_MIN, -DBL_MIN, 1e22};
    memcpy(values, first, sizeof first);
    values[2 * ROWS - 1] = 1.0 / 3;
    g_assert_true(numpy_save((Numbers){ROWS, 2, values}, 1, scratch_path("p.npy"), NULL));
    g_autoptr(GError) error = NULL;
    g_autoptr(Table) table = table_read(scratch_path("p.npy"), NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpint(table_row_count(table), ==, ROWS);
    g_assert_cmpint(table_column_count(table), ==, 2);
    g_assert_cmpint(table_line(table, ROWS - 1), ==, ROWS);
    g_autofree double *read = g_new(double, (gsize)2 * ROWS);
    for (int64_t j = 0; j < 2; j++)
        g_assert_true(table_column_numbers(table, (int)j, read + j * ROWS, 1, NULL));
    g_assert_cmpmem(read, sizeof(double[2][ROWS]), values, sizeof(double[2][ROWS]));

    g_assert_null(table_read("/dev/zero", NULL, &error));
    assert_contains(error->message, "a line longer than 1 MB");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/table/separators", test_separators);
    g_test_add_func("/table/headings", test_headings);
    g_test_add_func("/table/dates", test_dates);
    g_test_add_func("/table/times", test_times);
    g_test_add_func("/table/forms", test_forms);
    g_test_add_func("/table/gaps", test_gaps);
    g_test_add_func("/table/faults", test_faults);
    g_test_add_func("/table/encodings", test_encodings);
    g_test_add_func("/table/limits", test_limits);
    g_test_add_func("/table/round-trip", test_round_trip);
    g_test_add_func("/table/arrays", test_arrays);
    g_test_add_func("/table/npy-file", test_npy_file);
    return g_test_run();
}
