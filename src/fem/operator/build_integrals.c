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
                                  VariableList variables, FaceList elements)
{
    PointSet point_set = point_set_of_term(dofmap->problem, term);
    if (point_set.measure != OVER_POINTS)
        return element_groups_new(scope, dofmap, point_set, variables, elements,
                                  rules_for(scope, dofmap, point_set, term->field));
    ElementGroupList groups = {0};
    EACH (element, elements) {
        WeightedPoint *point = &term->domain.points.items[element->side];
        QuadratureRule rules[SHAPE_COUNT];
        for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
            rules[shape] = (QuadratureRule){1, &point->location.reference, &point->weight};
        Face face = {element->cell, 0};
        FaceList cell = VIEW(FaceList, &face, 1);
        ElementGroupList own = element_groups_new(scope, dofmap, point_set, variables, cell, rules);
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

/* Plans the integrands of one depth for the class of a cell. */
static void plan_class(Scope *scope, const DofMap *dofmap, int depth, int cell, PlanList *plans)
{
    const Problem *problem = dofmap->problem;
    EACH (term, problem->terms) {
        PointSet point_set = point_set_of_term(problem, term);
        if (point_set_depth(point_set) != depth)
            continue;
        TermList alike = terms_alike(scope, problem, term, cell);
        if (!alike.count || alike.items[0] != term)
            continue;
        FaceList elements =
            elements_of(scope, dofmap, point_set, term->domain, dofmap->classes[cell]);
        /* Every rank must make the same integrands, but it lists only its own nodal sites. */
        if (!elements.count && point_set.points != AT_EACH_NODE)
            continue;
        Integrand *integrand = integrand_new(scope, dofmap, alike, cell);
        ElementGroupList groups = groups_of(scope, dofmap, term, integrand->variables, elements);
        PUSH(scope, *plans, (Plan){integrand, groups});
    }
}

static bool is_interpolated_somewhere(PlanList plans, const Space *space)
{
    EACH (plan, plans)
        EACH (variable, plan->integrand->variables)
            if (variable->space == space && variable->role == ROLE_INTERPOLATED)
                return true;
    return false;
}

static void add_integrals(System *system, PlanList plans, Plan plan)
{
    Scope *scope = system->scope;
    Integrand *integrand = plan.integrand;
    for (int v = 0; v < integrand->variables.count; v++) {
        Variable variable = integrand->variables.items[v];
        if (role_is_local(variable.role) && is_interpolated_somewhere(plans, variable.space))
            PUSH(scope, integrand->propagated, v);
        if (variable.role != ROLE_FROZEN && integrand->has_rate[v])
            system->differential[variable.space - system->dofmap->spaces.items] = true;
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
            plan_class(system->scope, dofmap, depth, first_cells[cell_class], &plans);
    EACH (plan, plans)
        add_integrals(system, plans, *plan);
}
