/* Prints a valid input for the named target to start from. */
#include <string.h>

#include "core/profile.h"
#include "core/transform.h"
#include "tests/fuzz/target.h"

static void print_profile(void)
{
    char text[DN_PROFILE_TEXT_MAX + 1];
    const DnProfile profile = dn_profile_white(12.5);
    dn_profile_format(&profile, text);
    fputs(text, stdout);
}

/* The smallest, since inverting the matrix is most of a run. */
static void print_transform(void)
{
    static uint8_t bytes[DN_TRANSFORM_FILE_MAX];
    DnTransform *transform = NULL;
    require(dn_transform_bundled(DN_PATCH_MIN, DN_NOISE_WHITE, &transform) == DN_OK,
            "a bundled transform loads");
    dn_transform_serialise(transform, bytes);
    fwrite(bytes, 1, dn_transform_file_length(transform->size), stdout);
    dn_transform_free(transform);
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "profile") == 0) {
        print_profile();
    } else if (argc == 2 && strcmp(argv[1], "transform") == 0) {
        print_transform();
    } else {
        fputs("usage: seed profile | transform\n", stderr);
        return 2;
    }
    return 0;
}
