/* The actions that make, change, open and save the user's document. Each can be undone, but for saving. */
#pragma once

#include "ui/lesson/course.h"

void editing_add_actions(UiCourse *course, GActionMap *actions);

/* A toast tells of a failure, which changes nothing. */
bool editing_open(UiCourse *course, const char *path);

/* Fills a menu with the recent documents, and the drafts. */
void editing_list_recent(UiCourse *course, GMenu *menu);
