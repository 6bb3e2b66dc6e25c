#include "fem/operator/normal_constraints.h"

#include <math.h>

/* A normal within this sine of those before it would only lock the node. */
static const double LEAST_SINE = 0.05;

double rail_dot(const Rail *rail, Point along, const double *vector)
{
    double sum = 0;
    for (int i = 0; i < rail->field->components; i++)
        sum += along.at[i] * vector[rail->first + i];
    return sum;
}

void rail_replace(const Rail *rail, double value, double *vector)
{
    double change = value - rail_dot(rail, rail->direction, vector);
    for (int i = 0; i < rail->field->components; i++)
        vector[rail->first + i] += change * rail->direction.at[i];
}

/* Gram-Schmidt on the free components. */
static void remove_part(Rail *rail, const Rail *earlier)
{
    double overlap = 0;
    for (int i = 0; i < 3; i++)
        overlap += rail->condition.at[i] * earlier->direction.at[i];
    for (int i = 0; i < 3; i++)
        rail->condition.at[i] -= overlap * earlier->condition.at[i];
}

static bool normalise(Rail *rail, const bool *is_set)
{
    for (int i = 0; i < rail->field->components; i++)
        rail->direction.at[i] = is_set[rail->first + i] ? 0 : rail->condition.at[i];
    double length = point_distance(rail->direction, (Point){{0}});
    for (int i = 0; i < 3 && length > 0; i++) {
        rail->direction.at[i] /= length;
        rail->condition.at[i] /= length;
    }
    return length > LEAST_SINE;
}

RailList rails_new(Scope *scope, const Layout *layout, const bool *is_set)
{
    RailList rails = {0};
    if (!layout->problem->slides.count)
        return rails;
    Scope *temporary = scope_child(scope);
    int *counts = NEW(temporary, int, layout->shared),
        *earlier = NEW(temporary, int, layout->shared);
    EACH (slide, layout->problem->slides) {
        int first = layout_node_unknown(layout, slide->field, slide->node);
        if (first < 0)
            continue;
        Rail rail = {slide->field, slide->node, first, .condition = slide->normal};
        for (int k = 0; k < counts[first]; k++)
            remove_part(&rail, &rails.items[earlier[first + k]]);
        if (!normalise(&rail, is_set))
            continue;
        earlier[first + counts[first]++] = rails.count;
        PUSH(scope, rails, rail);
    }
    scope_free(temporary);
    return rails;
}
