#include "fem/operator/build_integrals.h"

#include "fem/operator/tangent.h"

static FaceList elements_of(Scope *scope, const Layout *layout, Ground ground, Domain domain,
                            int class)
{
    const Problem *problem = layout->problem;
    const Mesh *mesh = ground.coarse ? problem->coarse : problem->mesh;
    if (ground.points == AT_EACH_NODE)
        return layout->owners ? layout->owners[class] : (FaceList){0};
    FaceList elements = {0};
    EACH (face, domain.faces)
        if (layout->classes[ground_cell(problem, ground, face->cell)] == class)
            PUSH(scope, elements, *face);
    EACH (point, domain.points)
        if (layout->classes[ground_cell(problem, ground, point->location.cell)] == class)
            PUSH(scope, elements, (Face){point->location.cell, (int)(point - domain.points.items)});
    bool listed = domain.measure == OVER_FACES || domain.measure == OVER_POINTS;
    for (int cell = 0; cell < mesh->cells.count && !listed; cell++) {
        int known_as = ground_cell(problem, ground, cell);
        if (layout->classes[known_as] != class || !cells_have(domain.cells, known_as))
            continue;
        if (domain.measure == OVER_CELLS) {
            PUSH(scope, elements, (Face){cell, 0});
            continue;
        }
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++) {
            int across = mesh->neighbours[cell][side].cell;
            if (across > cell && cells_have(domain.cells, ground_cell(problem, ground, across)))
                PUSH(scope, elements, (Face){cell, side});
        }
    }
    return elements;
}

static const Rule *rules_for(Scope *scope, const Layout *layout, Ground ground, const Field *field)
{
    if (ground.points == AT_GAUSS_POINTS)
        return ground.coarse ? layout->coarse_rules : layout->rules;
    Rule *rules = NEW(scope, Rule, SHAPE_COUNT);
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        rules[shape] =
            lumping_rule(scope, shape, ground.points == AT_EACH_NODE ? 0 : field->degree);
    return rules;
}

/* Each of a list of points has a rule of its own. An element's side is then the point's number. */
static PatchList patches_of(Scope *scope, const Layout *layout, const Term *term,
                            ChannelList channels, FaceList elements)
{
    Ground ground = ground_of_term(layout->problem, term);
    if (ground.measure != OVER_POINTS)
        return patches_new(scope, layout, ground, channels, elements,
                           rules_for(scope, layout, ground, term->field));
    PatchList patches = {0};
    EACH (element, elements) {
        WeightedPoint *point = &term->domain.points.items[element->side];
        Rule rules[SHAPE_COUNT];
        for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
            rules[shape] = (Rule){1, &point->location.reference, &point->weight};
        FaceList cell = {&(Face){element->cell, 0}, 1, 1};
        PatchList own = patches_new(scope, layout, ground, channels, cell, rules);
        EACH (patch, own)
            PUSH(scope, patches, *patch);
    }
    return patches;
}

/* An integrand and its patches, until all the guests are known. */
typedef struct {
    Integrand *integrand;
    PatchList patches;
} Draft;
typedef LIST(Draft) DraftList;

static bool go_together(const Problem *problem, const Term *a, const Term *b)
{
    Ground first = ground_of_term(problem, a), second = ground_of_term(problem, b);
    return a == b || (first.measure == second.measure && first.points == second.points &&
                      first.coarse == second.coarse && first.measure != OVER_INTERIOR_FACES &&
                      a->domain.faces.items == b->domain.faces.items &&
                      a->domain.points.items == b->domain.points.items);
}

/* The terms on one ground of a class's cells make one integrand, and so do those over one list of
 * faces or of points. */
static void draft_class(Scope *scope, const Layout *layout, int rank, int cell, DraftList *drafts)
{
    const Problem *problem = layout->problem;
    EACH (term, problem->terms) {
        Ground ground = ground_of_term(problem, term);
        TermList alike = {0};
        EACH (other, problem->terms)
            if (ground_rank(ground) == rank && go_together(problem, term, other) &&
                (ground.measure != OVER_CELLS || cells_have(other->domain.cells, cell)))
                PUSH(scope, alike, other);
        if (!alike.count || alike.items[0] != term)
            continue;
        FaceList elements = elements_of(scope, layout, ground, term->domain, layout->classes[cell]);
        if (!elements.count && ground.points != AT_EACH_NODE) /* those may be another rank's */
            continue;
        Integrand *integrand = integrand_new(scope, layout, alike, cell);
        PUSH(scope, *drafts,
             (Draft){integrand, patches_of(scope, layout, term, integrand->channels, elements)});
    }
}

static bool is_guest_somewhere(DraftList drafts, const Space *space)
{
    EACH (draft, drafts)
        EACH (channel, draft->integrand->channels)
            if (channel->space == space && channel->role == ROLE_GUEST)
                return true;
    return false;
}

static void add_integrals(System *system, DraftList drafts, Draft draft)
{
    Scope *scope = system->scope;
    Integrand *integrand = draft.integrand;
    for (int c = 0; c < integrand->channels.count; c++) {
        Channel channel = integrand->channels.items[c];
        if (channel.role >= ROLE_PROJECTED && is_guest_somewhere(drafts, channel.space))
            PUSH(scope, integrand->lent, c);
        if (channel.role != ROLE_HELD)
            system->differential[channel.space - system->layout->spaces.items] |=
                integrand->has_rate[c];
    }
    tangent_build(scope, system->problem, integrand);
    PUSH(scope, system->integrands, integrand);
    EACH (patch, draft.patches) {
        Integral *integral = integral_new(scope, integrand, *patch);
        PUSH(scope, system->integrals, integral);
        if (integrand->lent.count)
            PUSH(scope, system->lenders, integral);
    }
}

void system_integrate_terms(System *system)
{
    const Layout *layout = system->layout;
    int *first_cells = NEW(system->scope, int, layout->class_count);
    for (int cell = system->problem->mesh->cells.count - 1; cell >= 0; cell--)
        first_cells[layout->classes[cell]] = cell;
    DraftList drafts = {0};
    for (int rank = 0; rank < GROUND_RANKS; rank++)
        for (int class = 0; class < layout->class_count; class ++)
            draft_class(system->scope, layout, rank, first_cells[class], &drafts);
    EACH (draft, drafts)
        add_integrals(system, drafts, *draft);
}
