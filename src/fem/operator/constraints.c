#include "fem/operator/constraints.h"

#include <math.h>

#include "base/comm.h"

static DirichletRows dirichlet_rows_new(Scope *scope, const DofMap *dofmap,
                                        const Dirichlet *dirichlet)
{
    const Problem *problem = dofmap->problem;
    const Field *field = dirichlet->field;
    IntList nodes = {0}, dofs = {0};
    EACH (node, dirichlet->nodes) {
        int first = dofmap_node_dof(dofmap, field, *node);
        if (first < 0)
            continue;
        PUSH(scope, nodes, *node);
        PUSH(scope, dofs, first + dirichlet->component);
    }
    Expr value = problem->manufactured ? field->exact->at[dirichlet->component] : dirichlet->value;
    return (DirichletRows){dofs, nodal_formula_new(scope, problem, value, nodes)};
}

/* Takes the rows from `first` on, as far as they are of one field. */
static ExactAtRows exact_at_rows(Scope *scope, const Problem *problem, NormalRowList rows,
                                 int first)
{
    const Field *field = rows.items[first].field;
    IntList nodes = {0};
    for (int i = first; i < rows.count; i++) {
        if (rows.items[i].field != field)
            break;
        PUSH(scope, nodes, rows.items[i].node);
    }
    ExactAtRows exact = {.first = first, .count = nodes.count};
    for (int axis = 0; axis < 3; axis++)
        exact.components[axis] = nodal_formula_new(scope, problem, field->exact->at[axis], nodes);
    return exact;
}

Constraints *constraints_new(Scope *scope, const DofMap *dofmap)
{
    const Problem *problem = dofmap->problem;
    Constraints *constraints = NEW(scope, Constraints, 1);
    constraints->is_dirichlet = NEW(scope, bool, dofmap->size);
    EACH (dirichlet, problem->dirichlet) {
        DirichletRows rows = dirichlet_rows_new(scope, dofmap, dirichlet);
        EACH (dof, rows.dofs)
            constraints->is_dirichlet[*dof] = true;
        PUSH(scope, constraints->dirichlet, rows);
    }
    constraints->normal_rows = normal_rows_new(scope, dofmap, constraints->is_dirichlet);
    if (!problem->manufactured)
        return constraints;
    for (int first = 0; first < constraints->normal_rows.count;) {
        ExactAtRows exact = exact_at_rows(scope, problem, constraints->normal_rows, first);
        PUSH(scope, constraints->exact, exact);
        first += exact.count;
    }
    return constraints;
}

/* A NaN may be the only sign that a fatal requirement is broken, so it is not overwritten. */
static void dirichlet_residual(const DirichletRows *dirichlet, Instant instant, const double *y,
                               double *rows)
{
    nodal_formula_evaluate(&dirichlet->values, instant);
    for (int i = 0; i < dirichlet->dofs.count; i++) {
        int dof = dirichlet->dofs.items[i];
        if (!isnan(rows[dof]))
            rows[dof] = y[dof] - nodal_formula_value(&dirichlet->values, i);
    }
}

/* With a manufactured solution, a normal constraint becomes normal . (u - exact) = 0. */
static void manufactured_normal_residual(const NormalRow *normal_rows, const ExactAtRows *exact,
                                         Instant instant, const double *y, double *rows)
{
    for (int axis = 0; axis < 3; axis++)
        nodal_formula_evaluate(&exact->components[axis], instant);
    for (int i = 0; i < exact->count; i++) {
        const NormalRow *row = &normal_rows[exact->first + i];
        double gap = normal_row_dot(row, row->normal, y);
        for (int axis = 0; axis < 3; axis++)
            gap -= row->normal.at[axis] * nodal_formula_value(&exact->components[axis], i);
        normal_row_replace(row, gap, rows);
    }
}

static void normal_product(NormalRowList normal_rows, const double *x, double *rows)
{
    EACH (row, normal_rows)
        normal_row_replace(row, normal_row_dot(row, row->normal, x), rows);
}

void constraints_residual(Constraints *constraints, Instant instant, const double *y, double *rows)
{
    EACH (dirichlet, constraints->dirichlet)
        dirichlet_residual(dirichlet, instant, y, rows);
    if (!constraints->exact.count)
        normal_product(constraints->normal_rows, y, rows);
    EACH (exact, constraints->exact)
        manufactured_normal_residual(constraints->normal_rows.items, exact, instant, y, rows);
}

void constraints_product(const Constraints *constraints, const double *x, double *rows)
{
    EACH (dirichlet, constraints->dirichlet)
        EACH (dof, dirichlet->dofs)
            rows[*dof] = x[*dof];
    normal_product(constraints->normal_rows, x, rows);
}

void constraints_clear(const Constraints *constraints, double *x)
{
    EACH (dirichlet, constraints->dirichlet)
        EACH (dof, dirichlet->dofs)
            x[*dof] = 0;
    EACH (row, constraints->normal_rows)
        normal_row_replace(row, 0, x);
}

bool constraints_satisfy(const Constraints *constraints, const double *b, double *x)
{
    bool moved = constraints->normal_rows.count > 0;
    EACH (dirichlet, constraints->dirichlet)
        EACH (dof, dirichlet->dofs) {
            x[*dof] = b[*dof];
            moved |= b[*dof] != 0;
        }
    EACH (row, constraints->normal_rows) {
        double shortfall =
            normal_row_dot(row, row->direction, b) - normal_row_dot(row, row->normal, x);
        normal_row_replace(row, shortfall + normal_row_dot(row, row->direction, x), x);
    }
    return comm_any(moved);
}
