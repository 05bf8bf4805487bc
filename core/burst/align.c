/* At each level, every cell's window is matched by itself. Then the main motions are fitted to
 * those matches, and each cell takes one of them, unless its own shift fits clearly better. */
#include "core/burst/align.h"

#include "core/burst/motion.h"

enum {
    SPACING = DN_DCT / 2,
    FREE = -1,         /* In place of a motion's index. */
    NEAR_RANGE = 2,    /* Pixels that an unexplained cell searches. */
    WIDE_LEVEL = 512,  /* Up to this size, some of them search the whole range... */
    WIDE_PARTS = 6,    /* ...one in each of so many parts, across and down. */
    FITTED_MAX = 2000, /* Matches that the motions are fitted to. */
    /* Pixels of the layer by which a cell may leave all motions, which bounds what a tile reads. */
    FURTHEST = 128,
};

static const float widest_shift = 0.12F; /* Of the longer side. */
/* Another shift has to bring the cost down to this share, which noise seldom does. */
static const float clearly_better = 0.6F;
/* Logarithms of likelihood. A misfit counts up to the first. A cell leaves its motion if that has a
 * misfit of the second, or of the third both there and around. */
static const float greatest_misfit = 8, lone_misfit = 6, shared_misfit = 2.5F;

typedef struct {
    DnMatch match;
    int motion;
    float misfits[DN_MOTIONS_MAX];
} Cell;

typedef struct {
    DnLevelPair pair;
    int columns, rows, size;
    float scale; /* The layer's pixels in one of this level. */
    DnVector middle, still;
    Cell *cells;
    DnMotions motions;
} Level;

static Cell *cell_at(const Level *level, int column, int row)
{
    return &level->cells[dn_min(dn_max(row, 0), level->rows - 1) * level->columns +
                         dn_min(dn_max(column, 0), level->columns - 1)];
}

static DnVector place_of(const Level *level, int column, int row)
{
    const float unit = fmaxf(level->middle.x, level->middle.y);
    return (DnVector){((float)((column + 1) * SPACING) - level->middle.x) / unit,
                      ((float)((row + 1) * SPACING) - level->middle.y) / unit};
}

static DnVector motion_at(const Level *level, int motion, int column, int row)
{
    return dn_motion_at(&level->motions.motions[motion], place_of(level, column, row));
}

static float distance(DnVector a, DnVector b)
{
    return fmaxf(fabsf(a.x - b.x), fabsf(a.y - b.y));
}

static void try_instead(const DnWindow *window, DnVector start, DnMatch *match)
{
    if (distance(start, match->shift) < 1)
        return;
    const DnMatch other = dn_window_refine(window, start);
    if (other.cost < clearly_better * match->cost &&
        (other.unexplained == 0 || isfinite(match->cost)))
        *match = other;
}

/* The cell of the smaller level that is nearest, or with `other` one of the three next to that. */
static DnVector inherited(const Level *level, const Level *smaller, int column, int row, int other)
{
    const Cell *const parent =
        cell_at(smaller, (column - 1) / 2 + (other & 1) * (column % 4 < 2 ? -2 : 2),
                (row - 1) / 2 + (other >> 1) * (row % 4 < 2 ? -2 : 2));
    return parent->motion == FREE ? (DnVector){2 * parent->match.shift.x, 2 * parent->match.shift.y}
                                  : motion_at(level, parent->motion, column, row);
}

static DnMatch match_cell(const Level *level, const Level *smaller, int column, int row)
{
    DnWindow window;
    dn_window_read(&level->pair, column * SPACING, row * SPACING, &window);
    DnMatch match = dn_window_refine(&window, smaller ? inherited(level, smaller, column, row, 0)
                                                      : level->still);
    for (int motion = 0; smaller && motion < level->motions.count; motion++)
        try_instead(&window, motion_at(level, motion, column, row), &match);
    for (int other = 1; smaller && other < 4; other++)
        try_instead(&window, inherited(level, smaller, column, row, other), &match);
    const bool worth_searching = match.unexplained > 0 && dn_window_has_detail(&window);
    if (!smaller || worth_searching) {
        const int range = smaller ? NEAR_RANGE : (int)(widest_shift * (float)level->size) + 1;
        try_instead(&window, dn_window_search(&window, match.shift, range), &match);
    }
    return match;
}

/* Stars, for one, show only from some level on, and may have moved far by then. */
static void search_widely(const Level *level)
{
    for (int part = 0; part < WIDE_PARTS * WIDE_PARTS; part++) {
        Cell *strongest = NULL;
        for (int row = part / WIDE_PARTS * level->rows / WIDE_PARTS;
             row < (part / WIDE_PARTS + 1) * level->rows / WIDE_PARTS; row++)
            for (int column = part % WIDE_PARTS * level->columns / WIDE_PARTS;
                 column < (part % WIDE_PARTS + 1) * level->columns / WIDE_PARTS; column++) {
                Cell *const cell = cell_at(level, column, row);
                if (cell->match.unexplained > (strongest ? strongest->match.unexplained : 0))
                    strongest = cell;
            }
        if (!strongest)
            continue;
        const int index = (int)(strongest - level->cells);
        DnWindow window;
        dn_window_read(&level->pair, index % level->columns * SPACING,
                       index / level->columns * SPACING, &window);
        try_instead(
            &window,
            dn_window_search(&window, level->still, (int)(widest_shift * (float)level->size)),
            &strongest->match);
    }
}

static bool is_precise(const Cell *cell)
{
    return cell->match.precision[0] + cell->match.precision[2] > 1;
}

static bool fit_motions(Level *level)
{
    DnPlacedMatch *const matches = malloc(FITTED_MAX * sizeof *matches);
    if (!matches)
        return false;
    int64_t precise = 0, seen = 0;
    for (int i = 0; i < level->columns * level->rows; i++)
        precise += is_precise(&level->cells[i]);
    int count = 0;
    for (int i = 0; i < level->columns * level->rows; i++)
        if (is_precise(&level->cells[i]) && seen++ * FITTED_MAX / precise >= count)
            matches[count++] = (DnPlacedMatch){
                place_of(level, i % level->columns, i / level->columns), level->cells[i].match};
    dn_motions_fit(matches, count, level->still, level->size, &level->motions);
    free(matches);
    return true;
}

static void find_misfits(const Level *level, int column, int row)
{
    Cell *const cell = cell_at(level, column, row);
    DnWindow window;
    dn_window_read(&level->pair, column * SPACING, row * SPACING, &window);
    float costs[DN_MOTIONS_MAX], least = cell->match.cost;
    for (int motion = 0; motion < level->motions.count; motion++) {
        costs[motion] = dn_window_cost(&window, motion_at(level, motion, column, row));
        least = fminf(least, costs[motion]);
    }
    /* A motion that leads out of the frame is neither shown nor ruled out. */
    for (int motion = 0; motion < level->motions.count; motion++)
        cell->misfits[motion] =
            isinf(costs[motion])
                ? (cell->match.unexplained > 0 || !is_precise(cell) ? 0 : shared_misfit)
                : fminf(DN_WINDOW_FREEDOM / 2 * logf(costs[motion] / least), greatest_misfit);
}

static float misfit_around(const Level *level, int motion, int column, int row, int radius,
                           int step)
{
    float sum = 0;
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++)
            sum += cell_at(level, column + step * x, row + step * y)->misfits[motion];
    return sum / (float)((2 * radius + 1) * (2 * radius + 1));
}

/* A cell with nothing to go by follows those around it, from near to far. */
static void choose_motion(const Level *level, int column, int row)
{
    Cell *const cell = cell_at(level, column, row);
    float least = INFINITY;
    cell->motion = 0;
    for (int motion = 0; level->motions.count > 1 && motion < level->motions.count; motion++) {
        const float misfit = cell->misfits[motion] +
                             2 * misfit_around(level, motion, column, row, 1, 1) +
                             3 * misfit_around(level, motion, column, row, 2, 2);
        cell->motion = misfit < least ? motion : cell->motion;
        least = fminf(misfit, least);
    }
    const DnVector shift = motion_at(level, cell->motion, column, row);
    const float own = cell->misfits[cell->motion];
    const bool leaves = own > lone_misfit ||
                        (own > shared_misfit &&
                         misfit_around(level, cell->motion, column, row, 1, 1) > shared_misfit);
    if (leaves && is_precise(cell) && distance(shift, cell->match.shift) * level->scale <= FURTHEST)
        cell->motion = FREE;
    else
        cell->match.shift = shift;
}

static DnStatus align_level(Level *level, const Level *smaller, DnTeam *team)
{
    for (int row = 0; row < level->rows && dn_team_advance(team, 0) == DN_OK; row++)
        for (int column = 0; column < level->columns; column++)
            cell_at(level, column, row)->match = match_cell(level, smaller, column, row);
    if (smaller && level->size <= WIDE_LEVEL)
        search_widely(level);
    if (!fit_motions(level))
        return DN_ERROR_MEMORY;
    for (int row = 0; row < level->rows && dn_team_advance(team, 0) == DN_OK; row++)
        for (int column = 0; column < level->columns; column++)
            find_misfits(level, column, row);
    for (int i = 0; i < level->columns * level->rows; i++)
        choose_motion(level, i % level->columns, i / level->columns);
    return team->status;
}

static float mean_brightness(const DnPlane *plane)
{
    const DnRect rect = dn_level_rect(plane);
    double sum = 0;
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++)
            sum += fmaxf(*dn_at(plane, x, y), 0) + DN_SRGB_FOOT;
    return (float)(sum / rect.width / rect.height);
}

static Level new_level(const DnAlignment *alignment, int index, float contrast)
{
    const DnPlane *const reference = &alignment->reference->levels[index];
    const DnRect rect = dn_level_rect(reference),
                 largest = dn_level_rect(alignment->reference->levels);
    const float scale = (float)(alignment->shape.reduction << index), halves = (float)(2 << index);
    Level level = {
        .pair = {alignment->kernels, reference, &alignment->frame->levels[index], contrast},
        .columns = rect.width / SPACING - 1,
        .rows = rect.height / SPACING - 1,
        .size = dn_max(rect.width, rect.height),
        .scale = scale,
        .middle = {(float)largest.width / halves, (float)largest.height / halves},
        .still = {alignment->still.x / scale, alignment->still.y / scale},
    };
    level.motions = (DnMotions){1, {{{level.still.x}, {level.still.y}}}};
    level.cells = calloc((size_t)level.columns * level.rows, sizeof *level.cells);
    return level;
}

static bool to_flow(const Level *level, bool smooth, DnFlow *flow)
{
    flow->shifts = calloc(dn_max(level->columns * level->rows, 1), sizeof *flow->shifts);
    if (!flow->shifts)
        return false;
    *flow =
        (DnFlow){level->columns, level->rows, SPACING * level->scale, flow->shifts, flow->fixed};
    for (int i = 0; i < level->columns * level->rows; i++) {
        const Cell *const cell = &level->cells[i];
        const DnVector shift = smooth && cell->motion == FREE
                                   ? motion_at(level, 0, i % level->columns, i / level->columns)
                                   : cell->match.shift;
        flow->shifts[i] = (DnVector){shift.x * level->scale, shift.y * level->scale};
    }
    return true;
}

DnStatus dn_align(const DnAlignment *alignment, DnFlow *flow, DnFlow *camera)
{
    *flow = *camera = (DnFlow){.fixed = alignment->still};
    const int top = alignment->shape.levels - 1;
    const DnRect smallest = dn_level_rect(&alignment->reference->levels[top]);
    if (dn_min(smallest.width, smallest.height) < DN_DCT)
        return DN_OK;
    const float contrast = mean_brightness(&alignment->reference->levels[top]) /
                           mean_brightness(&alignment->frame->levels[top]);
    Level smaller = {0};
    DnStatus status = DN_OK;
    for (int index = top; status == DN_OK && index >= 0; index--) {
        Level level = new_level(alignment, index, contrast);
        if (index < top) {
            level.motions = smaller.motions;
            dn_motions_double(&level.motions);
        }
        status = level.cells ? align_level(&level, index < top ? &smaller : NULL, alignment->team)
                             : DN_ERROR_MEMORY;
        free(smaller.cells);
        smaller = level;
    }
    if (status == DN_OK && !(to_flow(&smaller, false, flow) && to_flow(&smaller, true, camera)))
        status = DN_ERROR_MEMORY;
    free(smaller.cells);
    return status;
}
