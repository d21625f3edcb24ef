/* What is shown of a complex number. */
#pragma once

typedef enum { SOLVE_PART_REAL = 0, SOLVE_PART_IMAGINARY, SOLVE_PART_MAGNITUDE } SolvePart;
