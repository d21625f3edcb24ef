/* The pictures of the Scatter page. */
#include "draw/scatter/charts.h"

#include <string.h>

/* The medium's square covers the four middle pixels. */
static void test_error_map_is_read(void)
{
    double values[] = {9, 9, 9, 9, 9, 1, 2, 9, 9, 3, 4, 9, 9, 9, 9, 9};
    const ErrorMap map = {.size = 4, .extent = 1, .values = values, .largest = 9};
    const Rect area = {0, 0, 400, 220};
    g_autoptr(GString) order = g_string_new(NULL);
    for (int y = 1; y < area.height; y += 10) {
        for (int x = 1; x < area.width; x += 10) {
            g_autofree char *text = error_map_describe(area, &map, (Point){x, y});
            if (text && !strchr(order->str, text[strlen("E = ")]))
                g_string_append_c(order, text[strlen("E = ")]);
        }
    }
    g_assert_cmpstr(order->str, ==, "1234");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/scatter/error-map", test_error_map_is_read);
    return g_test_run();
}
