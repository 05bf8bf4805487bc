#include "host/settings/key-file.h"

#include <math.h>
#include <string.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"

static bool load(GKeyFile *file, const void *bytes, size_t length, GError **error)
{
    /* What editors leave, and GKeyFile does not know. */
    static const char *const spellings[][2] = {{u8"\uFEFF", ""}, {u8"\u00A0", " "}, {"\r", "\n"},
                                               {"\n\t", "\n"},   {"\n ", "\n"},     {"\n;", "\n#"}};
    g_autoptr(GString) text = g_string_append_len(g_string_new("\n"), bytes, (gssize)length);
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++)
        while (g_string_replace(text, spellings[i][0], spellings[i][1], 0) > 0)
            continue;
    return g_key_file_load_from_data(file, text->str, text->len, G_KEY_FILE_KEEP_TRANSLATIONS,
                                     error);
}

/* From names to values. They are taken raw, so that a backslash in a path is no escape. */
static bool collect(GKeyFile *file, const char *group, GHashTable *entries, GError **error)
{
    g_auto(GStrv) names = g_key_file_get_keys(file, group, NULL, NULL);
    for (char **name = names; *name; name++) {
        g_autofree char *value = g_strchomp(g_key_file_get_value(file, group, *name, NULL));
        if (!g_utf8_validate(*name, -1, NULL) || !g_utf8_validate(value, -1, NULL))
            return dn_fail(error, "%s", _("The file is not in UTF-8. Save it as UTF-8."));
        const size_t length = strlen(value);
        const bool quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
        if (!g_hash_table_insert(entries, g_ascii_strdown(*name, -1),
                                 quoted ? g_strndup(value + 1, length - 2) : g_strdup(value)))
            return dn_fail(error, _("“%s” is given twice."), *name);
    }
    return true;
}

static bool take_version(const DnKeyFormat *format, GHashTable *entries, GError **error)
{
    const char *text = g_hash_table_lookup(entries, "version");
    guint64 version = 0;
    if (!text || !g_ascii_string_to_unsigned(text, 10, 1, G_MAXINT, &version, NULL))
        return dn_fail(error, "%s",
                       _("The line that gives the file's version is missing or wrong."));
    g_hash_table_remove(entries, "version");
    return (int)version <= format->version ||
           dn_fail(error, "%s",
                   _("The file is from a later version of DCT2net. Update the plug-in."));
}

bool dn_key_file_parse(const DnKeyFormat *format, const void *bytes, size_t length, DnEntryFn *read,
                       void *user, GError **error)
{
    if (length > DN_KEY_FILE_MAX)
        return dn_fail(error, "%s %s", _(format->wrong_kind), _("It is larger than 64 KiB."));
    if (length > 0 && memchr(bytes, 0, length))
        return dn_fail(error, "%s %s", _(format->wrong_kind),
                       _("If it is in UTF-16, save it as UTF-8."));
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GError) fault = NULL;
    const bool loaded = load(file, bytes, length, &fault);
    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    if (!groups[0] || groups[1] || g_ascii_strcasecmp(groups[0], format->group) != 0)
        return dn_fail(error, "%s", _(format->wrong_kind));
    if (!loaded)
        return dn_fail(error, "%s", fault->message);

    g_autoptr(GHashTable) entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    bool sound = collect(file, groups[0], entries, error) && take_version(format, entries, error);
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, entries);
    for (void *name, *value; sound && g_hash_table_iter_next(&iterator, &name, &value);)
        sound = read(name, value, user, error);
    return sound;
}

GString *dn_key_file_begin(const DnKeyFormat *format)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "[%s]\nversion=%d\n", format->group, format->version);
    return text;
}

void dn_key_file_add(GString *text, const char *name, const char *value)
{
    g_autofree char *line = g_strdelimit(g_strdup(value), "\r\n", ' ');
    const size_t length = strlen(line);
    const bool fragile = length > 0 && (line[0] == '"' || g_ascii_isspace(line[0]) ||
                                        g_ascii_isspace(line[length - 1]));
    g_string_append_printf(text, fragile ? "%s=\"%s\"\n" : "%s=%s\n", name, line);
}

double dn_parse_number(const char *value)
{
    g_autofree char *pointed = g_strdelimit(g_strdup(value), ",", '.');
    char *end = NULL;
    const double number = g_ascii_strtod(pointed, &end);
    return end > pointed && !*end && !strpbrk(pointed, "xX") ? number : NAN;
}
