/* Not GKeyFile, which takes the last of two equal names without a word, and a backslash in a path
 * for an escape. */
#include "bridge/entries.h"

#include <math.h>
#include <string.h>

#include "bridge/i18n.h"
#include "bridge/small-files.h"

char *dn_entries_decode(const DnEntriesFormat *format, const void *bytes, size_t length,
                        GError **error)
{
    if (length > DN_ENTRIES_FILE_MAX) {
        dn_fail(error, "%s %s", _(format->wrong_kind), _("It is larger than 64 KiB."));
        return NULL;
    }
    char *text = dn_decode_text(bytes, length);
    if (!text)
        dn_fail(error, "%s", _(format->wrong_kind));
    return text;
}

static bool add_entry(GHashTable *entries, char *line, int number, GError **error)
{
    char *equals = strchr(line, '=');
    if (!equals)
        return dn_fail(error, _("Line %d is not of the form NAME=VALUE."), number);
    *equals = '\0';
    const char *name = g_strstrip(line);
    char *value = g_strstrip(equals + 1);
    const size_t length = strlen(value);
    const bool quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
    return g_hash_table_insert(entries, g_ascii_strdown(name, -1),
                               quoted ? g_strndup(value + 1, length - 2) : g_strdup(value)) ||
           dn_fail(error, _("“%s” is given twice."), name);
}

static bool take_version(const DnEntriesFormat *format, GHashTable *entries, GError **error)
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

GHashTable *dn_entries_parse(const DnEntriesFormat *format, const char *text, GError **error)
{
    g_autoptr(GHashTable) entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    bool begun = false;
    for (int i = 0; lines[i]; i++) {
        char *line = g_strstrip(lines[i]);
        if (!*line || *line == '#' || *line == ';')
            continue;
        if (!begun && g_ascii_strcasecmp(line, format->heading) != 0)
            break;
        if (begun && !add_entry(entries, line, i + 1, error))
            return NULL;
        begun = true;
    }
    const bool sound =
        begun ? take_version(format, entries, error) : dn_fail(error, "%s", _(format->wrong_kind));
    return sound ? g_steal_pointer(&entries) : NULL;
}

GString *dn_entries_begin(const DnEntriesFormat *format)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s\nversion=%d\n", format->heading, format->version);
    return text;
}

void dn_entries_add(GString *text, const char *name, const char *value)
{
    g_autofree char *line = g_strdelimit(g_strdup(value), "\r\n", ' ');
    const size_t length = strlen(line);
    const bool fragile = length > 0 && (line[0] == '"' || g_ascii_isspace(line[0]) ||
                                        g_ascii_isspace(line[length - 1]));
    g_string_append_printf(text, fragile ? "%s=\"%s\"\n" : "%s=%s\n", name, line);
}

double dn_entries_number(const char *value)
{
    g_autofree char *pointed = g_strdelimit(g_strdup(value), ",", '.');
    char *end = NULL;
    const double number = g_ascii_strtod(pointed, &end);
    return end > pointed && !*end && !strpbrk(pointed, "xX") ? number : NAN;
}
