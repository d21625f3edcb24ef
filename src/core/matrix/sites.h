/* Finding points that coincide exactly, in linear time. */
#pragma once

#include "core/base/status.h"

/* A hash table of indices into `points`, holding the first point at each site. */
typedef struct {
    const double *points;
    int dimension;
    int32_t *slots; /* index + 1, or 0 for none */
    uint64_t mask;
} Sites;

/* An empty table with room for n points. */
AifmmStatus sites_init(Sites *sites, int64_t n, int dimension, const double *points);

void sites_clear(Sites *sites);

/* Adds a point, and returns the first one that was added at its site: itself, if the site is new. */
int64_t sites_add(Sites *sites, int64_t index);

/* The first point that was added at this place, or −1. */
int64_t sites_find(const Sites *sites, const double *place);
