#include "fem/operator/condensation.h"

static bool has_interpolated(const ElementGroup *group)
{
    return group->interpolated_end > group->global_end;
}

static bool has_projected(const ElementGroup *group)
{
    return group->states_start > group->local_start;
}

/* The first dof of the interpolated fields that are local elsewhere. They follow the other
 * interpolated fields, as they do in y. */
static int first_propagated_dof(const ElementGroup *group)
{
    if (has_interpolated(group))
        for (int v = 0; v < group->variables.count; v++) {
            Variable variable = group->variables.items[v];
            if (variable.role == ROLE_INTERPOLATED && field_is_local(variable_field(variable)))
                return group->starts[v];
        }
    return group->interpolated_end;
}

static bool has_propagated(const ElementGroup *group)
{
    return first_propagated_dof(group) < group->interpolated_end;
}

/* Gathers u and e into the first vector. */
static void gather_direction(const ElementGroup *group, int batch, const Workspace *work,
                             Operands operands)
{
    int first_propagated = first_propagated_dof(group);
    const double *propagated = operands.propagated ? operands.propagated : operands.first;
    group_gather(group, batch, 0, first_propagated, operands.first, work->vectors[0]);
    group_gather(group, batch, first_propagated, group->interpolated_end, propagated,
                 work->vectors[0]);
}

/* Solves M p + (the projected rows of the result) = 0, and puts p in the first vector. */
static void solve_projections(const Integral *integral, int batch, const Workspace *work)
{
    const ElementGroup *group = integral->group;
    if (!has_projected(group))
        return;
    for (int v = 0; v < group->variables.count; v++) {
        if (group->variables.items[v].role != ROLE_PROJECTED)
            continue;
        int first = group->starts[v], end = group->starts[v + 1];
        for (int dof = first; dof < end; dof++) {
            const Lanes *row = inverse_mass_row(integral->inverse_mass, group, batch, dof);
            Lanes sum = {0};
            for (int other = first; other < end; other++)
                sum -= row[other - first] * work->result[other];
            work->vectors[0][dof] = sum;
        }
    }
}

void integral_multiply(const Integral *integral, int batch, const Workspace *work)
{
    workspace_clear(work, 0, integral->group->states_start);
    integral_add(integral, QFUNCTION_PROJECT, batch, work);
    solve_projections(integral, batch, work);
    integral_add(integral, QFUNCTION_PRODUCT, batch, work);
    integral_add(integral, QFUNCTION_SUMMED, batch, work);
}

void integral_propagate(const Integral *integral, int batch, const Workspace *work,
                        Operands operands)
{
    const ElementGroup *group = integral->group;
    gather_direction(group, batch, work, operands);
    workspace_clear(work, group->local_start, group->states_start);
    integral_add(integral, QFUNCTION_PROJECT, batch, work);
    solve_projections(integral, batch, work);
    EACH (v, integral->integrand->propagated)
        workspace_clear(work, group->starts[*v], group->starts[*v + 1]);
    integral_add(integral, QFUNCTION_PROPAGATE, batch, work);
    EACH (v, integral->integrand->propagated) {
        bool projected = group->variables.items[*v].role == ROLE_PROJECTED;
        group_store(group, batch, group->starts[*v], group->starts[*v + 1],
                    projected ? work->vectors[0] : work->result, operands.local);
    }
}

void integral_product(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const ElementGroup *group = integral->group;
    QFunction *const *qfunctions = integral->integrand->qfunctions;
    if (!qfunctions[QFUNCTION_PRODUCT]->output_width && !qfunctions[QFUNCTION_SUMMED]->output_width)
        return;
    gather_direction(group, batch, work, operands);
    integral_multiply(integral, batch, work);
    group_scatter(group, batch, 0, group->global_end, work->result, operands.global);
}

/* Leaves r_u and r_p - b_p in the result. */
static void condense_states(const Integral *integral, int batch, const Workspace *work)
{
    const ElementGroup *group = integral->group;
    workspace_clear(work, 0, group->size);
    integral_add(integral, QFUNCTION_CONDENSE, batch, work);
    for (int dof = group->local_start; dof < group->states_start; dof++)
        work->result[dof] -= work->vectors[1][dof];
}

void integral_condense(const Integral *integral, int batch, const Workspace *work,
                       Operands operands)
{
    const ElementGroup *group = integral->group;
    bool more_than_states = has_projected(group) || has_propagated(group);
    if (!more_than_states && !integral->integrand->qfunctions[QFUNCTION_CONDENSE]->output_width)
        return;
    group_gather(group, batch, group->local_start, group->size, operands.second, work->vectors[1]);
    condense_states(integral, batch, work);
    if (more_than_states) {
        gather_direction(group, batch, work, operands);
        if (has_propagated(group))
            integral_add(integral, QFUNCTION_PROJECT, batch, work);
        solve_projections(integral, batch, work);
        integral_add(integral, QFUNCTION_PRODUCT, batch, work);
    }
    group_scatter(group, batch, 0, group->global_end, work->result, operands.global);
}

/* Leaves u, e and p in the first vector, and b in the second. */
static void recover_projections(const Integral *integral, int batch, const Workspace *work,
                                Operands operands)
{
    const ElementGroup *group = integral->group;
    gather_direction(group, batch, work, operands);
    group_gather(group, batch, group->local_start, group->size, operands.second, work->vectors[1]);
    if (has_projected(group)) {
        condense_states(integral, batch, work);
        integral_add(integral, QFUNCTION_PROJECT, batch, work);
        solve_projections(integral, batch, work);
        group_store(group, batch, group->local_start, group->states_start, work->vectors[0],
                    operands.local);
    }
}

void integral_recover(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const ElementGroup *group = integral->group;
    if (group->size == group->local_start)
        return;
    recover_projections(integral, batch, work, operands);
    workspace_clear(work, group->states_start, group->size);
    integral_add(integral, QFUNCTION_RECOVER, batch, work);
    group_store(group, batch, group->states_start, group->size, work->result, operands.local);
}

void integral_respond(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const ElementGroup *group = integral->group;
    recover_projections(integral, batch, work, operands);
    EACH (v, integral->integrand->propagated)
        workspace_clear(work, group->starts[*v], group->starts[*v + 1]);
    integral_add(integral, QFUNCTION_RESPOND, batch, work);
    EACH (v, integral->integrand->propagated)
        if (group->variables.items[*v].role == ROLE_STATE)
            group_store(group, batch, group->starts[*v], group->starts[*v + 1], work->result,
                        operands.local);
}

void integral_projected_sizes(const Integral *integral, int batch, const Workspace *work,
                              Operands operands)
{
    const ElementGroup *group = integral->group;
    for (int v = 0; v < group->variables.count; v++) {
        if (group->variables.items[v].role != ROLE_PROJECTED)
            continue;
        for (int dof = group->starts[v]; dof < group->starts[v + 1]; dof++) {
            const Lanes *row = inverse_mass_row(integral->inverse_mass, group, batch, dof);
            work->result[dof] = 1 / row[dof - group->starts[v]];
        }
    }
    group_store(group, batch, group->local_start, group->states_start, work->result,
                operands.local);
}
