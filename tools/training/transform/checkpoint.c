#include "tools/training/transform/checkpoint.h"

#include <glib/gstdio.h>
#include <string.h>

#include "tools/common/files.h"

static char *path_of(const Recipe *recipe)
{
    return g_strconcat(recipe->output, ".checkpoint", NULL);
}

static GString *header_of(const Recipe *recipe)
{
    g_autofree char *description = recipe_describe(recipe);
    GString *const header = g_string_new(NULL);
    g_string_printf(header, "dct2net-checkpoint 1 %d %s\n", G_BYTE_ORDER, description);
    return header;
}

static size_t parameter_bytes(const Model *model)
{
    return (size_t)model->n * (model->n + 1) * sizeof(float);
}

void checkpoint_save(const Recipe *recipe, int steps_done, const Model *model,
                     const Optimiser *optimiser)
{
    g_autoptr(GString) bytes = header_of(recipe);
    g_string_append_len(bytes, (const char *)&steps_done, sizeof steps_done);
    g_string_append_len(bytes, (const char *)model->parameters, (gssize)parameter_bytes(model));
    g_string_append_len(bytes, (const char *)optimiser->state,
                        (gssize)(optimiser->length * sizeof(float)));
    g_autofree char *path = path_of(recipe);
    save_bytes(bytes->str, bytes->len, path);
}

int checkpoint_load(const Recipe *recipe, Model *model, Optimiser *optimiser)
{
    g_autofree char *path = path_of(recipe);
    g_autofree char *bytes = NULL;
    g_autoptr(GError) error = NULL;
    size_t length;
    if (!g_file_get_contents(path, &bytes, &length, &error))
        fail("cannot resume: %s", error->message);
    g_autoptr(GString) header = header_of(recipe);
    if (!g_str_has_prefix(bytes, header->str))
        fail("cannot resume: %s comes from other options; its first line gives them", path);
    int steps_done;
    const size_t state_bytes = optimiser->length * sizeof(float);
    if (length != header->len + sizeof steps_done + parameter_bytes(model) + state_bytes)
        fail("cannot resume: %s has the wrong length", path);
    const char *const body = bytes + header->len;
    memcpy(&steps_done, body, sizeof steps_done);
    memcpy(model->parameters, body + sizeof steps_done, parameter_bytes(model));
    memcpy(optimiser->state, body + sizeof steps_done + parameter_bytes(model), state_bytes);
    return steps_done;
}

void checkpoint_remove(const Recipe *recipe)
{
    g_autofree char *path = path_of(recipe);
    (void)g_remove(path);
}
