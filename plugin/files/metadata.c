#include "plugin/files/metadata.h"

#include <string.h>

#include "plugin/files/container.h"

static char *text_of(GExiv2Metadata *tags, const char *tag)
{
    char *text = gexiv2_metadata_try_get_tag_string(tags, tag, NULL);
    return text ? g_strstrip(text) : g_strdup("");
}

DnShot dn_metadata_shot(GimpImage *image)
{
    DnShot shot = {0};
    g_autoptr(GimpMetadata) metadata = gimp_image_get_metadata(image);
    if (!metadata)
        return shot;
    GExiv2Metadata *const tags = GEXIV2_METADATA(metadata);
    g_autofree char *make = text_of(tags, "Exif.Image.Make");
    g_autofree char *model = text_of(tags, "Exif.Image.Model");
    /* Some makers repeat their name in the model's. */
    make[strcspn(make, " ")] = 0;
    const bool repeated = g_ascii_strncasecmp(model, make, strlen(make)) == 0;
    g_autofree char *camera =
        repeated || !*model ? g_strdup(model) : g_strjoin(" ", make, model, NULL);
    dn_shot_set_camera(&shot, camera);
    /* The usual tag has 16 bits. */
    long iso = gexiv2_metadata_try_get_tag_long(tags, "Exif.Photo.ISOSpeedRatings", NULL);
    if (iso <= 0 || iso == G_MAXUINT16)
        iso = gexiv2_metadata_try_get_tag_long(tags, "Exif.Photo.RecommendedExposureIndex", NULL);
    shot.iso = (int)CLAMP(iso, 0, G_MAXINT);
    return shot;
}

int dn_metadata_orientation(GimpMetadata *metadata)
{
    const long value = metadata ? gexiv2_metadata_try_get_tag_long(GEXIV2_METADATA(metadata),
                                                                   "Exif.Image.Orientation", NULL)
                                : 1;
    return value >= 1 && value <= 8 ? (int)value : 1;
}

enum {
    APP0 = 0xE0,
    APP2 = 0xE2,
    APP11 = 0xEB,
    APP14 = 0xEE,
    APP15 = 0xEF,
    COMMENT = 0xFE,
};

/* The others tell how the original's pixels are coded (JFIF, Adobe, the ICC profile), point at
 * pictures behind its end (MPF), or sign its bytes (JUMBF). */
static bool describes_the_photograph(uint8_t marker)
{
    return marker == COMMENT || (marker > APP0 && marker <= APP15 && marker != APP2 &&
                                 marker != APP11 && marker != APP14);
}

static void append(GByteArray *to, const uint8_t *bytes, DnJpegSegment segment)
{
    g_byte_array_append(to, bytes + segment.start, segment.end - segment.start);
}

bool dn_metadata_graft(GMappedFile *original, GFile *result, GError **error)
{
    g_autoptr(GBytes) bare = g_file_load_bytes(result, NULL, NULL, error);
    if (!bare)
        return false;
    const uint8_t *const own = g_bytes_get_data(bare, NULL);
    const uint8_t *const theirs = (const uint8_t *)g_mapped_file_get_contents(original);
    g_autoptr(GByteArray) whole = g_byte_array_new();
    bool grafted = false;
    for (DnJpegSegment segment = {0}; dn_jpeg_next(own, g_bytes_get_size(bare), &segment);) {
        if (!grafted && segment.marker != DN_JPEG_START && segment.marker != APP0) {
            for (DnJpegSegment other = {0};
                 other.marker != DN_JPEG_END &&
                 dn_jpeg_next(theirs, g_mapped_file_get_length(original), &other);)
                if (describes_the_photograph(other.marker))
                    append(whole, theirs, other);
            grafted = true;
        }
        if (!describes_the_photograph(segment.marker))
            append(whole, own, segment);
    }
    return g_file_set_contents(g_file_peek_path(result), (const char *)whole->data, whole->len,
                               error);
}

/* A TIFF keeps these among its Exif. They are about one file's coding, not about the photograph. */
static bool describes_the_coding(const char *tag)
{
    static const char *const names[] = {
        "NewSubfileType",
        "SubfileType",
        "ImageWidth",
        "ImageLength",
        "BitsPerSample",
        "Compression",
        "PhotometricInterpretation",
        "FillOrder",
        "StripOffsets",
        "SamplesPerPixel",
        "RowsPerStrip",
        "StripByteCounts",
        "PlanarConfiguration",
        "PageNumber",
        "Predictor",
        "ColorMap",
        "TileWidth",
        "TileLength",
        "TileOffsets",
        "TileByteCounts",
        "SubIFDs",
        "InkSet",
        "NumberOfInks",
        "ExtraSamples",
        "SampleFormat",
        "SMinSampleValue",
        "SMaxSampleValue",
        "JPEGTables",
        "YCbCrSubSampling",
        "YCbCrCoefficients",
        "ReferenceBlackWhite",
        "InterColorProfile",
        "XMLPacket",
        "IPTCNAA",
        "ImageResources",
        "ImageSourceData",
        "0x935c",
        NULL,
    };
    static const char first_page[] = "Exif.Image.";
    if (g_str_has_prefix(tag, first_page))
        return g_strv_contains(names, tag + strlen(first_page));
    return g_regex_match_simple("^Exif\\.(Thumbnail|Image\\d|Sub(Image|Thumb)\\d)\\.", tag, 0, 0);
}

/* Gives the original's tag the value of the result's own. */
static void take_tag(GExiv2Metadata *from, GExiv2Metadata *to, const char *tag)
{
    g_autofree char *value = gexiv2_metadata_try_get_tag_string(from, tag, NULL);
    if (value)
        gexiv2_metadata_try_set_tag_string(to, tag, value, NULL);
}

static void set_upright(GExiv2Metadata *tags, bool sideways)
{
    static const char *const orientations[] = {"Exif.Image.Orientation", "Xmp.tiff.Orientation"};
    static const char *const sides[] = {"Exif.Photo.PixelXDimension", "Exif.Photo.PixelYDimension"};
    long lengths[2];
    for (int i = 0; i < 2; i++) {
        lengths[i] = gexiv2_metadata_try_get_tag_long(tags, sides[i], NULL);
        if (gexiv2_metadata_try_has_tag(tags, orientations[i], NULL))
            gexiv2_metadata_try_set_tag_long(tags, orientations[i], 1, NULL);
    }
    for (int i = 0; sideways && lengths[0] > 0 && lengths[1] > 0 && i < 2; i++)
        gexiv2_metadata_try_set_tag_long(tags, sides[i], lengths[1 - i], NULL);
}

bool dn_metadata_copy(GimpMetadata *original, GFile *result, GError **error)
{
    GExiv2Metadata *const tags = GEXIV2_METADATA(original);
    g_auto(GStrv) names = gexiv2_metadata_get_exif_tags(tags);
    for (char **tag = names; *tag; tag++)
        if (describes_the_coding(*tag))
            gexiv2_metadata_try_clear_tag(tags, *tag, NULL);
    set_upright(tags, dn_metadata_orientation(original) >= 5);
    if (!gexiv2_metadata_has_exif(tags) && !gexiv2_metadata_has_xmp(tags) &&
        !gexiv2_metadata_has_iptc(tags))
        return true;

    g_autoptr(GimpMetadata) own = gimp_metadata_load_from_file(result, error);
    if (!own)
        return false;
    g_auto(GStrv) own_names = gexiv2_metadata_get_exif_tags(GEXIV2_METADATA(own));
    for (char **tag = own_names; *tag; tag++)
        if (describes_the_coding(*tag))
            take_tag(GEXIV2_METADATA(own), tags, *tag);
    return gimp_metadata_save_to_file(original, result, error);
}
