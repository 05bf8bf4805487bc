/* Each result has a record, by which a later run tells it from a file that is not ours, and may be
 * an original. docs/formats.md describes them. */
#ifndef DN_RECORDS_H
#define DN_RECORDS_H

#include <gio/gio.h>
#include <stdbool.h>

/* In each folder of results. */
#define DN_RECORDS_FOLDER ".dct2net-batch"

typedef enum {
    DN_RESULT_TO_DO,
    DN_RESULT_FINISHED,
    DN_RESULT_FOREIGN,
} DnResultState;

DnResultState dn_record_state(GFile *original, GFile *result);

/* Where the result is written before it is moved into place. */
GFile *dn_record_draft(GFile *result);

/* Records the draft as the finished result, which it is about to become. */
bool dn_record_finish(GFile *original, GFile *draft, GFile *result, GError **error);

#endif
