/* The volume of a cavity, which need not belong to a circulation. */
#include "output/observer.h"
#include "physics/circulation/cavity.h"
#include "physics/mechanics/mechanics.h"

typedef struct {
    Observer observer;
    Cavity cavity;
    CavityMeter *meter;
} Volume;

static void attach_meter(Observer *observer, System *system)
{
    Volume *volume = (Volume *)observer;
    volume->meter = cavity_meter(system->scope, system->dofmap, &volume->cavity);
}

static void measure_volume(Observer *observer, State state, double *value)
{
    *value = cavity_measure(((Volume *)observer)->meter, state).volume;
}

Observer *cavity_observer(const Physics *physics, const Probes *probes, const ObserverCase *source)
{
    (void)probes;
    Scope *scope = physics->setup.scope;
    Volume *volume = NEW(scope, Volume, 1);
    volume->observer = (Observer){
        .place = source->entry->key_place, .attach = attach_meter, .evaluate = measure_volume};
    Field *displacement = physics->mechanics ? physics->mechanics->displacement : NULL;
    volume->cavity = cavity_new(&physics->setup, &source->cavity, displacement);
    Column column = observer_column(scope, source->entry->key, "volume",
                                    observer_is_dimensional(physics) ? "µL" : NULL);
    column.kind = COLUMN_VOLUME;
    PUSH(scope, volume->observer.columns, column);
    return &volume->observer;
}
