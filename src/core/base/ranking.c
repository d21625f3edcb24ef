/* Hoare's selection, on random pivots. */
#include "core/base/ranking.h"

#include "core/base/random.h"

double value_at_rank(double *values, int64_t count, int64_t place)
{
    Random random = random_stream(count, place);
    for (int64_t low = 0, high = count - 1; low < high;) {
        const double pivot = values[low + random_below(&random, high - low + 1)];
        int64_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i > j)
                break;
            const double kept = values[i];
            values[i++] = values[j];
            values[j--] = kept;
        }
        low = j < place ? i : low;
        high = place < i ? j : high;
    }
    return values[place];
}
