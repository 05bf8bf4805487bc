/* A noise profile as text; docs/formats.md describes it. Numbers are read and written digit by
 * digit, because the C library's conversions follow the locale. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "core/base/settings.h"
#include "core/noise/profile.h"

static const char heading[] = "dct2net-noise";
static const char byte_order_mark[] = "\xEF\xBB\xBF";
static const char spaces[] = " \t\r\n";
static const double largest_number = 1000;

enum {
    FORMAT_VERSION = 1,
    FIELDS = 1 + 2 * DN_CHANNELS,
    PARTS = 10000, /* Of a unit: numbers have four decimals. */
};

typedef struct {
    const char *name;
    double *values;
    int count;
} Field;

static Field field_of(DnProfile *profile, int index)
{
    static const char *const names[FIELDS] = {"sigma",   "spectrum-y", "spectrum-u", "spectrum-v",
                                              "curve-y", "curve-u",    "curve-v"};
    if (index == 0)
        return (Field){names[index], &profile->sigma, 1};
    if (index <= DN_CHANNELS)
        return (Field){names[index], profile->spectrum[index - 1], DN_BANDS};
    return (Field){names[index], profile->curve[index - 1 - DN_CHANNELS], DN_KNOTS};
}

static long in_parts(double value)
{
    return lround(fmin(fmax(value, 0), largest_number) * PARTS);
}

void dn_profile_round(DnProfile *profile)
{
    for (int f = 0; f < FIELDS; f++) {
        const Field field = field_of(profile, f);
        for (int i = 0; i < field.count; i++)
            field.values[i] = (double)in_parts(field.values[i]) / PARTS;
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
            const long parts = in_parts(field.values[i]);
            text += snprintf(text, end - text, " %ld.%04ld", parts / PARTS, parts % PARTS);
        }
    }
}

typedef struct {
    const char *start;
    size_t length; /* 0 at the end of the text. */
} Word;

static Word next_word(Word word)
{
    const char *start = word.start + word.length;
    start += strspn(start, spaces);
    return (Word){start, strcspn(start, spaces)};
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

static bool parse_number(Word word, double *value)
{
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
    *value = digits / scale;
    return points <= 1 && word.length > points && *value <= largest_number;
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
        if (!parse_number(*word, &field.values[count++]))
            return DN_ERROR_PROFILE_NUMBER;
    }
    return count == field.count ? DN_OK : DN_ERROR_PROFILE_COUNT;
}

DnStatus dn_profile_parse(const char *text, DnProfile *profile)
{
    for (size_t length = 0; text[length]; length++)
        if (length == DN_PROFILE_TEXT_MAX)
            return DN_ERROR_PROFILE_TOO_LONG;
    const size_t mark = strlen(byte_order_mark);
    const Word first = next_word((Word){text, strncmp(text, byte_order_mark, mark) ? 0 : mark});
    Word word = next_word(first);
    if (!word_is(first, heading) || strspn(word.start, "0123456789") != word.length ||
        word.length == 0 || word.start[0] == '0')
        return DN_ERROR_PROFILE_FORMAT;
    if (word.length > 1 || word.start[0] - '0' > FORMAT_VERSION)
        return DN_ERROR_PROFILE_VERSION;
    word = next_word(word);
    DnProfile parsed = {0};
    for (int f = 0; f < FIELDS; f++) {
        const DnStatus status = parse_field(field_of(&parsed, f), &word);
        if (status != DN_OK)
            return status;
    }
    if (word.length > 0)
        return DN_ERROR_PROFILE_FIELD;
    if (parsed.sigma > DN_SIGMA_MAX)
        return DN_ERROR_PROFILE_NUMBER;
    dn_profile_round(&parsed);
    *profile = parsed;
    return DN_OK;
}
