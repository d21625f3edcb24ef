/* Sites that occur more than once, which make most kernel matrices singular. */
#pragma once

#include "model/problem/problem.h"

/* Such as "lines 2, 3 and 9 of a.csv give the same site, (1.5, 2); 40 rows in all repeat an earlier site", or
 * NULL if all the points differ. */
char *repeats_describe(const Problem *problem);

/* Such as "lines 2 and 9 of a.csv are only 1e-13 apart", or NULL if no such pair turns up. */
char *repeats_describe_near(const Problem *problem);
