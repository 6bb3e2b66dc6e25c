#include "physics/mechanics/advice.h"

#include "base/text.h"

static bool is_viscous(const Setup *setup, const Mechanics *mechanics)
{
    return setup->common->end && mechanics->source->viscosity.entry;
}

static bool could_be_tension_only(const Mechanics *mechanics)
{
    EACH (law, mechanics->material.laws)
        if (law->bears_compression)
            return true;
    return false;
}

/* What carries a solid past a loss of stability. */
static TextList remedies_of(const Setup *setup, const Mechanics *mechanics)
{
    TextList remedies = {0};
    if (could_be_tension_only(mechanics))
        PUSH(setup->scope, remedies, "set tension_only");
    if (!setup->common->end)
        PUSH(setup->scope, remedies,
             "add 'time' and a viscosity, let the loads rise with t, and run until it rests");
    else if (!is_viscous(setup, mechanics))
        PUSH(setup->scope, remedies, "add viscosity");
    return remedies;
}

void advice_attach(const Setup *setup, const Mechanics *mechanics)
{
    Scope *scope = setup->scope;
    TextList remedies = remedies_of(setup, mechanics);
    if (!remedies.count)
        return;
    const char *cure = text_join(scope, remedies, ", or ");
    const char *advice =
        text_format(scope, "The body or its fibres may have buckled; if so, %s", cure);
    mechanics->displacement->advice = advice;
    if (mechanics->pressure)
        mechanics->pressure->advice = advice;
    if (mechanics->stress)
        mechanics->stress->advice = advice;
    if (!is_viscous(setup, mechanics) && !mechanics->velocity)
        mechanics->displacement->if_unstable =
            text_format(scope,
                        "a real body would buckle away from it. To follow that, give it a larger "
                        "imperfection and raise the loads in short steps of 'time', or %s",
                        cure);
}

const char *advice_on_inversion(const Setup *setup, const Mechanics *mechanics)
{
    Scope *scope = setup->scope;
    TextList parts = {0}, remedies = remedies_of(setup, mechanics);
    if (mechanics->source->formulation == TAYLOR_HOOD)
        PUSH(scope, parts,
             "taylor-hood holds the volume only on average, so raise 'augmentation' towards the "
             "size of the stress");
    if (remedies.count && (mechanics->tension || mechanics->shortening))
        PUSH(scope, parts,
             text_format(scope, "if its fibres have buckled, %s",
                         text_join(scope, remedies, ", or ")));
    return parts.count ? text_join(scope, parts, "; ") : NULL;
}
