#include "simulation/restart.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "fem/form/switches.h"
#include "simulation/checkpoint_file.h"
#include "simulation/fingerprint.h"

/* As a fraction of the largest entry. Another processor may round a generated mesh differently. */
static const double ALIKE = 1e-11;

static void save_integers(Archive *archive, const char *name, IntList integers)
{
    double *values = checkpoint_reserve(archive->saved, name, integers.count);
    EACH (integer, integers)
        *values++ = *integer;
}

static void describe_shape(Archive *archive)
{
    const Mesh *mesh = archive->dofmap->problem->mesh;
    double *coordinates = checkpoint_reserve(archive->saved, "mesh.nodes", 3 * mesh->nodes.count);
    EACH (node, mesh->nodes)
        coordinates = mempcpy(coordinates, node->at, sizeof node->at);
    save_integers(archive, "mesh.cells", mesh->connectivity);
}

static void describe_labels(Archive *archive)
{
    Scope *scope = archive->scope;
    const Mesh *mesh = archive->dofmap->problem->mesh;
    EACH (region, mesh->regions)
        save_integers(archive, text_format(scope, "mesh.region.%s", region->name), region->cells);
    EACH (boundary, mesh->boundaries) {
        IntList nodes = {0};
        bool *belongs = NEW(scope, bool, mesh->nodes.count);
        EACH (node, boundary->nodes)
            belongs[*node] = true;
        for (int node = 0; node < mesh->nodes.count; node++)
            if (belongs[node])
                PUSH(scope, nodes, node);
        save_integers(archive, text_format(scope, "mesh.boundary.%s", boundary->name), nodes);
    }
    EACH (data, mesh->data) {
        int sites = data->sites == DATA_AT_NODES ? mesh->nodes.count : mesh->cells.count;
        archive_numbers(archive, text_format(scope, "mesh.data.%s", data->name), data->values,
                        sites * data->components);
    }
}

/* For each field: its degree, or -1 at the quadrature points; then its cells, unless it lives in
 * all. */
static void describe_spaces(Archive *archive)
{
    const Mesh *mesh = archive->dofmap->problem->mesh;
    EACH (space, archive->dofmap->spaces) {
        const Field *field = space->field;
        if (field->unsaved)
            continue;
        Scope *scope = scope_child(archive->scope);
        IntList numbers = {0}, cells = cells_listed(scope, mesh, field->cells);
        PUSH(scope, numbers, field->kind == FIELD_POINTWISE ? -1 : field->degree);
        if (cells.count < mesh->cells.count)
            EACH (cell, cells)
                PUSH(scope, numbers, *cell);
        save_integers(archive, archive_name(archive, "space", space), numbers);
        scope_free(scope);
    }
}

void restart_describe(Archive *archive)
{
    describe_shape(archive);
    describe_labels(archive);
    describe_spaces(archive);
}

static bool agree(const Checkpoint *saved, const Checkpoint *present, const char *name)
{
    RealList a = checkpoint_find(saved, name), b = checkpoint_find(present, name);
    if (a.count != b.count)
        return false;
    double size = 0;
    EACH (value, b)
        size = fmax(size, fabs(*value));
    for (int i = 0; i < a.count; i++)
        if (fabs(a.items[i] - b.items[i]) > ALIKE * size || isnan(a.items[i]) != isnan(b.items[i]))
            return false;
    return true;
}

/* The number in a name such as "state.switch 3", or 0. */
static int switch_number(const char *name)
{
    const char *dot = strchr(name, '.');
    bool is_switch = dot && strncmp(dot + 1, SWITCH_PREFIX, strlen(SWITCH_PREFIX)) == 0;
    return is_switch ? (int)(strtoul(dot + 1 + strlen(SWITCH_PREFIX), NULL, 10) % INT_MAX) : 0;
}

/* Only the adaptive method gives valves switches, and those of the jumps are numbered after them.
 * So in a checkpoint of another method the jumps' switches are renamed, and the rest set aside. */
static void renumber_switches(Checkpoint *saved, const Problem *problem)
{
    int last = 0, events = problem->state_events.count, jumps = problem->jumps.count;
    EACH (entry, saved->entries)
        last = switch_number(entry->name) > last ? switch_number(entry->name) : last;
    /* A jump has two events, and its switch has the number of the first. */
    int shift = events - (jumps > 0) - last, last_valve = last - (jumps ? 2 * jumps - 1 : 0);
    EACH (entry, saved->entries) {
        int number = switch_number(entry->name), prefix = (int)strcspn(entry->name, ".");
        if (number && shift)
            entry->name = number <= last_valve
                              ? ""
                              : text_format(saved->scope, "%.*s." SWITCH_PREFIX "%d", prefix,
                                            entry->name, number + shift);
    }
}

const Checkpoint *restart_read(Scope *scope, const char *folder, const char *case_file,
                               const char *fingerprint, const DofMap *dofmap)
{
    static const char advice[] = "resume the case as it was, or give the new one another folder "
                                 "and 'start_from'";
    const char *path = text_format(scope, "%s/" CHECKPOINT_NAME, folder);
    Place place = {.file = case_file};
    SavedRun saved = checkpoint_file_read(scope, path, (Place){.file = folder});
    const char *difference = fingerprint_difference(scope, saved.fingerprint, fingerprint);
    if (difference)
        reject(scope, place, "the case has changed since '%s' was saved: %s; %s", path, difference,
               advice);
    renumber_switches(saved.checkpoint, dofmap->problem);

    Scope *work = scope_child(scope);
    Archive present = {work, dofmap, .saved = checkpoint_new(work)};
    restart_describe(&present);
    EACH (entry, saved.checkpoint->entries)
        if (strncmp(entry->name, "mesh.", strlen("mesh.")) == 0 &&
            !agree(saved.checkpoint, present.saved, entry->name))
            reject(scope, place, "the mesh has changed since '%s' was saved, in %s; %s", path,
                   entry->name, advice);
    EACH (space, dofmap->spaces)
        if (!space->field->optional &&
            !agree(saved.checkpoint, present.saved, archive_name(&present, "space", space)))
            reject(scope, place, "the field %s has changed since '%s' was saved; %s",
                   space->field->name, path, advice);
    scope_free(work);
    if (!text_equal(saved.version, MC_VERSION))
        tell(scope, MC_WARNING, "%s: monocor %s saved this, and %s goes on from it", path,
             saved.version, MC_VERSION);
    return saved.checkpoint;
}

static Checkpoint *read_source(Scope *scope, const CommonCase *common, const Input *start_from)
{
    const char *path = case_path(scope, common, start_from);
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        path = text_format(scope, "%s/" CHECKPOINT_NAME, path);
    return checkpoint_file_read(scope, path, start_from->place).checkpoint;
}

/* A field with no rate is solved for anyway, so its saved values are only a guess. */
void restart_take_state(Scope *scope, const CommonCase *common, const Input *start_from,
                        const System *system, double *y)
{

    const DofMap *dofmap = system->dofmap;
    if (dofmap->problem->manufactured)
        reject(scope, start_from->key_place,
               "'exact' already gives the initial values; remove one of the two");
    scope = scope_child(scope);
    Checkpoint *saved = read_source(scope, common, start_from);
    renumber_switches(saved, dofmap->problem);
    Archive source = {scope, dofmap, .restored = saved};
    Archive present = {scope, dofmap, .saved = checkpoint_new(scope)};
    describe_shape(&present);
    EACH (entry, present.saved->entries)
        if (!agree(source.restored, present.saved, entry->name))
            reject(scope, start_from->place,
                   "this state was saved on another mesh, or at another degree; use the same");
    describe_spaces(&present);
    TextList taken = {0}, fresh = {0};
    EACH (space, dofmap->spaces) {
        const char *name = space->field->name, *entry = archive_name(&source, "state", space);
        bool has_rate = system->differential[space - dofmap->spaces.items];
        int count = checkpoint_find(source.restored, entry).count;
        if (input_named(common->initial.entries, name))
            continue;
        archive_field(&present, entry, space, y + space->first);
        if (count == checkpoint_find(present.saved, entry).count &&
            agree(source.restored, present.saved, archive_name(&source, "space", space))) {
            archive_field(&source, entry, space, y + space->first);
            PUSH(scope, taken, name);
        } else if (count && has_rate) {
            reject(scope, start_from->place,
                   "%s was saved in other cells or at other points; keep those, or give it under "
                   "'initial'",
                   name);
        } else if (has_rate && !space->field->optional) {
            PUSH(scope, fresh, name);
        }
    }
    if (!taken.count)
        reject(scope, start_from->place,
               "this state has no field that the case needs; leave it out");
    const char *place = place_text(scope, start_from->place);
    tell(scope, MC_NOTE, "%s: time 0 has the state that was saved at t = %.10g ms", place,
         source.restored->time);
    if (fresh.count)
        tell(scope, MC_WARNING, "%s: the saved state lacks %s, so the usual initial values hold",
             place, text_join(scope, fresh, ", "));
    scope_free(scope);
}
