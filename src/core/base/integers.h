#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t count;
    const int64_t *items;
} IndexList;

static inline IndexList list_part(IndexList list, int64_t first, int64_t count)
{
    return (IndexList){count, list.items + first};
}

static inline bool list_has_marked(IndexList list, const bool *marks)
{
    for (int64_t i = 0; i < list.count; i++)
        if (marks[list.items[i]])
            return true;
    return false;
}

static inline int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t divide_up(int64_t a, int64_t b)
{
    return (a + b - 1) / b;
}
