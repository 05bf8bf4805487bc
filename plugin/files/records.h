/* Each result has a record, by which a later run tells it from a file that is not ours, and sees
 * what has changed since. docs/formats.md describes them. */
#ifndef DN_RECORDS_H
#define DN_RECORDS_H

#include <gio/gio.h>
#include <stdbool.h>

/* In each folder of results. */
#define DN_RECORDS_FOLDER ".dct2net-batch"

typedef enum {
    DN_RESULT_TO_DO,    /* There is none, or only our own unfinished work. */
    DN_RESULT_FINISHED, /* Of this picture, with these settings. */
    DN_RESULT_OUTDATED, /* Of this picture, whose tags or settings have changed or are unknown. */
    DN_RESULT_OF_ANOTHER,
    DN_RESULT_FOREIGN, /* Not known to be a result at all. */
} DnResultState;

typedef struct {
    DnResultState state;
    bool edited; /* It differs from the file that was written. */
} DnRecorded;

/* `settings` is any text that tells one choice of them from another. */
DnRecorded dn_record_check(GFile *original, GFile *result, const char *settings);

/* Only looks for the record, which is quick. */
bool dn_record_exists(GFile *result);

/* Where the records of the result's folder are, and its draft goes. */
GFile *dn_record_folder(GFile *result);

/* Records the draft as the finished result, which it is about to become. */
bool dn_record_finish(GFile *original, GFile *draft, GFile *result, const char *settings,
                      GError **error);

#endif
