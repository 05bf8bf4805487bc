/* dct2net-eval: scores the core on a folder of pictures. docs/results.md gives the rules. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/models/bundled.h"
#include "core/noise/measure.h"
#include "tools/common/files.h"
#include "tools/measure/eval/metrics.h"

typedef enum {
    AGGREGATION_CORE,
    AGGREGATION_ADAPTIVE,
    AGGREGATION_PLAIN,
    AGGREGATION_NONE,
} Aggregation;

typedef struct {
    DnSettings settings;
    double noise; /* White noise to add; negative for pairs of noisy and clean files. */
    gboolean blind, ssim, each;
    Aggregation aggregation;
    const DnTransform *transform;
    DnTransform *own_transform;
    int dct_size, seed;
    char *save;
    const char *folder;
} Trial;

typedef struct {
    double psnr, ssim, sigma;
} Score;

static Trial parse(int argc, char **argv)
{
    static const char *const aggregations[] = {"core", "adaptive", "plain", "none", NULL};
    Trial t = {.settings = dn_settings_default(), .noise = -1, .dct_size = 16, .seed = 1};
    DnSettings *const s = &t.settings;
    g_autofree char *method = NULL, *classifier = NULL, *aggregation = NULL, *transform = NULL;
    const GOptionEntry entries[] = {
        {"noise", 0, 0, G_OPTION_ARG_DOUBLE, &t.noise, "Add white noise to clean pictures",
         "SIGMA"},
        {"blind", 0, 0, G_OPTION_ARG_NONE, &t.blind, "Measure it, with the camera model", NULL},
        {"method", 0, 0, G_OPTION_ARG_STRING, &method, "hybrid, dct2net or dct", "NAME"},
        {"patch-size", 0, 0, G_OPTION_ARG_INT, &s->patch_size, "As in the plug-in", "N"},
        {"dilation", 0, 0, G_OPTION_ARG_INT, &s->dilation, "As in the plug-in", "N"},
        {"classifier", 0, 0, G_OPTION_ARG_STRING, &classifier, "canny or tv", "NAME"},
        {"edge-threshold", 0, 0, G_OPTION_ARG_DOUBLE, &s->edge_threshold, "As in the plug-in", "X"},
        {"luma-strength", 0, 0, G_OPTION_ARG_DOUBLE, &s->luma_strength, "As in the plug-in", "X"},
        {"chroma-strength", 0, 0, G_OPTION_ARG_DOUBLE, &s->chroma_strength, "Likewise", "X"},
        {"refine", 0, 0, G_OPTION_ARG_DOUBLE, &s->refine, "Likewise", "X"},
        {"hot-pixels", 0, 0, G_OPTION_ARG_DOUBLE, &s->hot_pixels, "Likewise", "X"},
        {"banding", 0, 0, G_OPTION_ARG_DOUBLE, &s->banding, "Likewise", "X"},
        {"transform-file", 0, 0, G_OPTION_ARG_FILENAME, &transform, "From the trainer", "FILE"},
        {"aggregation", 0, 0, G_OPTION_ARG_STRING, &aggregation,
         "core; or by matrix products: adaptive, plain, or none to score the patches", "NAME"},
        {"dct-size", 0, 0, G_OPTION_ARG_INT, &t.dct_size, "For those three (16)", "N"},
        {"seed", 0, 0, G_OPTION_ARG_INT, &t.seed, "Of the noise (1)", "N"},
        {"ssim", 0, 0, G_OPTION_ARG_NONE, &t.ssim, "Also print SSIM", NULL},
        {"each", 0, 0, G_OPTION_ARG_NONE, &t.each, "Also print each picture's scores", NULL},
        {"save", 0, 0, G_OPTION_ARG_FILENAME, &t.save, "Write the results there", "FOLDER"},
        G_OPTION_ENTRY_NULL,
    };
    parse_options(
        &argc, &argv, "FOLDER",
        "Prints the mean PSNR of the denoiser on a folder: of clean pictures with --noise,\n"
        "or else of pairs named NAME_real and NAME_mean.",
        entries);
    if (argc != 2)
        fail("give one folder of pictures; see --help");
    t.folder = argv[1];
    s->method = (DnMethod)parse_choice("method", method, dn_method_names);
    s->classifier = (DnClassifier)parse_choice("classifier", classifier, dn_classifier_names);
    t.aggregation = (Aggregation)parse_choice("aggregation", aggregation, aggregations);
    if (t.noise >= 0 && !t.blind) {
        s->noise_model = DN_NOISE_WHITE;
        s->sigma = t.noise;
    }
    require_ok(dn_settings_check(s), "settings");
    if (t.aggregation != AGGREGATION_CORE && (s->sigma == 0 || s->method == DN_METHOD_HYBRID))
        fail("--aggregation needs --noise, and --method dct or dct2net");
    if (t.dct_size < 2 || t.dct_size > 32)
        fail("--dct-size must be from 2 to 32");
    if (transform)
        t.transform = t.own_transform = load_transform(transform);
    else if (t.aggregation != AGGREGATION_CORE)
        require_ok(dn_bundled_transform(s->patch_size, DN_NOISE_WHITE, &t.transform), "transform");
    return t;
}

static Score score(const Trial *trial, const Picture *noisy, const Picture *clean, const char *name)
{
    Picture *const result = picture_copy(noisy);
    DnJob job = picture_job(noisy, result, &trial->settings);
    job.transform = trial->settings.method == DN_METHOD_DCT ? NULL : trial->transform;
    require_ok(picture_measure(&job), name);
    double patch_psnr = 0;
    if (trial->aggregation == AGGREGATION_CORE)
        require_ok(dn_denoise(&job), name);
    else
        patch_psnr = denoise_patches(noisy, clean, trial->noise, job.transform, trial->dct_size,
                                     trial->aggregation == AGGREGATION_ADAPTIVE, result);
    (trial->noise < 0 ? picture_round_to_8_bits : picture_clip)(result);
    /* An exact result would make the mean infinite. */
    const double psnr = fmin(picture_psnr(result, clean), 100);
    const Score scores = {trial->aggregation == AGGREGATION_NONE ? patch_psnr : psnr,
                          trial->ssim ? structural_similarity(result, clean) : 0,
                          job.profile.sigma};
    if (trial->save) {
        g_autofree char *path = g_strconcat(trial->save, G_DIR_SEPARATOR_S, name, ".png", NULL);
        save_png(result, path);
    }
    dn_stripes_release(&job.stripes);
    free(result);
    return scores;
}

/* The clean partner of a NAME_real file. */
static Picture *load_mean(const char *path, const Picture *noisy)
{
    const char *const mark = g_strrstr(path, "_real.");
    g_autofree char *partner =
        g_strdup_printf("%.*s_mean%s", (int)(mark - path), path, mark + strlen("_real"));
    Picture *const clean = load_picture(partner);
    if (clean->width != noisy->width || clean->height != noisy->height ||
        clean->channels != noisy->channels)
        fail("%s and %s differ in size or colour", path, partner);
    return clean;
}

static void print(const Trial *trial, const char *name, Score scores)
{
    printf("%s\tPSNR %.3f\tsigma %.2f", name, scores.psnr, scores.sigma);
    if (trial->ssim)
        printf("\tSSIM %.4f", scores.ssim);
    printf("\n");
}

int main(int argc, char **argv)
{
    const Trial trial = parse(argc, argv);
    g_autoptr(GPtrArray) paths = list_pictures(trial.folder);
    Score sum = {0};
    double worst = INFINITY;
    int count = 0;
    for (guint i = 0; i < paths->len; i++) {
        const char *const path = paths->pdata[i];
        g_autofree char *name = g_path_get_basename(path);
        if (trial.noise < 0 && !strstr(name, "_real."))
            continue;
        Picture *const noisy = load_picture(path);
        Picture *const clean = trial.noise < 0 ? load_mean(path, noisy) : picture_copy(noisy);
        Random random = random_stream((uint64_t)trial.seed, i);
        if (trial.noise > 0)
            picture_add_white_noise(noisy, trial.noise, &random);
        const Score one = score(&trial, noisy, clean, name);
        if (trial.each)
            print(&trial, name, one);
        sum = (Score){sum.psnr + one.psnr, sum.ssim + one.ssim, sum.sigma + one.sigma};
        worst = fmin(worst, one.psnr);
        count++;
        free(noisy);
        free(clean);
    }
    if (count == 0)
        fail("%s holds no NAME_real picture; for clean pictures give --noise", trial.folder);
    printf("worst\tPSNR %.3f\n", worst);
    print(&trial, "mean", (Score){sum.psnr / count, sum.ssim / count, sum.sigma / count});
    dn_transform_free(trial.own_transform);
    g_free(trial.save);
    return 0;
}
