/* A noise profile as text; docs/formats.md describes it. Numbers are read and written digit by
 * digit, because the C library's conversions follow the locale. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/settings.h"
#include "core/noise/profile.h"
#include "core/noise/spectrum.h"

static const char heading[] = "dct2net-noise";

/* Besides white space, what text picks up in a web page, a word processor or a script. */
static const char *const separators[] = {
    " ",        "\t",       "\r",       "\n",       "\"",       "'",        "`",        u8"\u00A0",
    u8"\u2002", u8"\u2003", u8"\u2007", u8"\u2009", u8"\u200B", u8"\u202F", u8"\u3000", u8"\uFEFF",
    u8"\u00AB", u8"\u00BB", u8"\u2018", u8"\u2019", u8"\u201A", u8"\u201C", u8"\u201D", u8"\u201E",
};

enum {
    FORMAT_VERSION = 3,
    FIELDS_OF_VERSION_1 = 1 + 2 * DN_CHANNELS,
    FIELDS_OF_VERSION_2 = FIELDS_OF_VERSION_1 + 4,
    FIELDS = FIELDS_OF_VERSION_2 + 2,
    PARTS = 10000, /* Of a unit: numbers have four decimals. */
};

typedef struct {
    const char *name;
    double *values;
    int count;
    double least, most;
} Field;

static Field field_of(DnProfile *profile, int index)
{
    const double largest = 1000;
    const Field fields[FIELDS] = {
        {"sigma", &profile->sigma, 1, 0, DN_SIGMA_MAX},
        {"spectrum-y", profile->spectrum[0], DN_BANDS, 0, largest},
        {"spectrum-u", profile->spectrum[1], DN_BANDS, 0, largest},
        {"spectrum-v", profile->spectrum[2], DN_BANDS, 0, largest},
        {"curve-y", profile->curve[0], DN_KNOTS, 0, largest},
        {"curve-u", profile->curve[1], DN_KNOTS, 0, largest},
        {"curve-v", profile->curve[2], DN_KNOTS, 0, largest},
        {"exposure", &profile->exposure, 1, -DN_EXPOSURE_MAX, DN_EXPOSURE_MAX},
        {"highlights", &profile->highlights, 1, 0, largest},
        {"tint", profile->tint, 2, -2, 2},
        {"processing", &profile->processing, 1, 0, 1},
        {"correlation", profile->correlation, DN_CHANNELS, -1, 1},
        {"unsure", &profile->unsure, 1, 0, 1},
    };
    return fields[index];
}

static long in_parts(Field field, int index)
{
    return lround(fmin(fmax(field.values[index], field.least), field.most) * PARTS);
}

void dn_profile_round(DnProfile *profile)
{
    for (int f = 0; f < FIELDS; f++) {
        const Field field = field_of(profile, f);
        for (int i = 0; i < field.count; i++)
            field.values[i] = (double)in_parts(field, i) / PARTS;
    }
}

void dn_profile_format(const DnProfile *profile, char text[DN_PROFILE_TEXT_MAX + 1])
{
    DnProfile copy = *profile;
    const char *const end = text + DN_PROFILE_TEXT_MAX;
    text += snprintf(text, end - text, "%s %d", heading, FORMAT_VERSION);
    for (int f = 0; f < FIELDS; f++) {
        const Field field = field_of(&copy, f);
        text += snprintf(text, end - text, " %s", field.name);
        for (int i = 0; i < field.count; i++) {
            const long parts = in_parts(field, i);
            text += snprintf(text, end - text, " %s%ld.%04ld", parts < 0 ? "-" : "",
                             labs(parts) / PARTS, labs(parts) % PARTS);
        }
    }
}

typedef struct {
    const char *start;
    size_t length; /* 0 at the end of the text. */
} Word;

/* In bytes; 0 if the text does not start with one. */
static size_t separator_length(const char *text)
{
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++)
        if (strncmp(text, separators[i], strlen(separators[i])) == 0)
            return strlen(separators[i]);
    return 0;
}

static Word next_word(Word word)
{
    Word next = {word.start + word.length, 0};
    while (separator_length(next.start))
        next.start += separator_length(next.start);
    while (next.start[next.length] && !separator_length(next.start + next.length))
        next.length++;
    return next;
}

static bool word_is(Word word, const char *text)
{
    return word.length == strlen(text) && memcmp(word.start, text, word.length) == 0;
}

/* Whether it stands where a field's name may. "nan" and "inf" are bad numbers instead. */
static bool ends_numbers(Word word)
{
    return word.length == 0 || (word.length > 3 && word.start[0] >= 'a' && word.start[0] <= 'z');
}

static bool parse_number(Word word, Field field, double *value)
{
    const bool negative = field.least < 0 && word.start[0] == '-';
    word = (Word){word.start + negative, word.length - negative};
    double digits = 0, scale = 1;
    size_t points = 0;
    for (size_t i = 0; i < word.length; i++) {
        const char symbol = word.start[i];
        if (symbol == '.') {
            points++;
        } else if (symbol >= '0' && symbol <= '9') {
            digits = 10 * digits + (symbol - '0');
            scale *= points ? 10 : 1;
        } else {
            return false;
        }
    }
    *value = (negative ? -digits : digits) / scale;
    return points <= 1 && word.length > points && *value >= field.least && *value <= field.most;
}

/* Leaves `word` at what follows the field. */
static DnStatus parse_field(Field field, Word *word)
{
    if (!word_is(*word, field.name))
        return DN_ERROR_PROFILE_FIELD;
    int count = 0;
    for (*word = next_word(*word); !ends_numbers(*word); *word = next_word(*word)) {
        if (count == field.count)
            return DN_ERROR_PROFILE_COUNT;
        if (!parse_number(*word, field, &field.values[count++]))
            return DN_ERROR_PROFILE_NUMBER;
    }
    return count == field.count ? DN_OK : DN_ERROR_PROFILE_COUNT;
}

/* That version left to the spectrum's shape what later ones state. */
static void complete_version_1(DnProfile *profile)
{
    profile->highlights = 1;
    profile->processing = dn_spectrum_processing(profile);
    if (!dn_spectrum_is_white(profile)) {
        profile->tint[0] = DN_U_IN_VIDEO_LUMA;
        profile->tint[1] = DN_V_IN_VIDEO_LUMA;
    }
}

DnStatus dn_profile_parse(const char *text, DnProfile *profile)
{
    for (size_t length = 0; text[length]; length++)
        if (length == DN_PROFILE_TEXT_MAX)
            return DN_ERROR_PROFILE_TOO_LONG;
    const Word first = next_word((Word){text, 0});
    Word word = next_word(first);
    if (!word_is(first, heading) || strspn(word.start, "0123456789") != word.length ||
        word.length == 0 || word.start[0] == '0')
        return DN_ERROR_PROFILE_FORMAT;
    if (word.length > 1 || word.start[0] - '0' > FORMAT_VERSION)
        return DN_ERROR_PROFILE_VERSION;
    const int version = word.start[0] - '0';
    static const int fields[FORMAT_VERSION] = {FIELDS_OF_VERSION_1, FIELDS_OF_VERSION_2, FIELDS};
    word = next_word(word);
    DnProfile parsed = {0};
    for (int f = 0; f < fields[version - 1]; f++) {
        const DnStatus status = parse_field(field_of(&parsed, f), &word);
        if (status != DN_OK)
            return status;
    }
    if (word.length > 0)
        return DN_ERROR_PROFILE_FIELD;
    if (version == 1)
        complete_version_1(&parsed);
    dn_profile_round(&parsed);
    *profile = parsed;
    return DN_OK;
}
