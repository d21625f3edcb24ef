#include "model/scatter/scatter.h"

const char *const SCATTER_PRODUCT_NAMES[] = {"auto", "fft", "h2", "directional", NULL};

ScatterSettings scatter_settings_default(void)
{
    return (ScatterSettings){
        .medium = medium_preset(MEDIUM_GAUSSIAN),
        .wavenumber = 40,
        .order = 8,
        .preconditioner = FACTORING_AIFMM,
        .factor_tolerance = 1e-5,
        .tolerance = 1e-8,
        .picture_extent = 0.75,
    };
}

ScatterSettings scatter_settings_interactive(MediumKind kind)
{
    static const double WAVENUMBERS[MEDIUM_KIND_COUNT] = {
        [MEDIUM_GAUSSIAN] = 70, [MEDIUM_LENS] = 70, [MEDIUM_CAVITY] = 50,
        [MEDIUM_CRYSTAL] = 40,  [MEDIUM_DISC] = 40, [MEDIUM_BUMPS] = 70,
    };
    ScatterSettings settings = scatter_settings_default();
    settings.medium = medium_preset(kind);
    settings.wavenumber = WAVENUMBERS[kind];
    settings.order = kind == MEDIUM_CRYSTAL ? 7 : 6;
    settings.depth = 4;
    if (kind == MEDIUM_DISC) {
        settings.depth = 0;
        settings.adaptive = 5e-3;
    }
    settings.direct = TRUE;
    settings.picture_size = 512;
    return settings;
}
