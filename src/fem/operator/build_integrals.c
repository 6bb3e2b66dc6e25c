#include "fem/operator/build_integrals.h"

#include "fem/operator/tangent.h"

static FaceList elements_of(Scope *scope, const DofMap *dofmap, PointSet point_set, Domain domain,
                            int cell_class)
{
    const Problem *problem = dofmap->problem;
    const Mesh *mesh = point_set.coarse ? problem->coarse : problem->mesh;
    if (point_set.points == AT_EACH_NODE)
        return dofmap->owners ? dofmap->owners[cell_class] : (FaceList){0};
    FaceList elements = {0};
    EACH (face, domain.faces)
        if (dofmap->classes[point_set_cell(problem, point_set, face->cell)] == cell_class)
            PUSH(scope, elements, *face);
    EACH (point, domain.points)
        if (dofmap->classes[point_set_cell(problem, point_set, point->location.cell)] == cell_class)
            PUSH(scope, elements, (Face){point->location.cell, (int)(point - domain.points.items)});
    bool listed = domain.measure == OVER_FACES || domain.measure == OVER_POINTS;
    for (int cell = 0; cell < mesh->cells.count && !listed; cell++) {
        int known_as = point_set_cell(problem, point_set, cell);
        if (dofmap->classes[known_as] != cell_class || !cells_have(domain.cells, known_as))
            continue;
        if (domain.measure == OVER_CELLS) {
            PUSH(scope, elements, (Face){cell, 0});
            continue;
        }
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++) {
            int across = mesh->neighbours[cell][side].cell;
            if (across > cell &&
                cells_have(domain.cells, point_set_cell(problem, point_set, across)))
                PUSH(scope, elements, (Face){cell, side});
        }
    }
    return elements;
}

static const QuadratureRule *rules_for(Scope *scope, const DofMap *dofmap, PointSet point_set,
                                       const Field *field)
{
    if (point_set.points == AT_GAUSS_POINTS)
        return point_set.coarse ? dofmap->coarse_rules : dofmap->rules;
    QuadratureRule *rules = NEW(scope, QuadratureRule, SHAPE_COUNT);
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        rules[shape] =
            lumping_rule(scope, shape, point_set.points == AT_EACH_NODE ? 0 : field->degree);
    return rules;
}

/* Each of a list of points has a rule of its own. An element's side is then the point's number. */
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
        FaceList cell = {&(Face){element->cell, 0}, 1, 1};
        ElementGroupList own = element_groups_new(scope, dofmap, point_set, variables, cell, rules);
        EACH (group, own)
            PUSH(scope, groups, *group);
    }
    return groups;
}

/* An integrand and its patches, until all the guests are known. */
typedef struct {
    Integrand *integrand;
    ElementGroupList groups;
} PendingIntegral;
typedef LIST(PendingIntegral) PendingIntegralList;

static bool go_together(const Problem *problem, const Term *a, const Term *b)
{
    PointSet first = point_set_of_term(problem, a), second = point_set_of_term(problem, b);
    return a == b || (first.measure == second.measure && first.points == second.points &&
                      first.coarse == second.coarse && first.measure != OVER_INTERIOR_FACES &&
                      a->domain.faces.items == b->domain.faces.items &&
                      a->domain.points.items == b->domain.points.items);
}

/* The terms on one ground of a class's cells make one integrand, and so do those over one list of
 * faces or of points. */
static void plan_class(Scope *scope, const DofMap *dofmap, int tier, int cell,
                       PendingIntegralList *pendings)
{
    const Problem *problem = dofmap->problem;
    EACH (term, problem->terms) {
        PointSet point_set = point_set_of_term(problem, term);
        TermList alike = {0};
        EACH (other, problem->terms)
            if (point_set_tier(point_set) == tier && go_together(problem, term, other) &&
                (point_set.measure != OVER_CELLS || cells_have(other->domain.cells, cell)))
                PUSH(scope, alike, other);
        if (!alike.count || alike.items[0] != term)
            continue;
        FaceList elements =
            elements_of(scope, dofmap, point_set, term->domain, dofmap->classes[cell]);
        if (!elements.count && point_set.points != AT_EACH_NODE) /* those may be another rank's */
            continue;
        Integrand *integrand = integrand_new(scope, dofmap, alike, cell);
        PUSH(scope, *pendings,
             (PendingIntegral){integrand,
                               groups_of(scope, dofmap, term, integrand->variables, elements)});
    }
}

static bool is_interpolated_somewhere(PendingIntegralList pendings, const Space *space)
{
    EACH (pending, pendings)
        EACH (variable, pending->integrand->variables)
            if (variable->space == space && variable->role == ROLE_INTERPOLATED)
                return true;
    return false;
}

static void add_integrals(System *system, PendingIntegralList pendings, PendingIntegral pending)
{
    Scope *scope = system->scope;
    Integrand *integrand = pending.integrand;
    for (int c = 0; c < integrand->variables.count; c++) {
        Variable variable = integrand->variables.items[c];
        if (variable.role >= ROLE_PROJECTED && is_interpolated_somewhere(pendings, variable.space))
            PUSH(scope, integrand->propagated, c);
        if (variable.role != ROLE_FROZEN)
            system->differential[variable.space - system->dofmap->spaces.items] |=
                integrand->has_rate[c];
    }
    tangent_build(scope, system->problem, integrand);
    PUSH(scope, system->integrands, integrand);
    EACH (group, pending.groups) {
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
    PendingIntegralList pendings = {0};
    for (int tier = 0; tier < CONDENSATION_TIERS; tier++)
        for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
            plan_class(system->scope, dofmap, tier, first_cells[cell_class], &pendings);
    EACH (pending, pendings)
        add_integrals(system, pendings, *pending);
}
