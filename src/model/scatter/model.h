/* What the files of this folder know about a ScatterModel. */
#pragma once

#include "model/scatter/scatter.h"
#include "scattering/scattering.h"

struct ScatterModel {
    ScatterSettings settings;
    ScatterSummary summary;
    char *warning;
    Scattering *scattering;
    Pipeline pipeline;
    ScatteringRaster *raster;
};

/* pipeline_factor on the model's matrix, with leaves that suit the method. */
bool scatter_factor(const ScatterModel *model, Pipeline *pipeline, Watch watch, GError **error);
