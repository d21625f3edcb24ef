#include "model/eliminate/symbols.h"

#include "model/base/number.h"

Line *line_new(void)
{
    return g_array_new(false, true, sizeof(Symbol));
}

Symbol *line_add(Line *line, Shape shape, const char *base)
{
    g_array_set_size(line, line->len + 1);
    Symbol *symbol = line_symbol(line, line->len - 1);
    symbol->shape = shape;
    g_strlcpy(symbol->base, base, sizeof symbol->base);
    return symbol;
}

Symbol *line_add_letter(Line *line, const char *base, const char *sub, const char *sup)
{
    Symbol *symbol = line_add(line, SHAPE_LETTER, base);
    g_strlcpy(symbol->sub, sub, sizeof symbol->sub);
    g_strlcpy(symbol->sup, sup, sizeof symbol->sup);
    return symbol;
}

void symbol_explain(Symbol *symbol, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(symbol->meaning, sizeof symbol->meaning, format, arguments);
    va_end(arguments);
}

void symbol_measure(Symbol *symbol, int rows, int columns)
{
    symbol->rows = rows;
    symbol->columns = columns;
    g_snprintf(symbol->caption, sizeof symbol->caption, "%.20s%s%.20s", number_count(rows).text,
               columns > 0 ? "×" : "", columns > 0 ? number_count(columns).text : "");
}

char *symbol_name(const Symbol *symbol)
{
    return g_strconcat(symbol->base, symbol->tilde ? "~" : "", symbol->sup, *symbol->sub ? "_" : "",
                       symbol->sub, NULL);
}
