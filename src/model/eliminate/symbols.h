/* A line of mathematics as a list of symbols, each of which knows its place in the matrix. */
#pragma once

#include "model/eliminate/spot.h"

typedef enum {
    SHAPE_LETTER = 0, /* a single letter is italic */
    SHAPE_SIGN,       /* between two terms */
    SHAPE_SUM,        /* its subscript stands below it */
    SHAPE_NUMBER,
    SHAPE_OPEN, /* these four make a matrix, which holds no other */
    SHAPE_NEXT_COLUMN,
    SHAPE_NEXT_ROW,
    SHAPE_CLOSE,
} Shape;

typedef struct {
    Shape shape;
    char base[24], sub[48], sup[8];
    bool tilde;
    char caption[48]; /* under it, such as its size */

    bool is_block; /* it has the colour of its role */
    BlockRole role;
    int rows, columns; /* 0 where they vary */
    Spot spot;
    char meaning[200];
} Symbol;

/* A GArray of Symbol. */
typedef GArray Line;

Line *line_new(void);

static inline Symbol *line_symbol(const Line *line, guint index)
{
    return &g_array_index(line, Symbol, index);
}

/* Each returns the new symbol, which lasts until the next is added. */
Symbol *line_add(Line *line, Shape shape, const char *base);
Symbol *line_add_letter(Line *line, const char *base, const char *sub, const char *sup);

void symbol_explain(Symbol *symbol, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Its size, which becomes its caption too. A vector has no columns. */
void symbol_measure(Symbol *symbol, int rows, int columns);

/* As plain text, such as "K_3,4", for g_free. */
char *symbol_name(const Symbol *symbol);
