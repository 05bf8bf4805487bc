/* How a call into the core ended. */
#ifndef DN_STATUS_H
#define DN_STATUS_H

typedef enum {
    DN_OK,
    DN_CANCELLED,
    DN_ERROR_MEMORY,
    DN_ERROR_PIXELS, /* A read or write callback failed. */
    DN_ERROR_REGION,
    DN_ERROR_SETTING_RANGE,
    DN_ERROR_PATCH_SIZE,
    DN_ERROR_DILATION,
    DN_ERROR_TRANSFORM_TOO_LARGE,
    DN_ERROR_TRANSFORM_FORMAT,
    DN_ERROR_TRANSFORM_VERSION,
    DN_ERROR_TRANSFORM_TRUNCATED,
    DN_ERROR_TRANSFORM_CORRUPT,
    DN_ERROR_TRANSFORM_NOT_FINITE,
    DN_ERROR_TRANSFORM_SINGULAR,
    DN_ERROR_PROFILE_TOO_LONG,
    DN_ERROR_PROFILE_FORMAT,
    DN_ERROR_PROFILE_VERSION,
    DN_ERROR_PROFILE_FIELD,
    DN_ERROR_PROFILE_COUNT,
    DN_ERROR_PROFILE_NUMBER,
    DN_ERROR_WEIGHTS,
    DN_ERROR_FRAME_COUNT,
    DN_ERROR_NO_MATCH,
} DnStatus;

/* A sentence that names the cause, in English. It is a gettext message id. */
const char *dn_status_message(DnStatus status);

#endif
