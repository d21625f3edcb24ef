/* Asks which columns of a file are the points to predict at. */
#pragma once

#include "model/problem/problem.h"

#include <gtk/gtk.h>

/* `coords` lists as many columns as the problem has coordinates. */
typedef void (*SitesFunc)(GtkWidget *asker, const char *path, const char *coords);

/* The dialog is modal, and ends with the asker's window. */
void sites_dialog_open(GtkWidget *asker, Problem *problem, const char *path, SitesFunc chosen);
