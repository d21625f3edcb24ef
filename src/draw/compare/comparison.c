#include "draw/compare/comparison.h"

/* A method looks the same in every experiment, unless an earlier contender uses it too. */
static size_t style_of(const Experiment *experiment, int index)
{
    const Contender *contender = &experiment->contenders[index];
    for (const Contender *earlier = experiment->contenders; earlier < contender; earlier++)
        if (earlier->factors == contender->factors)
            return (size_t)index;
    if (!contender->factors)
        return 2;
    return contender->factors == FACTORING_AIFMM ? 0 : contender->factors == FACTORING_HODLR ? 1 : 3;
}

Series contender_series(const Theme *theme, const Experiment *experiment, int contender, const double *x,
                        const double *y, size_t count)
{
    const size_t style = style_of(experiment, contender);
    static const Marker MARKERS[] = {MARKER_CIRCLE, MARKER_SQUARE, MARKER_TRIANGLE, MARKER_DIAMOND,
                                     MARKER_CROSS};
    return (Series){x, y, count, .colour = theme->series[style % THEME_SERIES_COUNT],
                    .marker = MARKERS[style % G_N_ELEMENTS(MARKERS)]};
}

LegendItem contender_legend(const Theme *theme, const Experiment *experiment, int contender)
{
    const Series style = contender_series(theme, experiment, contender, NULL, NULL, 0);
    return (LegendItem){experiment->contenders[contender].label, style.colour, SWATCH_MARKER,
                        .marker = style.marker};
}

int64_t comparison_size(const Comparison *comparison)
{
    return comparison->chosen > 0 ? comparison->chosen : results_latest_size(comparison->results);
}
