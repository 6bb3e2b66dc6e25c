/* Electrodes. One with a name has scalar unknowns: its potential U, the current I into the body,
 * and the charge and the energy that it has delivered. Each of their equations is an integral over
 * the electrode. Where phi_e is tied to U, U's equation is the balance of current of those nodes.
 */
#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "physics/electrics/grounding.h"
#include "physics/electrics/waveform.h"

static const double TYPICAL_DENSITY = 10; /* uA/mm^2, or about 1 V/cm in tissue */

typedef struct {
    const Setup *setup;
    const Electrics *electrics;
    const YamlNode *entry, *drive;
    const char *name;
    IntList nodes;
    Domain domain, extent;
    Names *names;
} Electrode;

static IntList nodes_of_cells(Scope *scope, const Mesh *mesh, CellSet cells)
{
    const bool *taken = cells_nodes(scope, mesh, cells, mesh->degree);
    IntList nodes = {0};
    for (int node = 0; node < mesh->nodes.count; node++)
        if (taken[node])
            PUSH(scope, nodes, node);
    return nodes;
}

static void read_place(Electrode *electrode, bool needs_domain)
{
    const Setup *setup = electrode->setup;
    const Mesh *mesh = setup->problem->mesh;
    CellSet conductor = electrode->electrics->phi_e->cells;
    const YamlNode *node =
        read_one_of(setup->scope, electrode->entry, (const char *[]){"at", "in", NULL}, true);
    if (text_equal(node->key, "at")) {
        Surface surface = select_surface(setup, node, conductor);
        electrode->nodes = surface.nodes;
        electrode->extent = (Domain){OVER_FACES, .faces = surface.faces};
        if (needs_domain)
            electrode->domain = over_surface(setup, surface, conductor);
        return;
    }
    CellSet cells = cells_in_both(setup->scope, mesh, conductor, select_cells(setup, node));
    if (cells_first(mesh, cells) < 0)
        reject(setup->scope, node->place,
               "this lies outside the tissue and the bath; name a part of them");
    electrode->nodes = nodes_of_cells(setup->scope, mesh, cells);
    electrode->domain = electrode->extent = over_cells(cells);
}

/* The drive as its key says, under the waveform. */
static Value read_drive(const Electrode *electrode)
{
    const Setup *setup = electrode->setup;
    YamlNode drive = *electrode->drive;
    if (text_equal(drive.key, "current_density") && yaml_child(electrode->entry, "in"))
        drive.unit = "uA/mm^3";
    Expr value =
        waveform_apply(setup, electrode->entry, evaluate_scalar(setup, setup->given, &drive));
    return setup_load(setup, value_scalar(value), electrode->entry->place);
}

static void require_uniform(const Electrode *electrode, Value value)
{
    if (!expr_node(electrode->setup->graph, value.at[0]).uniform)
        reject(electrode->setup->scope, electrode->drive->place,
               "this varies over an electrode that is at one potential; use t alone%s",
               text_equal(electrode->drive->key, "potential") ? ", or remove the 'name'" : "");
}

/* With a known solution the scalars stay at zero, and the drive is derived. */
static Field *add_scalar(const Electrode *electrode, const char *what, double typical)
{
    const Setup *setup = electrode->setup;
    const char *name = text_format(setup->scope, "%s.%s", electrode->name, what);
    if (problem_find_field(setup->problem, name))
        reject(setup->scope, electrode->entry->place,
               "there is already an electrode '%s'; choose another name", electrode->name);
    Field *field =
        problem_field(setup->problem, (Field){.name = name,
                                              .kind = FIELD_SCALAR,
                                              .fine = electrode->electrics->phi_e->fine,
                                              .block = electrode->electrics->phi_e->block,
                                              .stage = electrode->electrics->potentials,
                                              .typical = typical,
                                              .reported = true,
                                              .exact = NEW(setup->scope, Value, 1)});
    names_bind(electrode->names, what, field->value);
    return field;
}

static void add_equation(const Electrode *electrode, Field *field, const char *source)
{
    problem_term(electrode->setup->problem,
                 (Term){field, electrode->domain, .source = formula(electrode->names, source),
                        .place = electrode->entry->place});
}

/* The electrode's switch is 1, -1 or 0, and the other plate is at ground. The state is the charge
 * drawn, so that nothing before the shock depends on the voltage that the capacitor starts at. */
static void add_capacitor(const Electrode *electrode, Field *current)
{
    const Setup *setup = electrode->setup;
    const YamlNode *node = electrode->drive, *decay = yaml_child(electrode->entry, "time_constant");
    if (!yaml_child(setup->root, "time"))
        reject(setup->scope, node->key_place, "a capacitor needs time to discharge; add 'time'");
    if (decay)
        reject(setup->scope, decay->key_place,
               "a capacitor finds its own decay; remove 'time_constant'");
    Names *names = electrode->names;
    Value closed = value_scalar(waveform_apply(setup, electrode->entry, EXPR_ONE));
    require_uniform(electrode, closed);
    names_bind(names, "switch", setup_forcing(setup, closed, electrode->entry->place));
    const YamlNode *resistance = yaml_child(node, "resistance");
    evaluate_signed(setup, setup->given, resistance, AT_LEAST_ZERO, NULL);
    const char *const keys[] = {"capacitance", "charged", "resistance", "leak"};
    const double values[] = {
        evaluate_positive(setup, yaml_require(setup->scope, node, "capacitance"), 0),
        evaluate_number(setup, yaml_require(setup->scope, node, "voltage"), 0),
        evaluate_number(setup, resistance, 0),
        electrode->electrics->phi_e->typical / current->typical};
    for (int i = 0; i < COUNT(keys); i++)
        names_bind(names, keys[i], value_scalar(expr_constant(setup->graph, values[i])));
    Field *voltage = add_scalar(electrode, "voltage", electrode->electrics->phi_e->typical);
    Field *drawn = add_scalar(electrode, "drawn", voltage->typical * values[0]);
    voltage->initial = formula(names, "charged");
    drawn->reported = false;
    add_equation(electrode, voltage, "voltage - charged + drawn / capacitance");
    add_equation(electrode, drawn, "rate(drawn) - switch * current");
    add_equation(electrode, current,
                 "if(switch, potential + resistance * current - switch * voltage, leak * current)");
}

static void add_contact(const Electrode *electrode, Field *potential)
{
    const Setup *setup = electrode->setup;
    Grounding *grounding = electrode->electrics->grounding;
    const char *key = electrode->drive->key;
    Contact contact = {electrode->nodes, text_equal(key, "potential"),
                       text_equal(key, "capacitor") ? electrode->drive : NULL};
    PUSH(setup->scope, grounding->contacts, contact);
    Field *phi_e = electrode->electrics->phi_e;
    if (potential)
        PUSH(setup->scope, setup->problem->equal_dofs,
             (EqualDofs){phi_e, electrode->nodes, potential, electrode->extent});
    else
        PUSH(setup->scope, setup->problem->dirichlet,
             (Dirichlet){phi_e, 0, electrode->nodes, read_drive(electrode).at[0],
                         electrode->extent});
}

/* Binds `density`, and gives the current its equation unless a circuit decides it. */
static void prescribe_current(const Electrode *electrode, Field *current)
{
    const Setup *setup = electrode->setup;
    Names *names = electrode->names;
    names_bind(names, "density", read_drive(electrode));
    if (text_equal(electrode->drive->key, "current")) {
        require_uniform(electrode, formula(names, "density"));
        names_bind(names, "density", formula(names, "density / measure"));
    }
    PUSH(setup->scope, electrode->electrics->grounding->injections,
         (Injection){electrode->domain, formula(names, "density").at[0], electrode->entry->place});
    if (current)
        add_equation(electrode, current, "current / measure - density");
}

static void add_with_scalars(Electrode *electrode)
{
    const Setup *setup = electrode->setup;
    const Field *phi_e = electrode->electrics->phi_e;
    const char *key = electrode->drive->key;
    Names *names = electrode->names;
    double measure = domain_measure(setup, electrode->domain), typical = TYPICAL_DENSITY * measure;
    names_bind(names, "measure", value_scalar(expr_constant(setup->graph, measure)));
    Field *potential = add_scalar(electrode, "potential", phi_e->typical);
    Field *current = add_scalar(electrode, "current", typical);
    potential->exact = &phi_e->value;
    current->uncontrolled = true;
    if (text_equal(key, "current_density")) {
        potential->exact = current->exact;
        add_equation(electrode, potential, "potential - phi_e");
    } else {
        add_contact(electrode, potential);
    }
    names_bind(names, "density", formula(names, "current / measure"));
    if (text_equal(key, "capacitor")) {
        add_capacitor(electrode, current);
    } else if (text_equal(key, "potential")) {
        names_bind(names, "set", read_drive(electrode));
        require_uniform(electrode, formula(names, "set"));
        add_equation(electrode, current, "potential - set");
    } else {
        prescribe_current(electrode, current);
    }
    if (!yaml_child(setup->root, "time"))
        return;
    add_equation(electrode, add_scalar(electrode, "charge", typical), "rate(charge) - current");
    add_equation(electrode, add_scalar(electrode, "energy", typical * phi_e->typical),
                 "rate(energy) / measure - density * phi_e");
}

static void add_electrode(const Setup *setup, const Electrics *electrics, const YamlNode *entry,
                          int index)
{
    static const char *const drives[] = {"current_density", "current", "potential", "capacitor",
                                         NULL};
    const YamlNode *name = yaml_child(entry, "name"),
                   *drive = read_one_of(setup->scope, entry, drives, true);
    if (name && !name_is_free(name->text))
        reject(setup->scope, name->place,
               "'%s' cannot name an electrode; use a word of letters, digits and _", name->text);
    Electrode electrode = {setup,
                           electrics,
                           entry,
                           drive,
                           name ? name->text : text_format(setup->scope, "electrode%d", index),
                           .names = with(setup->coordinates, "phi_e", electrics->phi_e->value)};
    bool only_sets = !name && text_equal(drive->key, "potential");
    read_place(&electrode, !only_sets);
    if (only_sets) {
        add_contact(&electrode, NULL);
        return;
    }
    names_bind(electrode.names, "per_capacity",
               value_scalar(per_capacity(setup, electrics, EXPR_ONE, name ? name : drive)));
    if (name || !text_equal(drive->key, "current_density"))
        add_with_scalars(&electrode);
    else
        prescribe_current(&electrode, NULL);
    add_equation(&electrode, electrics->phi_e, "-per_capacity * density");
}

/* Set potentials may meet, and the later one holds; but a node can have only one unknown. */
void electrodes_add_terms(const Setup *setup, const Electrics *electrics)
{
    enum { FREE, SET, EQUAL_DOF };
    const YamlNode *list = yaml_child(electrics->section, "electrodes");
    const Grounding *grounding = electrics->grounding;
    const Mesh *mesh = setup->problem->mesh;
    char *uses = NEW(setup->scope, char, mesh->nodes.count);
    for (int i = 0; i < yaml_count(list); i++) {
        int contacts = grounding->contacts.count, equal_dofs = setup->problem->equal_dofs.count;
        add_electrode(setup, electrics, list->children.items[i], i);
        if (grounding->contacts.count == contacts)
            continue;
        char use = setup->problem->equal_dofs.count > equal_dofs ? EQUAL_DOF : SET;
        EACH (node, grounding->contacts.items[contacts].nodes) {
            if (uses[*node] == EQUAL_DOF || (uses[*node] && use == EQUAL_DOF))
                reject(setup->scope, list->children.items[i]->place,
                       "this electrode touches an earlier one, a short circuit; leave a gap of a "
                       "cell, or make them one");
            uses[*node] = use;
        }
    }
}
