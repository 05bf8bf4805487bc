#include "tools/training/transform/recipe.h"

#include "tools/common/files.h"

static const char *const loss_names[] = {"all", "contours", "flat", "patches", NULL};
static const char *const orthonormal_names[] = {"no", "penalty", "direct", NULL};
static const char *const threshold_names[] = {"fixed", "one", "each", NULL};
static const char *const optimiser_names[] = {"soap", "adam", NULL};

static void require_range(const char *option, double value, double low, double high)
{
    if (!(value >= low && value <= high))
        fail("--%s must be from %g to %g", option, low, high);
}

static void check(const Recipe *recipe)
{
    if (!recipe->folders || !recipe->output)
        fail("give --output and at least one folder of pictures; see --help");
    DnSettings settings = dn_settings_default();
    settings.patch_size = recipe->size;
    require_ok(dn_settings_check(&settings), "--size");
    require_range("steps", recipe->steps, 0, 1e9);
    require_range("batch", recipe->batch, 1, 256);
    require_range("crop", recipe->crop, 2 * recipe->size, 256);
    require_range("first-m", recipe->first_m, 1, 128);
    require_range("last-m", recipe->last_m, 1, 128);
    require_range("rate", recipe->rate, 0, 1);
    require_range("beta", recipe->beta, 0, 1e6);
    require_range("threshold-factor", recipe->threshold_factor, 0.1, 10);
    require_range("threads", recipe->threads, 1, 256);
    require_range("report-every", recipe->report_every, 1, 1e9);
}

Recipe recipe_parse(int argc, char **argv)
{
    Recipe r = {.size = 13,
                .steps = 10000,
                .batch = 4,
                .crop = 72,
                .seed = 1,
                .first_m = 4,
                .last_m = 32,
                .rate = 2e-3,
                .beta = 1e-3,
                .threshold_factor = 1,
                .threads = 1,
                .report_every = 500,
                .stop_after = G_MAXINT};
    g_autofree char *noise = NULL, *loss = NULL, *orthonormal = NULL, *thresholds = NULL,
                    *optimiser = NULL;
    gboolean resume = FALSE, plain_error = FALSE, thinned = FALSE;
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &r.output, "The transform to write", "FILE"},
        {"size", 0, 0, G_OPTION_ARG_INT, &r.size, "Side of the patch (13)", "N"},
        {"noise", 0, 0, G_OPTION_ARG_STRING, &noise, "white or camera", "NAME"},
        {"start", 0, 0, G_OPTION_ARG_FILENAME, &r.start, "dct, random or a transform", "FROM"},
        {"loss", 0, 0, G_OPTION_ARG_STRING, &loss,
         "all; contours or flat, under or outside the mask; patches, before aggregation", "NAME"},
        {"plain-error", 0, 0, G_OPTION_ARG_NONE, &plain_error, "Do not divide the error by sigma",
         NULL},
        {"thinned", 0, 0, G_OPTION_ARG_NONE, &thinned,
         "Aggregate one patch in eight, as the hybrid does for a camera", NULL},
        {"orthonormal", 0, 0, G_OPTION_ARG_STRING, &orthonormal,
         "no; penalty, on the L1 norm of I - P'P; direct, as M / sqrt(M'M)", "NAME"},
        {"beta", 0, 0, G_OPTION_ARG_DOUBLE, &r.beta, "Weight of the penalty (0.001)", "X"},
        {"thresholds", 0, 0, G_OPTION_ARG_STRING, &thresholds,
         "fixed; or learn one for all, or each", "NAME"},
        {"threshold-factor", 0, 0, G_OPTION_ARG_DOUBLE, &r.threshold_factor,
         "Multiplies the thresholds of the output (1)", "X"},
        {"optimiser", 0, 0, G_OPTION_ARG_STRING, &optimiser, "soap, or the paper's adam", "NAME"},
        {"steps", 0, 0, G_OPTION_ARG_INT, &r.steps, "Length of the run (10000)", "N"},
        {"batch", 0, 0, G_OPTION_ARG_INT, &r.batch, "Crops in a step (4)", "N"},
        {"crop", 0, 0, G_OPTION_ARG_INT, &r.crop, "Side of a crop (72)", "N"},
        {"rate", 0, 0, G_OPTION_ARG_DOUBLE, &r.rate, "Peak learning rate (0.002)", "X"},
        {"first-m", 0, 0, G_OPTION_ARG_INT, &r.first_m, "The shrinkage's m at first (4)", "N"},
        {"last-m", 0, 0, G_OPTION_ARG_INT, &r.last_m, "The shrinkage's m at last (32)", "N"},
        {"seed", 0, 0, G_OPTION_ARG_INT, &r.seed, "Seed of crops and noise (1)", "N"},
        {"threads", 0, 0, G_OPTION_ARG_INT, &r.threads, "Crops at a time (1)", "N"},
        {"report-every", 0, 0, G_OPTION_ARG_INT, &r.report_every,
         "Steps between progress lines and checkpoints (500)", "N"},
        {"stop-after", 0, 0, G_OPTION_ARG_INT, &r.stop_after, "Pause after this step", "N"},
        {"resume", 0, 0, G_OPTION_ARG_NONE, &resume, "Go on from FILE.checkpoint", NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, (void *)&r.folders, NULL, NULL},
        G_OPTION_ENTRY_NULL,
    };
    parse_options(&argc, &argv, "FOLDER...",
                  "Trains a DCT2net transform on folders of clean PNG or JPEG pictures.\n"
                  "The first name of a choice is its default.",
                  entries);
    r.noise =
        noise ? (DnNoiseModel)parse_choice("noise", noise, dn_noise_model_names) : DN_NOISE_WHITE;
    r.loss = (Loss)parse_choice("loss", loss, loss_names);
    r.orthonormal = (Orthonormal)parse_choice("orthonormal", orthonormal, orthonormal_names);
    r.thresholds = (Thresholds)parse_choice("thresholds", thresholds, threshold_names);
    r.optimiser = (OptimiserKind)parse_choice("optimiser", optimiser, optimiser_names);
    r.resume = resume;
    r.thinned = thinned;
    r.plain_error = plain_error;
    if (!r.start)
        r.start = "dct";
    check(&r);
    return r;
}

char *recipe_describe(const Recipe *r)
{
    g_autofree char *folders = g_strjoinv(" ", r->folders);
    return g_strdup_printf(
        "--size %d --noise %s --start %s --loss %s --orthonormal %s --beta %g --thresholds %s "
        "--optimiser %s --steps %d --batch %d --crop %d --rate %g --first-m %d --last-m %d "
        "--threshold-factor %g --seed %d%s%s %s",
        r->size, dn_noise_model_names[r->noise], r->start, loss_names[r->loss],
        orthonormal_names[r->orthonormal], r->beta, threshold_names[r->thresholds],
        optimiser_names[r->optimiser], r->steps, r->batch, r->crop, r->rate, r->first_m, r->last_m,
        r->threshold_factor, r->seed, r->plain_error ? " --plain-error" : "",
        r->thinned ? " --thinned" : "", folders);
}
