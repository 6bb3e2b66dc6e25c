#include "fem/operator/build_integrals.h"

#include "fem/operator/tangent.h"

static int class_of(const DofMap *dofmap, PointSet point_set, int cell)
{
    return dofmap->classes[point_set_cell(dofmap->problem, point_set, cell)];
}

/* A face between two cells is listed from the earlier, and on request from the later too. */
static void add_interior_faces(Scope *scope, const Problem *problem, PointSet point_set,
                               Domain domain, int cell, FaceList *elements)
{
    const Mesh *mesh = point_set_mesh(problem, point_set);
    for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++) {
        int across = mesh->neighbours[cell][side].cell;
        bool is_listed = domain.from_both_sides ? across >= 0 : across > cell;
        if (is_listed && cells_have(domain.cells, point_set_cell(problem, point_set, across)))
            PUSH(scope, *elements, (Face){cell, side});
    }
}

/* The elements of a domain whose cells are of one class. Over a list of points, Face.side is the
 * point's index in the list. */
static FaceList elements_of(Scope *scope, const DofMap *dofmap, PointSet point_set, Domain domain,
                            int cell_class)
{
    const Problem *problem = dofmap->problem;
    FaceList elements = {0};
    if (point_set.points == AT_EACH_NODE)
        return dofmap->class_sites ? dofmap->class_sites[cell_class] : elements;
    EACH (face, domain.faces)
        if (class_of(dofmap, point_set, face->cell) == cell_class)
            PUSH(scope, elements, *face);
    for (int i = 0; i < domain.points.count; i++) {
        int cell = domain.points.items[i].location.cell;
        if (class_of(dofmap, point_set, cell) == cell_class)
            PUSH(scope, elements, (Face){cell, i});
    }
    if (domain.measure == OVER_FACES || domain.measure == OVER_POINTS)
        return elements;
    for (int cell = 0; cell < point_set_mesh(problem, point_set)->cells.count; cell++) {
        if (class_of(dofmap, point_set, cell) != cell_class ||
            !cells_have(domain.cells, point_set_cell(problem, point_set, cell)))
            continue;
        if (domain.measure == OVER_CELLS)
            PUSH(scope, elements, (Face){cell, 0});
        else
            add_interior_faces(scope, problem, point_set, domain, cell, &elements);
    }
    return elements;
}

static const QuadratureRule *rules_for(Scope *scope, const DofMap *dofmap, PointSet point_set,
                                       const Field *field)
{
    if (point_set.points == AT_QUADRATURE_POINTS)
        return point_set.coarse ? dofmap->coarse_rules : dofmap->rules;
    QuadratureRule *rules = NEW(scope, QuadratureRule, SHAPE_COUNT);
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        rules[shape] =
            lumping_rule(scope, shape, point_set.points == AT_EACH_NODE ? 0 : field->degree);
    return rules;
}

/* Over a list of points, each point has a rule and so a group of its own. */
static ElementGroupList groups_of(Scope *scope, const DofMap *dofmap, const Term *term,
                                  const Integrand *integrand, FaceList elements)
{
    VariableList variables = integrand->variables;
    PointSet point_set = point_set_of_term(dofmap->problem, term);
    if (point_set.measure != OVER_POINTS)
        return element_groups_new(scope, dofmap, point_set, variables, integrand->geometry,
                                  elements, rules_for(scope, dofmap, point_set, term->field));
    ElementGroupList groups = {0};
    EACH (element, elements) {
        WeightedPoint *point = &term->domain.points.items[element->side];
        QuadratureRule rules[SHAPE_COUNT];
        for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
            rules[shape] = (QuadratureRule){1, &point->location.reference, &point->weight};
        Face face = {element->cell, 0};
        FaceList cell = VIEW(FaceList, &face, 1);
        ElementGroupList own = element_groups_new(scope, dofmap, point_set, variables,
                                                  integrand->geometry, cell, rules);
        EACH (group, own)
            PUSH(scope, groups, *group);
    }
    return groups;
}

/* An integrand whose tangent must wait until it is known which of its fields others interpolate. */
typedef struct {
    Integrand *integrand;
    ElementGroupList groups;
} Plan;
typedef LIST(Plan) PlanList;

/* Terms share an integrand if they have the same point set, and the same list of faces or points.
 * A term over interior faces has one of its own. */
static bool share_integrand(const Problem *problem, const Term *a, const Term *b)
{
    if (a == b)
        return true;
    return a->domain.measure != OVER_INTERIOR_FACES &&
           point_set_equal(point_set_of_term(problem, a), point_set_of_term(problem, b)) &&
           a->domain.faces.items == b->domain.faces.items &&
           a->domain.points.items == b->domain.points.items;
}

static TermList terms_alike(Scope *scope, const Problem *problem, const Term *term, int cell)
{
    TermList alike = {0};
    EACH (other, problem->terms) {
        bool applies = other->domain.measure != OVER_CELLS || cells_have(other->domain.cells, cell);
        if (applies && share_integrand(problem, term, other))
            PUSH(scope, alike, other);
    }
    return alike;
}

/* A subproblem shares those of the whole. */
static FormMatrices *matrices_for(System *system, const LinearTerms *linear, int cell_class)
{
    System *whole = system->whole;
    EACH (known, whole->matrices)
        if ((*known)->cell_class == cell_class &&
            point_set_equal((*known)->point_set, linear->point_set))
            return *known;
    FormMatrices made = {whole->scope, whole->dofmap, linear->point_set, linear->shape,
                         .cell_class = cell_class};
    PUSH(whole->scope, whole->matrices, scope_copy(whole->scope, &made, 1, sizeof made));
    return whole->matrices.items[whole->matrices.count - 1];
}

static void add_assembled(System *system, const LinearTerms *linear, const Term *term,
                          int cell_class, FaceList cells)
{
    const DofMap *dofmap = system->dofmap;
    Scope *temporary = scope_child(system->scope);
    FaceList own = {0};
    EACH (cell, cells)
        if (dofmap_owns(dofmap, point_set_cell(dofmap->problem, linear->point_set, cell->cell)))
            PUSH(temporary, own, *cell);
    FormMatrices *matrices = matrices_for(system, linear, cell_class);
    form_matrices_add(matrices, linear, own,
                      rules_for(temporary, dofmap, linear->point_set, term->field));
    PUSH(system->scope, system->assembled, assembled_new(system->scope, dofmap, linear, matrices));
    scope_free(temporary);
}

static bool has_nodal_field(VariableList variables)
{
    EACH (variable, variables)
        if (variable_field(*variable)->kind == FIELD_NODAL && variable->role == ROLE_INTERPOLATED)
            return true;
    return false;
}

/* Assembles those terms of a nonlinear integrand that are linear in a nodal field, so that the
 * field's elimination needs no sweep over the cells. Returns the other terms. */
static TermList assemble_nodal_terms(Scope *scope, System *system, TermList terms, int cell,
                                     FaceList elements)
{
    TermList others = {0};
    EACH (term, terms) {
        Integrand *own =
            integrand_new(system->scope, system->dofmap, VIEW(TermList, term, 1), cell);
        const LinearTerms *linear = has_nodal_field(own->variables)
                                        ? linear_terms_take(system->scope, system->problem, own)
                                        : NULL;
        bool would_leave_none = !others.count && term == &terms.items[terms.count - 1];
        if (linear && integrand_is_empty(own) && !would_leave_none)
            add_assembled(system, linear, *term, system->dofmap->classes[cell], elements);
        else
            PUSH(scope, others, *term);
    }
    return others;
}

/* Plans the integrands of one depth for the class of a cell. */
static void plan_class(System *system, int depth, int cell, PlanList *plans)
{
    Scope *scope = system->scope;
    const DofMap *dofmap = system->dofmap;
    const Problem *problem = dofmap->problem;
    EACH (term, problem->terms) {
        PointSet point_set = point_set_of_term(problem, term);
        if (point_set_depth(point_set) != depth)
            continue;
        TermList alike = terms_alike(scope, problem, term, cell);
        if (!alike.count || alike.items[0] != term)
            continue;
        Scope *temporary = scope_child(scope);
        FaceList elements =
            elements_of(temporary, dofmap, point_set, term->domain, dofmap->classes[cell]);
        /* Every rank must make the same integrands, but it lists only its own nodal sites. */
        if (elements.count || point_set.points == AT_EACH_NODE) {
            Integrand *integrand = integrand_new(scope, dofmap, alike, cell);
            const LinearTerms *linear = linear_terms_take(scope, problem, integrand);
            if (linear)
                add_assembled(system, linear, term, dofmap->classes[cell], elements);
            else if (has_nodal_field(integrand->variables))
                integrand = integrand_new(
                    scope, dofmap, assemble_nodal_terms(temporary, system, alike, cell, elements),
                    cell);
            if (!linear || !integrand_is_empty(integrand)) {
                integrand_prepare(scope, problem, integrand);
                PUSH(scope, *plans,
                     (Plan){integrand, groups_of(scope, dofmap, term, integrand, elements)});
            }
        }
        scope_free(temporary);
    }
}

static bool interpolates(VariableList variables, const Space *space)
{
    EACH (variable, variables)
        if (variable->space == space && variable->role == ROLE_INTERPOLATED)
            return true;
    return false;
}

static bool is_interpolated_somewhere(const System *system, PlanList plans, const Space *space)
{
    EACH (plan, plans)
        if (interpolates(plan->integrand->variables, space))
            return true;
    EACH (integral, system->assembled)
        if (interpolates(assembled_terms(*integral)->variables, space))
            return true;
    return false;
}

static void note_rate(System *system, Variable variable)
{
    if (variable.role != ROLE_FROZEN)
        system->differential[variable.space - system->dofmap->spaces.items] = true;
}

static void add_integrals(System *system, PlanList plans, Plan plan)
{
    Scope *scope = system->scope;
    Integrand *integrand = plan.integrand;
    for (int v = 0; v < integrand->variables.count; v++) {
        Variable variable = integrand->variables.items[v];
        if (role_is_local(variable.role) &&
            is_interpolated_somewhere(system, plans, variable.space))
            PUSH(scope, integrand->propagated, v);
        if (integrand->has_rate[v])
            note_rate(system, variable);
    }
    tangent_build(scope, system->problem, integrand);
    PUSH(scope, system->integrands, integrand);
    EACH (group, plan.groups) {
        Integral *integral = integral_new(scope, integrand, *group);
        PUSH(scope, system->integrals, integral);
        if (integrand->propagated.count)
            PUSH(scope, system->propagating, integral);
    }
}

void system_integrate_terms(System *system)
{
    const DofMap *dofmap = system->dofmap;
    int *first_cells = NEW(system->scope, int, dofmap->class_count);
    for (int cell = system->problem->mesh->cells.count - 1; cell >= 0; cell--)
        first_cells[dofmap->classes[cell]] = cell;
    PlanList plans = {0};
    for (int depth = 0; depth < CONDENSATION_DEPTHS; depth++)
        for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
            plan_class(system, depth, first_cells[cell_class], &plans);
    EACH (plan, plans)
        add_integrals(system, plans, *plan);
    EACH (integral, system->assembled) {
        const LinearTerms *linear = assembled_terms(*integral);
        EACH (term, linear->terms)
            if (term->order)
                note_rate(system, linear->variables.items[term->column]);
    }
}
