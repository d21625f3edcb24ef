/* Matrices without a heavy diagonal, on the centres of the cells of the unit square or cube. */
#pragma once

#include "report.h"

typedef struct {
    Trial trial; /* on one thread, at the problem's usual tolerance */
    char *path;  /* of a temporary file of its points */
    char *options;
} Lattice;

/* With so many cells along a side. A failure becomes a finding. */

/* The single layer, −h² log r / 2π, with the integral over a cell on the diagonal. */
bool lattice_first_kind(Lattice *lattice, int cells, Report *report);

/* Matérn 5/2 with a length of 0.1 and a nugget of 0.01. */
bool lattice_covariance(Lattice *lattice, int cells, Report *report);

/* The volume potential, h³ / 4πr, with the integral over a cell on the diagonal. */
bool lattice_volume(Lattice *lattice, int cells, Report *report);

void lattice_clear(Lattice *lattice);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lattice, lattice_clear)
