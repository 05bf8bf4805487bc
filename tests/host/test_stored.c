/* Presets and profile files. The samples are of released versions, and must stay readable for ever.
 */
#include <glib/gstdio.h>
#include <string.h>

#include "host/settings/key-file.h"
#include "host/settings/library.h"
#include "host/settings/preset.h"
#include "host/settings/saved-profile.h"
#include "tests/core/check.h"

static const char preset_sample[] = "night-1.dct2net-preset",
                  profile_sample[] = "camera-1.dct2net-noise";

static char *sample(const char *name)
{
    g_autofree char *path = g_build_filename(g_getenv("DCT2NET_SAMPLES"), name, NULL);
    char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        g_error("There is no %s.", path);
    return text;
}

static char *replaced(const char *text, const char *old, const char *new)
{
    GString *changed = g_string_new(text);
    g_string_replace(changed, old, new, 0);
    return g_string_free(changed, FALSE);
}

/* The sample's profile is of version 2. It is written again with the same numbers, as version 3. */
static char *migrated(const char *text)
{
    g_autofree char *renumbered = replaced(text, "dct2net-noise 2 ", "dct2net-noise 3 ");
    return replaced(renumbered, "processing 0.0030\n",
                    "processing 0.0030 correlation 0.0000 0.0000 0.0000 unsure 0.0000\n");
}

/* The file as the plug-in would write it again, or else the error. */
static char *rewritten(bool is_preset, const char *bytes, size_t length)
{
    g_autoptr(GError) error = NULL;
    g_auto(DnPreset) preset = {0};
    DnSavedProfile saved;
    if (is_preset ? dn_preset_parse(bytes, length, &preset, &error)
                  : dn_saved_profile_parse(bytes, length, &saved, &error))
        return is_preset ? dn_preset_format(&preset) : dn_saved_profile_format(&saved);
    return g_strdup(error->message);
}

static void a_version_1_preset_is_read(void)
{
    g_autofree char *text = sample(preset_sample);
    g_auto(DnPreset) preset = {0};
    CHECK(dn_preset_parse(text, strlen(text), &preset, NULL), "refused");
    const DnSettings s = preset.settings;
    CHECK(s.sigma == 7.5 && s.patch_size == 9 && s.dilation == 7 && s.edge_threshold == 0.3,
          "sizes");
    CHECK(s.method == DN_METHOD_DCT2NET && s.output == DN_OUTPUT_NOISE &&
              s.noise_model == DN_NOISE_WHITE && s.classifier == DN_CLASSIFIER_TV,
          "choices");
    CHECK(s.luma_strength == 0.8 && s.chroma_strength == 1.5 && s.shadow_strength == 1.2 &&
              s.coarse_strength == 1.3,
          "strengths");
    CHECK(s.grain == 0.25 && s.refine == 0.5 && s.hot_pixels == 0.6 && s.banding == 0.7 &&
              s.sharpen == 0.4,
          "shares");
    CHECK(g_strcmp0(preset.transform_file, "C:\\Users\\José\\new.dct2net") == 0, "%s",
          preset.transform_file);
}

static void a_version_1_profile_file_is_read(void)
{
    g_autofree char *text = sample(profile_sample);
    DnSavedProfile saved;
    CHECK(dn_saved_profile_parse(text, strlen(text), &saved, NULL), "refused");
    CHECK(dn_shot_matches(&saved.shot, &(DnShot){"Boîte 5D", 3200}), "%s", saved.shot.camera);
    CHECK(!dn_shot_matches(&saved.shot, &(DnShot){"Boîte 5D", 6400}) &&
              !dn_shot_matches(&saved.shot, &(DnShot){"Boîte 6D", 3200}) &&
              !dn_shot_matches(&(DnShot){"", 0}, &(DnShot){"", 0}),
          "another shot matches");
    char profile[DN_PROFILE_TEXT_MAX + 1];
    dn_profile_format(&saved.profile, profile);
    g_autofree char *expected = migrated(text);
    CHECK(saved.profile.sigma > 1 && strstr(expected, profile), "%s", profile);
}

static void a_version_3_profile_is_read_whole(void)
{
    g_autofree char *text = g_strstrip(sample("profile-3.txt"));
    DnProfile profile = {0};
    CHECK(dn_profile_parse(text, &profile) == DN_OK, "refused");
    char written[DN_PROFILE_TEXT_MAX + 1];
    dn_profile_format(&profile, written);
    CHECK(g_str_equal(written, text), "%s", written);
}

static void both_are_read_as_editors_save_them(void)
{
    static const struct {
        const char *mark, *line_end, *encoding;
    } editors[] = {
        {"", "\n", "UTF-8"},
        {"\uFEFF", "\r\n", "UTF-8"},
        {"", "\r", "UTF-8"},
        {"\n# Mine\n", " \t\n\n", "UTF-8"},
    };
    for (int is_preset = 0; is_preset < 2; is_preset++)
        for (size_t i = 0; i < COUNT(editors); i++) {
            g_autofree char *text = sample(is_preset ? preset_sample : profile_sample);
            g_autofree char *lines = replaced(text, "\n", editors[i].line_end);
            g_autofree char *marked = g_strconcat(editors[i].mark, lines, NULL);
            size_t length = 0;
            g_autofree char *bytes =
                g_convert(marked, -1, editors[i].encoding, "UTF-8", NULL, &length, NULL);
            g_autofree char *again = rewritten(is_preset, bytes, length);
            g_autofree char *expected = migrated(text);
            CHECK(g_str_equal(again, expected), "editor %d: %s", (int)i, again);
        }
}

static void another_encoding_is_refused_by_name(void)
{
    static const char *const encodings[][2] = {
        {"UTF-16", "UTF-16"}, {"UTF-16BE", "UTF-16"}, {"WINDOWS-1252", "not in UTF-8"}};
    for (int is_preset = 0; is_preset < 2; is_preset++)
        for (size_t i = 0; i < COUNT(encodings); i++) {
            g_autofree char *text = sample(is_preset ? preset_sample : profile_sample);
            size_t length = 0;
            g_autofree char *bytes =
                g_convert(text, -1, encodings[i][0], "UTF-8", NULL, &length, NULL);
            g_autofree char *answer = rewritten(is_preset, bytes, length);
            CHECK(strstr(answer, encodings[i][1]) != NULL, "%s: %s", encodings[i][0], answer);
        }
}

static void a_comment_may_be_in_any_encoding(void)
{
    g_autofree char *stored = sample(preset_sample);
    g_autofree char *text = replaced(stored, "é", "e");
    /* Shift JIS, with a byte that Windows-1252 lacks. */
    g_autofree char *commented = g_strconcat("# \x96\xE9\x8C\x69\x81\x42\n", text, NULL);
    g_autofree char *again = rewritten(true, commented, strlen(commented));
    CHECK(g_str_equal(again, text), "%s", again);
}

static void a_fault_is_named(void)
{
    static const struct {
        bool is_preset;
        const char *old, *new, *answer;
    } edits[] = {
        {true, "grain=0.25", "Grain = 0,5", "grain=0.5\n"},
        {true, "grain=0.25\n", "", "grain=0\n"},
        {true, "version=1", "version=2", "later version"},
        {true, "version=1\n", "", "version is missing"},
        {true, "preset]", "noise profile]", "not a DCT2net preset"},
        {true, "grain=0.25", "grain=2", "“grain” must be a number from 0 to 1"},
        {true, "grain=0.25", "grain=nan", "“grain” must be"},
        {true, "grain=0.25", "gain=0.25", "unknown entry, “gain”"},
        {true, "grain=0.25", "grain=0.25\ngrain=0", "twice"},
        {true, "grain=0.25", "grain", "line “grain”"},
        {true, "patch-size=9", "patch-size=8", "patch size"},
        {true, "=tv", "=sobel", "one of: canny, tv"},
        {false, "version=1", "version=2", "later version"},
        {false, "iso=3200", "iso=high", "whole number"},
        {false, "\nprofile=", "\n#", "profile is missing"},
        {false, "noise profile]", "preset]", "not a DCT2net noise profile"},
    };
    for (size_t i = 0; i < COUNT(edits); i++) {
        g_autofree char *text = sample(edits[i].is_preset ? preset_sample : profile_sample);
        g_autofree char *edited = replaced(text, edits[i].old, edits[i].new);
        g_autofree char *answer = rewritten(edits[i].is_preset, edited, strlen(edited));
        CHECK(strstr(answer, edits[i].answer) != NULL, "%s: %s", edits[i].new, answer);
    }
    g_autofree char *huge = g_strnfill(DN_KEY_FILE_MAX + 1, '\n');
    g_autofree char *answer = rewritten(true, huge, strlen(huge));
    CHECK(strstr(answer, "64 KiB") != NULL, "%s", answer);
}

static void pasted_profile_text_is_read(void)
{
    g_autofree char *text = g_strstrip(sample("profile-1.txt"));
    g_autofree char *expected = rewritten(false, text, strlen(text));
    CHECK(strstr(expected, "profile=") != NULL, "%s", expected);
    static const char *const ways[][3] = {{"\"", " ", "\""},
                                          {"'", " ", "'\n"},
                                          {"“", " ", "”"},
                                          {" ", "\u00A0", "\u00A0"},
                                          {"", "\r\n", ""}};
    for (size_t i = 0; i < COUNT(ways); i++) {
        g_autofree char *spaced = replaced(text, " ", ways[i][1]);
        g_autofree char *pasted = g_strconcat(ways[i][0], spaced, ways[i][2], NULL);
        DnSavedProfile saved = {0};
        CHECK(dn_profile_parse(pasted, &saved.profile) == DN_OK, "way %d", (int)i);
        g_autofree char *got = dn_saved_profile_format(&saved);
        CHECK(g_str_equal(got, expected), "way %d: %s", (int)i, got);
    }
}

static void any_name_goes_into_the_library_and_stays_inside_it(void)
{
    static const char *const names[] = {"ISO 3200", "été 100%", "../up", "a/b\\c:d?",
                                        ".hidden",  "CON",      "v1.2",  "夜景"};
    g_autofree char *home = g_dir_make_tmp(NULL, NULL);
    const DnLibrary library = {home, DN_LIBRARY_PRESETS};
    for (size_t i = 0; i < COUNT(names); i++)
        CHECK(dn_library_put(library, names[i], names[i], NULL), "%s", names[i]);
    g_auto(GStrv) listed = dn_library_names(library);
    CHECK(g_strv_length(listed) == COUNT(names), "%u", g_strv_length(listed));
    for (size_t i = 0; i < COUNT(names); i++) {
        g_autoptr(GFile) file = dn_library_file(library, names[i]);
        g_autofree char *text = NULL;
        g_file_load_contents(file, NULL, &text, NULL, NULL, NULL);
        CHECK(g_strv_contains((const char *const *)listed, names[i]) &&
                  g_strcmp0(text, names[i]) == 0,
              "%s", names[i]);
        g_file_delete(file, NULL, NULL);
    }
    static const char *const folders[] = {"dct2net/presets", "dct2net", ""};
    for (size_t i = 0; i < COUNT(folders); i++) {
        g_autofree char *path = g_build_filename(home, folders[i], NULL);
        CHECK(g_rmdir(path) == 0, "something is left in %s", path);
    }
}

int main(void)
{
    static const Test tests[] = {
        TEST(a_version_1_preset_is_read),
        TEST(a_version_1_profile_file_is_read),
        TEST(a_version_3_profile_is_read_whole),
        TEST(both_are_read_as_editors_save_them),
        TEST(another_encoding_is_refused_by_name),
        TEST(a_comment_may_be_in_any_encoding),
        TEST(a_fault_is_named),
        TEST(pasted_profile_text_is_read),
        TEST(any_name_goes_into_the_library_and_stays_inside_it),
    };
    return run_tests(tests, COUNT(tests));
}
