#include "draw/eliminate/animation.h"

#include "draw/base/gif.h"
#include "draw/eliminate/sheet.h"
#include "draw/eliminate/views.h"
#include "model/base/error.h"
#include "model/base/number.h"

#include <string.h>

enum { FRAMES_PER_SECOND = 12, SAMPLED_STOPS = 8, FASTEST_MOVING_SPEED = 4 };
static const double REST_SECONDS = 1.2, LAST_REST_SECONDS = 3;

bool animation_has_path(const char *path)
{
    const char *ending = strrchr(path, '.');
    return ending && g_ascii_strcasecmp(ending, ".gif") == 0;
}

static GArray *stops_of(const Animation *animation)
{
    GArray *stops = g_array_new(false, false, sizeof(int));
    for (int step = animation->first; step < animation->last;
         step = navigate_next(animation->trace, step, animation->stride))
        g_array_append_val(stops, step);
    return g_array_append_val(stops, animation->last);
}

int animation_stop_count(const Animation *animation)
{
    g_autoptr(GArray) stops = stops_of(animation);
    return (int)stops->len;
}

typedef struct {
    const Animation *animation;
    Scene *scene;
    ViewState state;
    Look *look;
    Sheet sheet;
    Picture picture;
} Camera;

static void camera_clear(Camera *camera)
{
    scene_free(camera->scene);
    look_free(camera->look);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Camera, camera_clear)

static bool move_to(Camera *camera, int step, GError **error)
{
    scene_seek(camera->scene, step);
    LookRequest request;
    if (!panes_have(&camera->sheet.views, VIEW_INSPECTOR) || !view_look_request(&camera->state, &request))
        return true;
    look_free(camera->look);
    camera->state.look = camera->look = look_new(camera->animation->trace, request, (Watch){0}, error);
    return camera->look != NULL;
}

static bool film_step(Camera *camera, Gif *gif, double rest, GError **error)
{
    const double speed = camera->animation->speed;
    const int frames = speed > FASTEST_MOVING_SPEED
                           ? 0
                           : (int)ceil(view_animation_seconds(camera->scene) / speed * FRAMES_PER_SECOND);
    for (int frame = frames; frame >= 0; frame--) {
        camera->state.remaining = frame > 0 ? (double)frame / (frames + 1) : 0;
        if (!gif_add_frame(gif, &camera->picture, frame > 0 ? 1.0 / FRAMES_PER_SECOND : rest, error))
            return false;
    }
    return true;
}

bool animation_save(const Animation *animation, const char *path, Watch watch, GError **error)
{
    g_autoptr(GArray) stops = stops_of(animation);
    if (stops->len > ANIMATION_MOST_STOPS)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "an animation has at most %s stops, and this would have %s; choose fewer steps",
                          number_count(ANIMATION_MOST_STOPS).text, number_count(stops->len).text);
    g_auto(Camera) camera = {animation, .scene = scene_new(animation->trace)};
    camera.state = (ViewState){.scene = camera.scene,
                               .selected = animation->state.selected,
                               .has_level = animation->state.has_level,
                               .level = animation->state.level};
    memcpy(camera.state.viewports, animation->state.viewports, sizeof camera.state.viewports);
    camera.sheet = (Sheet){&camera.state, animation->views};
    camera.picture = sheet_picture(&camera.sheet, animation->theme);
    camera.picture.width = animation->width;
    camera.picture.height = animation->height;

    g_autoptr(Gif) gif = gif_new(path, error);
    const guint samples = MIN(stops->len, SAMPLED_STOPS);
    for (guint i = 0; gif && i < samples; i++)
        if (!move_to(&camera, g_array_index(stops, int, i *(stops->len - 1) / MAX(samples - 1, 1)), error) ||
            !gif_add_colours(gif, &camera.picture, error))
            return false;
    for (guint i = 0; gif && i < stops->len; i++)
        if (!watch_announce(watch, "Drawing", (double)i / stops->len, error) ||
            !move_to(&camera, g_array_index(stops, int, i), error) ||
            !film_step(&camera, gif, i + 1 < stops->len ? REST_SECONDS / animation->speed : LAST_REST_SECONDS,
                       error))
            return false;
    return gif && gif_commit(gif, error);
}
