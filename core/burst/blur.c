/* Detail that is fainter than the noise passes every test of a single patch, so blurred frames
 * would dilute it. Over many patches their blur shows. It is taken as a Gaussian, which keeps
 *
 *     H = exp(-2 pi^2 (a u^2 + b v^2))
 *
 * of the frequency (u, v), and a frame counts there by a power of H. */
#include "core/burst/blur.h"

#include "core/burst/samples.h"

enum {
    /* The frequencies that are compared along an axis, and how far they lie from it. */
    FIRST = 3,
    LAST = 6,
    BESIDE = 3,
};

/* These were chosen on simulated bursts of validation pictures. Variances are in square pixels. */
static const double harmless_variance = 0.12, visible_variance = 0.3, power = 3;
/* Of both frames together. Noise alone gives 2. */
static const double plain_energy = 4;

/* Sums over patches, in units of the noise, along one axis. */
typedef struct {
    double weight, own, lost, uncertainty;
    double plain, plain_lost; /* A frame with less noise lacks that much everywhere. */
} Detail;

static void add_patch(void *user, const DnBurst *burst, const DnPatchSample *patch)
{
    Detail *const axes = user;
    const double count = (LAST - FIRST + 1) * BESIDE;
    for (int axis = 0; axis < 2; axis++) {
        double first = 0, second = 0;
        for (int along = FIRST; along <= LAST; along++)
            for (int beside = 0; beside < BESIDE; beside++) {
                const int i = axis ? along * DN_DCT + beside : beside * DN_DCT + along;
                const double unit = 2 * patch->gains[0] * burst->precision[0][i] / count;
                first += unit * pow(patch->luma[i], 2);
                second += unit * pow(patch->luma[i] + patch->differences[0][i], 2);
            }
        Detail *const detail = &axes[axis];
        if (first + second < plain_energy) {
            detail->plain++;
            detail->plain_lost += first - second;
            continue;
        }
        /* So that no patch decides alone, as one with something moving would. */
        const double weight = 1 / (first + second + 10);
        detail->weight += weight;
        detail->own += weight * (first - 1);
        detail->lost += weight * (first - second);
        detail->uncertainty += pow(weight * (first - second), 2);
    }
}

/* a or b. Only a loss that chance does not explain counts. */
static double blur_variance(const Detail *detail)
{
    const double frequency = (FIRST + LAST) / (4.0 * DN_DCT), least_kept = 0.03;
    const double lost = detail->lost - detail->weight * detail->plain_lost / (detail->plain + 10) -
                        2 * sqrt(detail->uncertainty);
    if (lost <= 0 || detail->own <= 0)
        return 0;
    const double kept = fmax(1 - lost / detail->own, least_kept);
    return fmax(-log(kept) / pow(2 * DN_PI * frequency, 2) - harmless_variance, 0);
}

DnStatus dn_burst_weigh_blur(DnBurst *burst, DnTeam *team)
{
    DnPatchReader reader = {.burst = burst};
    for (int i = 0; i < burst->count && dn_team_advance(team, 0) == DN_OK; i++) {
        DnAlignedFrame *const frame = &burst->frames[i];
        Detail axes[2] = {0};
        if (frame->used && frame->resembles)
            dn_team_stop(team, dn_sample_patches(&reader, frame, add_patch, axes));
        const double a = blur_variance(&axes[0]), b = blur_variance(&axes[1]);
        frame->blurred = fmax(a, b) > visible_variance;
        /* A darker frame is noisier in the reference's tones, and its tones are less sure. */
        const double most = pow(fmax(frame->variance, 1), -2);
        for (int v = 0; v < DN_DCT; v++)
            for (int u = 0; u < DN_DCT; u++)
                frame->trust[v * DN_DCT + u] =
                    (float)(most * exp(-2 * power * pow(DN_PI / (2 * DN_DCT), 2) *
                                       (a * u * u + b * v * v)));
    }
    dn_patches_release(&reader);
    return team->status;
}
