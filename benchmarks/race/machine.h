/* What one core of this machine can do, to measure the solvers against. */
#pragma once

typedef struct {
    char processor[100];
    int cores;
    double dgemm_rate; /* operations a second */
    double read_rate;  /* bytes a second, through an array far larger than the caches */
} Machine;

/* The rates are 0 if they could not be measured. */
Machine machine_measure(void);
