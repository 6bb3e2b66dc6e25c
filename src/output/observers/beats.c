/* What each chamber did in each beat: the rows of beats.csv, and the latest of them as columns. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/times.h"
#include "io/table/table.h"
#include "output/observer.h"
#include "physics/circulation/circulation.h"

/* A beat's row has the first two, and then the rest for each chamber. */
enum { NUMBER, CHANGE, OF_THE_BEAT };
enum { FULLEST, EMPTIEST, STROKE, EJECTION, PEAK, WORK, OF_A_CHAMBER };
static const char *const measure_names[] = {"end_diastolic_volume", "end_systolic_volume",
                                            "stroke_volume",        "ejection_fraction",
                                            "peak_pressure",        "stroke_work"};

/* Each interval of time is sampled at the ends and the middles of two parabolas. */
enum { SAMPLES = 5 };

/* A chamber's beat so far. A checkpoint stores it as these numbers, in this order. */
typedef struct {
    double volume, pressure; /* the latest */
    double filled;           /* the maximum volume since the latest minimum */
    double measures[OF_A_CHAMBER];
} ChamberBeat;

typedef struct {
    Observer observer;
    Scope *scope;
    const Circulation *circulation;
    int *dofs;   /* [unknown of the circulation] */
    double time; /* negative before the start */
    ChamberBeat *chambers;
    double *ended;   /* [unknown]: its value when the latest beat ended */
    double *samples; /* [unknown][sample] */
    RealList rows;   /* of beats.csv */
    bool warned;     /* of a negative volume */
} Beats;

static void attach(Observer *observer, System *system)
{
    Beats *beats = (Beats *)observer;
    for (int i = 0; i < beats->circulation->unknowns.count; i++)
        beats->dofs[i] =
            dofmap_space(system->dofmap, beats->circulation->unknowns.items[i].field)->first;
}

static void reset(Observer *observer)
{
    Beats *beats = (Beats *)observer;
    beats->time = -1;
    beats->rows.count = 0;
    beats->warned = false;
    memset(beats->ended, 0, sizeof(double) * (size_t)beats->circulation->unknowns.count);
}

static int beat_count(const Beats *beats)
{
    return beats->rows.count / beats->observer.columns.count;
}

static const double *latest_row(const Beats *beats)
{
    if (!beats->rows.count)
        return NULL;
    return beats->rows.items + beats->rows.count - beats->observer.columns.count;
}

static void begin_beat(ChamberBeat *beat)
{
    memset(beat->measures, 0, sizeof beat->measures);
    beat->measures[FULLEST] = beat->measures[PEAK] = -INFINITY;
    beat->measures[EMPTIEST] = INFINITY;
}

/* End-diastole is the fullest that the chamber was on its way to a minimum of this beat, which may
 * have been in the beat before. What it fills to afterwards belongs to the next. */
static void note_volume(ChamberBeat *beat, double volume)
{
    beat->filled = fmax(beat->filled, volume);
    if (volume > beat->measures[EMPTIEST])
        return;
    beat->measures[EMPTIEST] = volume;
    beat->measures[FULLEST] = fmax(beat->measures[FULLEST], beat->filled);
    beat->filled = volume;
}

/* The extremum of the parabola through three evenly spaced values, or the middle value if the
 * extremum lies outside them. */
static double turning_value(const double *v)
{
    double slope = (v[2] - v[0]) / 2, bend = v[0] - 2 * v[1] + v[2];
    return fabs(slope) < fabs(bend) ? v[1] - slope * slope / (2 * bend) : v[1];
}

/* Simpson's rule is exact for -p dV on parabolas. The first term is that of a jump. */
static void add_parabola(ChamberBeat *beat, const double *v, const double *p)
{
    double *measures = beat->measures;
    measures[WORK] -= (beat->pressure + p[0]) / 2 * (v[0] - beat->volume) +
                      (p[0] * (4 * v[1] - 3 * v[0] - v[2]) + 4 * p[1] * (v[2] - v[0]) +
                       p[2] * (v[0] - 4 * v[1] + 3 * v[2])) /
                          6;
    measures[PEAK] = fmax(fmax(measures[PEAK], turning_value(p)), fmax(p[0], p[2]));
    note_volume(beat, v[0]);
    note_volume(beat, turning_value(v));
    note_volume(beat, v[2]);
    beat->volume = v[2];
    beat->pressure = p[2];
}

static void add_interval(Beats *beats, Stepper *stepper, double until)
{
    const Circulation *circulation = beats->circulation;
    for (int k = 0; k < SAMPLES; k++) {
        double time =
            k == SAMPLES - 1 ? until : beats->time + (until - beats->time) * k / (SAMPLES - 1);
        const double *y = stepper->condensed_at(stepper, time).y;
        for (int i = 0; i < circulation->unknowns.count; i++)
            beats->samples[i * SAMPLES + k] = y[beats->dofs[i]];
    }
    for (int c = 0; c < circulation->chambers.count; c++) {
        const double *volumes = beats->samples + 2 * c * SAMPLES, *pressures = volumes + SAMPLES;
        for (int k = 0; k + 2 < SAMPLES; k += 2)
            add_parabola(&beats->chambers[c], volumes + k, pressures + k);
        if (beats->chambers[c].volume < 0 && !beats->warned)
            tell(beats->scope, MC_WARNING,
                 "%s: %s.volume is negative at t = %.6g ms; nothing keeps a chamber from passing "
                 "empty",
                 place_text(beats->scope, circulation->chambers.items[c].source->entry->key_place),
                 circulation->chambers.items[c].name, until);
        beats->warned |= beats->chambers[c].volume < 0;
    }
    beats->time = until;
}

static double latest_sample(const Beats *beats, int unknown)
{
    return beats->samples[unknown * SAMPLES + SAMPLES - 1];
}

static double relative_change(double before, double now, const Field *field)
{
    return fabs(now - before) / (fabs(now) + field->typical);
}

/* The largest relative change, since the earlier beat, of a differential unknown or of an extreme
 * of a chamber. */
static double change_since(const Beats *beats, const double *earlier)
{
    const Circulation *circulation = beats->circulation;
    double change = 0;
    for (int i = 0; i < circulation->unknowns.count; i++)
        if (circulation->unknowns.items[i].differential)
            change = fmax(change, relative_change(beats->ended[i], latest_sample(beats, i),
                                                  circulation->unknowns.items[i].field));
    for (int c = 0; c < circulation->chambers.count; c++) {
        const Chamber *chamber = &circulation->chambers.items[c];
        const double *old = earlier + OF_THE_BEAT + c * OF_A_CHAMBER,
                     *now = beats->chambers[c].measures;
        change = fmax(change, relative_change(old[FULLEST], now[FULLEST], chamber->volume));
        change = fmax(change, relative_change(old[EMPTIEST], now[EMPTIEST], chamber->volume));
        change = fmax(change, relative_change(old[PEAK], now[PEAK], chamber->pressure));
    }
    return change;
}

static void end_beat(Beats *beats)
{
    const Circulation *circulation = beats->circulation;
    double change = beats->rows.count ? change_since(beats, latest_row(beats)) : NAN;
    PUSH(beats->scope, beats->rows, beat_count(beats) + 1);
    PUSH(beats->scope, beats->rows, change);
    for (int c = 0; c < circulation->chambers.count; c++) {
        double *measures = beats->chambers[c].measures;
        measures[STROKE] = measures[FULLEST] - measures[EMPTIEST];
        measures[EJECTION] = measures[STROKE] / measures[FULLEST];
        for (int i = 0; i < OF_A_CHAMBER; i++)
            PUSH(beats->scope, beats->rows, measures[i]);
        begin_beat(&beats->chambers[c]);
    }
    for (int i = 0; i < circulation->unknowns.count; i++)
        beats->ended[i] = latest_sample(beats, i);
}

static void start(Beats *beats, Stepper *stepper, double time)
{
    const double *y = stepper->condensed_at(stepper, time).y;
    for (int c = 0; c < beats->circulation->chambers.count; c++) {
        double volume = y[beats->dofs[2 * c]];
        beats->chambers[c] = (ChamberBeat){volume, y[beats->dofs[2 * c + 1]], .filled = volume};
        begin_beat(&beats->chambers[c]);
    }
    beats->time = time;
}

static void follow(Observer *observer, Stepper *stepper, double time)
{
    Beats *beats = (Beats *)observer;
    if (beats->time < 0)
        start(beats, stepper, time);
    while (beats->time < time) {
        double end = (beat_count(beats) + 1) * beats->circulation->period;
        add_interval(beats, stepper, time_before(end, time) ? end : time);
        if (!time_before(beats->time, end))
            end_beat(beats);
    }
}

static void evaluate(Observer *observer, State state, double *values)
{
    (void)state;
    const double *row = latest_row((Beats *)observer);
    for (int i = 0; i < observer->columns.count; i++)
        values[i] = row ? row[i] : NAN;
    if (!row)
        values[NUMBER] = 0;
}

static bool is_periodic(const Observer *observer)
{
    const Beats *beats = (const Beats *)observer;
    return latest_row(beats) && latest_row(beats)[CHANGE] < beats->circulation->periodic;
}

static void serialise(Observer *observer, Archive *archive)
{
    Beats *beats = (Beats *)observer;
    archive_numbers(archive, "beats.time", &beats->time, 1);
    archive_numbers(archive, "beats.tallies", (double *)beats->chambers,
                    beats->circulation->chambers.count *
                        (int)(sizeof(ChamberBeat) / sizeof(double)));
    archive_numbers(archive, "beats.ended", beats->ended, beats->circulation->unknowns.count);
    archive_list(archive, "beats.rows", beats->scope, &beats->rows);
}

static void save(Observer *observer, Scope *scope, const char *folder)
{
    const Beats *beats = (Beats *)observer;
    Table *table = table_create(scope, text_format(scope, "%s/beats.csv", folder),
                                column_names(scope, observer->columns));
    for (int i = 0; i < beats->rows.count; i += observer->columns.count)
        table_append(table, beats->rows.items + i);
    if (beats->circulation->periodic > 0 && !is_periodic(observer))
        tell(scope, MC_WARNING,
             "%s: no beat changed by less than %g; see beats.csv, and run for longer",
             place_text(scope, beats->circulation->periodic_place), beats->circulation->periodic);
}

Observer *beats_observer(const Physics *physics)
{
    Scope *scope = physics->setup.scope;
    const Circulation *circulation = physics->circulation;
    int unknowns = circulation->unknowns.count;
    Beats *beats = NEW(scope, Beats, 1);
    beats->observer = (Observer){.place = circulation->place,
                                 .may_be_empty = true,
                                 .attach = attach,
                                 .evaluate = evaluate,
                                 .reset = reset,
                                 .follow = follow,
                                 .serialise = serialise,
                                 .save = save,
                                 .ends_the_run = is_periodic};
    beats->scope = scope;
    beats->circulation = circulation;
    beats->dofs = NEW(scope, int, unknowns);
    beats->chambers = NEW(scope, ChamberBeat, circulation->chambers.count);
    beats->ended = NEW(scope, double, unknowns);
    beats->samples = NEW(scope, double, (size_t)unknowns *SAMPLES);
    PUSH(scope, beats->observer.columns, (Column){.name = "beat"});
    PUSH(scope, beats->observer.columns, (Column){.name = "beat.change"});
    EACH (chamber, circulation->chambers)
        for (int i = 0; i < OF_A_CHAMBER; i++)
            PUSH(scope, beats->observer.columns,
                 observer_column(scope, chamber->name, measure_names[i], NULL));
    return &beats->observer;
}
