/* Listing folders and keeping records, under names with accents and spaces. It also runs on
 * Windows. */
#include <string.h>

#include "host/base/small-files.h"
#include "plugin/files/draft.h"
#include "plugin/files/listing.h"
#include "plugin/files/records.h"
#include "tests/core/check.h"

static GFile *new_home(void)
{
    g_autofree char *path = g_dir_make_tmp("José et 夜 XXXXXX", NULL);
    return g_file_new_for_path(path);
}

static void write_file(GFile *file, const char *text)
{
    g_autoptr(GFile) folder = g_file_get_parent(file);
    g_file_make_directory_with_parents(folder, NULL, NULL);
    CHECK(dn_write_small_file(file, text, NULL), "%s", g_file_peek_path(file));
}

/* NOLINTNEXTLINE(misc-no-recursion): folders nest. */
static void remove_tree(GFile *file)
{
    g_autoptr(GDir) listing = g_dir_open(g_file_peek_path(file), 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autoptr(GFile) child = g_file_get_child(file, name);
        remove_tree(child);
    }
    g_clear_pointer(&listing, g_dir_close);
    CHECK(g_file_delete(file, NULL, NULL), "%s stays", g_file_peek_path(file));
}

static void pictures_are_told_from_folders_and_other_files(void)
{
    static const char *const names[] = {"a b.JPG", "day.jpg/夜景.webp", "été.tiff", "notes.txt",
                                        "résultats/old.png"};
    g_autoptr(GFile) home = new_home();
    for (size_t i = 0; i < COUNT(names); i++) {
        g_autoptr(GFile) file = g_file_resolve_relative_path(home, names[i]);
        write_file(file, "picture");
    }
    g_autoptr(GFile) output = g_file_get_child(home, "résultats");
    for (int deep = 0; deep < 2; deep++) {
        int ignored = 0;
        g_autoptr(GPtrArray) listed =
            dn_list_pictures(&(DnFolders){.input = home, .output = output, .subfolders = deep},
                             &ignored, NULL, NULL);
        CHECK(listed->len == 2U + deep && ignored == 1, "%u and %d", listed->len, ignored);
        for (guint i = 0; i < listed->len; i++) {
            const DnListed *picture = listed->pdata[i];
            g_autofree char *from = g_file_get_relative_path(home, picture->original);
            g_autofree char *to = g_file_get_relative_path(output, picture->result);
            CHECK(g_strcmp0(from, to) == 0 && g_file_query_exists(picture->original, NULL),
                  "%s to %s", from, to);
        }
    }
    g_autoptr(GFile) again = g_file_resolve_relative_path(home, "day.jpg/../résultats");
    CHECK(dn_same_file(output, again) && !dn_same_file(output, home),
          "the same folder is not known");
    remove_tree(home);
}

static DnResultState state_of(GFile *original, GFile *result)
{
    return dn_record_check(original, result, "gentle").state;
}

static void a_record_tells_finished_from_cut_short_and_foreign(void)
{
    g_autoptr(GFile) home = new_home();
    g_autoptr(GFile) original = g_file_get_child(home, "l'été 100%.png");
    g_autoptr(GFile) result = g_file_resolve_relative_path(home, "à part/l'été 100%.png");
    g_autoptr(GFile) records = dn_record_folder(result);
    g_autoptr(GFile) draft = dn_draft_for(result, records);
    write_file(original, "noisy");
    CHECK(state_of(original, result) == DN_RESULT_TO_DO, "without a result");
    write_file(result, "somebody's");
    CHECK(state_of(original, result) == DN_RESULT_FOREIGN, "without a record");
    write_file(draft, "denoised");
    CHECK(dn_draft_flush(draft, NULL) &&
              dn_record_finish(original, draft, result, "gentle", NULL) &&
              dn_draft_move(draft, result, NULL),
          "writing");
    CHECK(state_of(original, result) == DN_RESULT_FINISHED, "finished");
    const DnRecorded firmer = dn_record_check(original, result, "firm");
    CHECK(firmer.state == DN_RESULT_OUTDATED && !firmer.edited, "with other settings");
    write_file(result, "retouched");
    CHECK(dn_record_check(original, result, "firm").edited, "edited");
    write_file(result, "deno");
    CHECK(state_of(original, result) == DN_RESULT_TO_DO, "cut short");
    write_file(original, "grain");
    CHECK(state_of(original, result) == DN_RESULT_OF_ANOTHER, "of another original");
    remove_tree(home);
}

int main(void)
{
    static const Test tests[] = {TEST(pictures_are_told_from_folders_and_other_files),
                                 TEST(a_record_tells_finished_from_cut_short_and_foreign)};
    return run_tests(tests, COUNT(tests));
}
