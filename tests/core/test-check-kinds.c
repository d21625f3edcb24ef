/* Seeded forms of each kind of hard matrix, real and complex. Small leaves give small matrices deep trees. */
#include "support/hard_judge.h"

#include <math.h>

enum { SEEDS = 4 };

/* The parameters are drawn between their bounds, evenly in the logarithm. */
typedef struct {
    const char *name;
    HardKind kind;
    bool alike;
    double extent[2];
    double strength[2];
    double decades[2];
} Family;

static const Family FAMILIES[] = {
    {"graded-meshes", HARD_CORNERS, .extent = {2, 8}},
    {"ring", HARD_PERIODIC, .extent = {0.001, 0.02}, .strength = {0.05, 1}},
    {"torus", HARD_TORUS, .extent = {0.01, 0.05}, .strength = {0.05, 1}},
    {"wakes", HARD_WAKE, .extent = {0.5, 2}, .strength = {3, 40}},
    {"small-distant-bodies", HARD_WAKE, .extent = {0.003, 0.1}, .strength = {3, 40}},
    {"shadows", HARD_SLIT, .extent = {0.003, 0.2}},
    {"borders", HARD_KRIGING, .extent = {0.005, 0.1}, .strength = {1, 3.99}},
    {"thin-plates", HARD_THIN_PLATE, .extent = {1, 1e4}},
    {"sparse-corrections", HARD_CORRECTIONS, .extent = {1, 200}, .strength = {1e-4, 0.5}},
    {"masks", HARD_MASKED, .extent = {0.003, 0.9}, .strength = {1e4, 1e20}},
    {"mild-masks", HARD_MASKED, .extent = {0.5, 0.9}, .strength = {3, 3000}},
    {"scaled-rows", HARD_CORRECTIONS, .extent = {1, 9}, .decades = {20, 0}},
    {"scaled-columns", HARD_CORNERS, .extent = {1, 4}, .decades = {0, 20}},
    {"scaled-alike", HARD_MASKED, .decades = {20, 20}, .alike = true},
    {"scaled-apart", HARD_MASKED, .decades = {20, 20}},
    {"scaled-apart-and-local", HARD_PERIODIC, .extent = {0.002, 0.01}, .strength = {0.1, 1},
     .decades = {20, 20}},
    {"scaled-rows-a-little", HARD_MASKED, .decades = {5, 0}},
};

static double draw(GRand *random, const double bounds[2])
{
    return bounds[0] > 0 ? bounds[0] * pow(bounds[1] / bounds[0], g_rand_double(random)) : 0;
}

static void test_family(const void *data)
{
    const Family *family = data;
    for (guint32 seed = 1; seed <= SEEDS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed + g_str_hash(family->name));
        const int64_t n = 2 * (int64_t)g_rand_int_range(random, 270, 400);
        const double extent = draw(random, family->extent), strength = draw(random, family->strength);
        const HardSpec spec = {family->name,
                               family->kind,
                               seed,
                               n,
                               extent,
                               strength,
                               {family->decades[0], family->decades[1]},
                               family->alike,
                               .turned = seed % 2 == 0};
        hard_assert_right(spec, (AifmmOptions){sizeof(AifmmOptions), .tolerance = seed <= 2 ? 1e-8 : 1e-10,
                                               .leaf_size = g_rand_int_range(random, 12, 40)});
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const Family *family = FAMILIES; family < FAMILIES + G_N_ELEMENTS(FAMILIES); family++) {
        g_autofree char *path = g_strconcat("/check/kinds/", family->name, NULL);
        g_test_add_data_func(path, family, test_family);
    }
    return g_test_run();
}
