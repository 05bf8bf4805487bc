#include "core/burst/motion.h"

#include "core/burst/equations.h"

enum {
    UNKNOWNS = 2 * DN_MOTION_TERMS,
    GUESSES = 48,
    REFITS = 6,
};

/* In squared deviations: a match that is off by this has a quarter of its weight. */
static const float misfit_scale = 4;
/* A match of this precision, in one over squared pixels, has half a vote. */
static const float half_vote = 8;
/* Windows overlap, so one small thing has four votes. */
static const float fewest_votes = 4.5F;
/* How large the linear and the quadratic terms are expected to be, as shares of the picture's size.
 */
static const double usual_turn = 0.02, usual_bend = 0.001;

static void find_terms(DnVector place, float terms[DN_MOTION_TERMS])
{
    terms[0] = 1;
    terms[1] = place.x;
    terms[2] = place.y;
    terms[3] = place.x * place.x;
    terms[4] = place.x * place.y;
    terms[5] = place.y * place.y;
}

DnVector dn_motion_at(const DnMotion *motion, DnVector place)
{
    float terms[DN_MOTION_TERMS];
    find_terms(place, terms);
    DnVector shift = {0, 0};
    for (int i = 0; i < DN_MOTION_TERMS; i++) {
        shift.x += motion->x[i] * terms[i];
        shift.y += motion->y[i] * terms[i];
    }
    return shift;
}

void dn_motions_double(DnMotions *motions)
{
    for (int k = 0; k < motions->count; k++)
        for (int i = 0; i < DN_MOTION_TERMS; i++) {
            motions->motions[k].x[i] *= 2;
            motions->motions[k].y[i] *= 2;
        }
}

/* From 1 for a match that follows the motion to 0. */
static float agreement(const DnMotion *motion, const DnPlacedMatch *placed, float scale)
{
    const DnVector expected = dn_motion_at(motion, placed->place);
    const float x = placed->match.shift.x - expected.x, y = placed->match.shift.y - expected.y;
    const float *const precision = placed->match.precision;
    const float root =
        1 / (1 + (precision[0] * x * x + 2 * precision[1] * x * y + precision[2] * y * y) / scale);
    return root * root;
}

static float vote_of(const DnPlacedMatch *placed)
{
    const float precision = placed->match.precision[0] + placed->match.precision[2];
    return precision / (precision + half_vote);
}

static float count_votes(const DnMotion *motion, const DnPlacedMatch *matches, int count)
{
    float votes = 0;
    for (int i = 0; i < count; i++)
        votes += vote_of(&matches[i]) * agreement(motion, &matches[i], misfit_scale);
    return votes;
}

/* The normal equations, with their right side as the last column. */
typedef double Equations[UNKNOWNS][UNKNOWNS + 1];

static void add_match(Equations equations, const DnPlacedMatch *placed, float weight)
{
    float terms[DN_MOTION_TERMS];
    find_terms(placed->place, terms);
    const DnMatch *const match = &placed->match;
    for (int row = 0; row < UNKNOWNS; row++) {
        const float *const precision = match->precision + row / DN_MOTION_TERMS;
        const double own = weight * terms[row % DN_MOTION_TERMS];
        for (int column = 0; column < UNKNOWNS; column++)
            equations[row][column] +=
                own * precision[column / DN_MOTION_TERMS] * terms[column % DN_MOTION_TERMS];
        equations[row][UNKNOWNS] +=
            own * (precision[0] * match->shift.x + precision[1] * match->shift.y);
    }
}

/* What the matches leave open stays near the shift of `before`, without a turn or a bend. */
static DnMotion solve(Equations equations, const DnMotion *before, int size)
{
    for (int i = 0; i < UNKNOWNS; i++) {
        const int term = i % DN_MOTION_TERMS;
        const double prior = pow(size * (term > 2 ? usual_bend : usual_turn), -2);
        equations[i][i] += prior;
        equations[i][UNKNOWNS] += term ? 0 : prior * (i ? before->y : before->x)[0];
    }
    dn_eliminate(UNKNOWNS, (double *)equations);
    DnMotion motion;
    for (int i = 0; i < UNKNOWNS; i++) {
        const float value = (float)(equations[i][UNKNOWNS] / equations[i][i]);
        (i < DN_MOTION_TERMS ? motion.x : motion.y)[i % DN_MOTION_TERMS] =
            dn_clamp(value, -1e6F, 1e6F);
    }
    return motion;
}

static DnMotion refit(DnMotion motion, const DnPlacedMatch *matches, int count, int size)
{
    for (int round = 0; round < REFITS; round++) {
        Equations equations = {{0}};
        for (int i = 0; i < count; i++)
            add_match(equations, &matches[i], agreement(&motion, &matches[i], misfit_scale));
        motion = solve(equations, &motion, size);
    }
    return motion;
}

/* The best of the motions through a few matches each, which are drawn by their votes. */
static DnMotion guess(const DnPlacedMatch *matches, int count, int size)
{
    DnMotion best = {{0}, {0}};
    float most = -1;
    uint32_t random = 1;
    for (int round = 0; round < GUESSES; round++) {
        Equations equations = {{0}};
        const DnPlacedMatch *drawn = matches;
        for (int i = 0; i < (round % 3 ? 3 : 1); i++) {
            for (int tries = 0; tries < 3; tries++) {
                random = random * 1664525U + 1013904223U;
                const DnPlacedMatch *const other = &matches[(random >> 8) % (uint32_t)count];
                drawn = tries == 0 || vote_of(other) > vote_of(drawn) ? other : drawn;
            }
            add_match(equations, drawn, 1);
        }
        const DnMotion motion =
            solve(equations, &(DnMotion){{drawn->match.shift.x}, {drawn->match.shift.y}}, size);
        const float votes = count_votes(&motion, matches, count);
        best = votes > most ? motion : best;
        most = fmaxf(votes, most);
    }
    return best;
}

/* Returns how many are left. */
static int drop_explained(const DnMotion *motion, DnPlacedMatch *matches, int count)
{
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (agreement(motion, &matches[i], misfit_scale) < 0.2F)
            matches[kept++] = matches[i];
    return kept;
}

void dn_motions_fit(DnPlacedMatch *matches, int count, DnVector still, int size, DnMotions *motions)
{
    const DnMotions before = *motions;
    for (int found = 0; found < DN_MOTIONS_MAX && count > 0; found++) {
        DnMotion best = before.motions[0];
        float most = 0;
        for (int i = 0; i < before.count + 2; i++) {
            const DnMotion start = i < before.count    ? before.motions[i]
                                   : i == before.count ? (DnMotion){{still.x}, {still.y}}
                                                       : guess(matches, count, size);
            const DnMotion motion = refit(start, matches, count, size);
            const float votes = count_votes(&motion, matches, count);
            best = votes > most ? motion : best;
            most = fmaxf(votes, most);
        }
        if (most < (found ? fewest_votes : 1))
            return;
        motions->motions[found] = best;
        motions->count = found + 1;
        count = drop_explained(&best, matches, count);
    }
}
