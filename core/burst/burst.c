/* Prepares a burst: the reference, the noise, each frame's flow and tones, and a trial merge. */
#include <omp.h>

#include "core/burst/align.h"
#include "core/burst/blur.h"
#include "core/burst/burst.h"
#include "core/burst/copies.h"
#include "core/burst/excess.h"
#include "core/burst/merge.h"
#include "core/burst/sharpness.h"

enum {
    MOST_ALIGNING = 6, /* Threads, each of which holds a pyramid. */
    TRIAL_SQUARES = 3, /* Along each side. */
    MOST_REFERENCES = 3,
};

/* Unrelated pictures stay under two thirds of this, whatever the alignment makes of them. */
static const float least_resemblance = 0.4F;
/* A frame with next to no detail resembles nothing. It matches if this much of it can be merged. */
static const float least_plain_share = 0.5F;

static void forget_flows(DnBurst *burst)
{
    for (int i = 0; i < burst->count; i++) {
        free(burst->frames[i].flow.shifts);
        burst->frames[i].flow = (DnFlow){0};
    }
}

void dn_burst_free(DnBurst *burst)
{
    if (burst)
        forget_flows(burst);
    free(burst);
}

const DnBurstSummary *dn_burst_summary(const DnBurst *burst)
{
    return &burst->summary;
}

static bool goes_on(void *team, double done)
{
    (void)done;
    return dn_team_advance(team, 0) == DN_OK;
}

static void set_tables(DnBurst *burst)
{
    const DnProfile *const profile = &burst->noise.profile;
    burst->pixel_precision =
        (float)(1 /
                (pow(profile->sigma / DN_LEVELS * dn_profile_channel_gain(profile, 0), 2) + 1e-12));
    for (int c = 0; c < burst->reference.colours; c++) {
        for (int k = 0; k < DN_KNOTS; k++)
            burst->curves[c].knots[k] = (float)fmax(pow(profile->curve[c][k], 2), 1e-4);
        for (int i = 0; i < DN_DCT_AREA; i++) {
            /* A channel without noise, as the chroma of grey is, differs by rounding alone. */
            const double share =
                fmax(dn_profile_spectrum_at(profile, c, dn_dct_frequency(i)), 0.02);
            burst->precision[c][i] =
                (float)(1 / (2 * pow(profile->sigma / DN_LEVELS * share, 2) + 1e-12));
        }
    }
}

static DnStatus measure(DnBurst *burst, const DnBurstJob *job, DnTeam *team)
{
    const DnStatus status =
        dn_measure(&burst->reference, (DnMonitor){goes_on, team}, &burst->noise);
    DnProfile *const profile = &burst->noise.profile;
    *profile = job->profile ? *job->profile : *profile;
    profile->sigma = job->sigma > 0 ? job->sigma : profile->sigma;
    dn_map_follow_level(&burst->noise.map, (float)profile->sigma);
    set_tables(burst);
    return status;
}

/* `alignment` lacks only its frame. */
static DnStatus align_frame(const DnBurstJob *job, DnAlignment alignment, DnPyramid *pyramid,
                            DnAlignedFrame *frame)
{
    DnStatus status =
        dn_pyramid_read(&frame->frame.layer, alignment.shape, alignment.team, pyramid);
    alignment.frame = pyramid;
    DnFlow camera = frame->flow = (DnFlow){.fixed = alignment.still};
    if (status == DN_OK && job->align)
        status = dn_align(&alignment, &frame->flow, &camera);
    /* Free to move, each window would find something like itself in any picture. */
    const DnToneComparison comparison = {alignment.reference, pyramid, &camera,
                                         frame->frame.layer.colours, alignment.shape.reduction};
    float resemblance = 0;
    if (status == DN_OK && !dn_tones_compare(&comparison, &frame->tones, &resemblance))
        status = DN_ERROR_MEMORY;
    free(camera.shifts);
    frame->resembles = resemblance >= least_resemblance;
    if (!frame->resembles)
        frame->tones = (DnTones){0};
    frame->variance =
        powf(fmaxf(dn_tones_slope(&frame->tones, frame->frame.layer.colours), 0.5F), 2);
    return status;
}

static DnStatus align_frames(DnBurst *burst, const DnBurstJob *job, int threads, DnTeam *team)
{
    const DnFrame *const own = &job->frames[burst->summary.reference];
    const DnPyramidShape shape =
        dn_pyramid_shape(&burst->reference, dn_profile_encoding(&burst->noise.profile));
    DnPyramid reference = {0};
    dn_team_stop(team, dn_pyramid_read(&burst->reference, shape, team, &reference));
    team->next = 0;
#pragma omp parallel num_threads(dn_min(threads, MOST_ALIGNING))
    {
        DnPyramid pyramid = {0};
        for (int i; team->status == DN_OK && (i = team->next++) < burst->count;) {
            DnAlignedFrame *const frame = &burst->frames[i];
            const DnVector still = {(float)(own->x - frame->frame.x),
                                    (float)(own->y - frame->frame.y)};
            frame->used = i != burst->summary.reference && !(job->skipped >> i & 1);
            if (frame->used)
                dn_team_stop(team, align_frame(job,
                                               (DnAlignment){&burst->kernels, shape, &reference,
                                                             NULL, still, team},
                                               &pyramid, frame));
        }
        dn_pyramid_release(&pyramid);
    }
    dn_pyramid_release(&reference);
    return team->status;
}

static DnStatus merge_sample(const DnBurst *burst, DnTeam *team, DnMergeSums *sums)
{
    DnMerger merger = {.reader.burst = burst};
    DnTeam uncounted = {.monitor = {goes_on, team}, .work = 1};
    DnStatus status = DN_OK;
    for (int i = 0; status == DN_OK && i < dn_sample_count(&burst->reference, TRIAL_SQUARES); i++)
        status = dn_merger_gather(&merger, dn_sample_square(&burst->reference, TRIAL_SQUARES, i),
                                  &uncounted);
    *sums = merger.sums;
    sums->patches += 1e-9;
    dn_merger_release(&merger);
    return status;
}

/* Where some frames are blurred, more is left of the fine noise than of the coarse. */
static void describe_what_is_left(DnBurst *burst, const DnMergeSums *sums)
{
    DnMeasurement *const left = &burst->summary.left;
    *left = burst->noise;
    burst->usual_variance = sums->variance > 0 ? (float)(sums->variance / sums->patches) : 1;
    for (int b = 0; sums->variance > 0 && b < DN_BANDS; b++) {
        double sum = 0, total = 0;
        for (int i = 1; i < DN_DCT_AREA; i++) {
            const double weight = exp(-pow((dn_dct_frequency(i) - dn_band_frequency(b)) / 0.04, 2));
            sum += weight * sums->by_frequency[i] / sums->patches;
            total += weight;
        }
        for (int c = 0; c < DN_CHANNELS; c++)
            left->profile.spectrum[c][b] *= sqrt(sum / total);
    }
    left->profile.sigma = fmax(left->profile.sigma * sqrtf(burst->usual_variance), DN_PROFILE_STEP);
    left->map.sigma = (float)left->profile.sigma;
    burst->summary.frame_sigma = burst->noise.profile.sigma;
}

/* `matching` gets the number of other frames that are used. */
static DnStatus prepare(DnBurst *burst, const DnBurstJob *job, int threads, DnTeam *team,
                        int *matching)
{
    burst->reference = job->frames[burst->summary.reference].layer;
    forget_flows(burst);
    DnMergeSums sums;
    DnStatus status = measure(burst, job, team);
    status = status == DN_OK ? align_frames(burst, job, threads, team) : status;
    status = status == DN_OK ? dn_burst_weigh_blur(burst, team) : status;
    status = status == DN_OK ? dn_burst_weigh_copies(burst, team) : status;
    status = status == DN_OK ? dn_burst_measure_excess(burst, job->profile || job->sigma > 0, team)
                             : status;
    status = status == DN_OK ? merge_sample(burst, team, &sums) : status;
    if (status != DN_OK)
        return status;
    *matching = 0;
    for (int i = 0; i < burst->count; i++) {
        DnAlignedFrame *const frame = &burst->frames[i];
        const float share = (float)fmin(sums.shares[i] / sums.patches, 1);
        frame->used =
            frame->used && (frame->resembles || frame->copy || share >= least_plain_share);
        burst->summary.shares[i] = frame->used ? share : (float)(i == burst->summary.reference);
        *matching += frame->used;
    }
    describe_what_is_left(burst, &sums);
    return DN_OK;
}

static DnStatus measure_sharpness(const DnBurst *burst, int threads, DnTeam *team,
                                  double *sharpness)
{
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (int i = 0; i < burst->count; i++)
        if (dn_team_advance(team, 0) == DN_OK)
            dn_team_stop(
                team, dn_sharpness(&burst->frames[i].frame.layer, &burst->kernels, &sharpness[i]));
    return team->status;
}

static int count_taken(const DnBurstJob *job)
{
    return job->count - __builtin_popcountll(job->skipped);
}

/* The sharpest may be a stray picture. It passes if a third of the others match it. */
static DnStatus prepare_sharpest(DnBurst *burst, const DnBurstJob *job, int threads, DnTeam *team,
                                 int *matching)
{
    double sharpness[DN_FRAMES_MAX];
    DnStatus status = measure_sharpness(burst, threads, team, sharpness);
    for (int i = 0; i < burst->count; i++)
        sharpness[i] = job->skipped >> i & 1 ? -1 : sharpness[i];
    for (int tries = 0; status == DN_OK && tries < dn_min(MOST_REFERENCES, count_taken(job) - 1);
         tries++) {
        int sharpest = 0;
        for (int i = 1; i < burst->count; i++)
            sharpest = sharpness[i] > sharpness[sharpest] ? i : sharpest;
        sharpness[sharpest] = -1;
        burst->summary.reference = sharpest;
        status = prepare(burst, job, threads, team, matching);
        if (*matching > 0 && 3 * (*matching + 1) >= count_taken(job))
            break;
    }
    return status;
}

DnStatus dn_burst_new(const DnBurstJob *job, DnBurst **burst)
{
    *burst = NULL;
    if (count_taken(job) < 2 || job->count > DN_FRAMES_MAX)
        return DN_ERROR_FRAME_COUNT;
    DnBurst *const made = calloc(1, sizeof *made);
    if (!made)
        return DN_ERROR_MEMORY;
    made->count = job->count;
    made->cpu = job->cpu;
    made->kernels = dn_kernels(job->cpu);
    made->summary.reference = job->reference;
    DnTeam team = {.monitor = job->monitor};
    for (int i = 0; i < job->count; i++) {
        made->frames[i].frame = job->frames[i];
        team.work += (double)job->frames[i].layer.width * job->frames[i].layer.height;
    }
    const int threads = job->threads > 0 ? job->threads : omp_get_max_threads();
    int matching = 0;
    DnStatus status = (job->reference == DN_SHARPEST ? prepare_sharpest : prepare)(
        made, job, threads, &team, &matching);
    status = status == DN_OK && matching == 0 ? DN_ERROR_NO_MATCH : status;
    if (status == DN_OK)
        *burst = made;
    else
        dn_burst_free(made);
    return status;
}
