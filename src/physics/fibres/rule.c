#include "physics/fibres/rule.h"

#include <math.h>

#include "case/evaluate.h"
#include "case/mesh/mesh_data.h"
#include "mesh/data.h"
#include "mesh/vectors.h"
#include "physics/fibres/frames.h"
#include "physics/fibres/harmonic.h"
#include "physics/fibres/landmarks.h"

#define DEGREES (M_PI / 180)

static const WallAngles ROSSI_ANGLES = {.endo = {.helix = 60 * DEGREES},
                                        .epi = {.helix = -60 * DEGREES}};
static const WallAngles BAYER_ANGLES = {.endo = {.helix = 40 * DEGREES, .tilt = -65 * DEGREES},
                                        .epi = {.helix = -50 * DEGREES, .tilt = 25 * DEGREES}};

typedef struct {
    const Mesh *mesh;
    bool by_bayer;
    WallAngles angles;
    Point axis; /* of Rossi's rule */
    /* The potentials that are 1 on the epicardium, on the right endocardium and on the base. Those
     * that the rule does not need have no values. */
    MeshData epi, rv, height;
} FibreRule;

static Potential potential_at(const FibreRule *rule, const MeshData *data, int cell,
                              Point reference)
{
    double values[POTENTIAL_COMPONENTS] = {0};
    if (data->values)
        data_evaluate(rule->mesh, data, cell, reference, values);
    return (Potential){.value = values[0], .gradient = {{values[1], values[2], values[3]}}};
}

/* Writes the fibre and then the sheet, which are NaN outside the wall. */
static void evaluate_frame(const void *context, int cell, Point reference, double *values)
{
    const FibreRule *rule = context;
    Potential epi = potential_at(rule, &rule->epi, cell, reference);
    Frame frame;
    if (rule->by_bayer)
        frame = frame_by_bayer(rule->angles, epi, potential_at(rule, &rule->rv, cell, reference),
                               potential_at(rule, &rule->height, cell, reference).gradient);
    else
        frame = frame_by_rossi(rule->angles, epi, rule->axis);
    for (int i = 0; i < 3; i++) {
        values[i] = isnan(epi.value) ? NAN : frame.fibre.at[i];
        values[3 + i] = isnan(epi.value) ? NAN : frame.sheet.at[i];
    }
}

static double evaluate_angle(const Setup *setup, const Input *input, double fallback)
{
    double angle = evaluate_number(setup, input, fallback);
    if (input && fabs(angle) > M_PI * (1 + 1e-12))
        reject(setup->scope, input->place,
               "%g radians is more than half a turn; write '%g deg' if you mean degrees", angle,
               angle);
    return angle;
}

static WallAngles evaluate_angles(const Setup *setup, const FibreRuleCase *source,
                                  WallAngles angles)
{
    angles.endo.helix = evaluate_angle(setup, source->helix.endo, angles.endo.helix);
    angles.epi.helix = evaluate_angle(setup, source->helix.epi, angles.epi.helix);
    angles.endo.tilt = evaluate_angle(setup, source->tilt.endo, angles.endo.tilt);
    angles.epi.tilt = evaluate_angle(setup, source->tilt.epi, angles.epi.tilt);
    return angles;
}

static IntList nodes_of_both(Scope *scope, Surface a, Surface b)
{
    IntList both = {0};
    EACH (node, a.nodes)
        PUSH(scope, both, *node);
    EACH (node, b.nodes)
        PUSH(scope, both, *node);
    return both;
}

static SteadySteps pose_potentials(Scope *scope, FibreRule *rule, CellSet wall,
                                   const Landmarks *landmarks)
{
    Surface left = landmarks->left, right = landmarks->right, epi = landmarks->epi;
    SteadySteps steps = {0};
    PUSH(scope, steps,
         harmonic_pose(scope, rule->mesh, wall, nodes_of_both(scope, left, right), epi.nodes,
                       &rule->epi));
    if (right.nodes.count)
        PUSH(scope, steps,
             harmonic_pose(scope, rule->mesh, wall, nodes_of_both(scope, left, epi), right.nodes,
                           &rule->rv));
    if (rule->by_bayer) {
        IntList apex = {0};
        PUSH(scope, apex, landmarks->apex);
        PUSH(scope, steps,
             harmonic_pose(scope, rule->mesh, wall, apex, landmarks->base.nodes, &rule->height));
    }
    return steps;
}

static void bind_names(const Setup *setup, const FibreRule *rule, bool two_ventricles)
{
    Coefficient frame = {.count = 6, .evaluate = evaluate_frame, .context = rule};
    Names *rows = with(setup->coordinates, "rows", problem_coefficient(setup->problem, frame));
    names_bind(setup->coordinates, "rule.fibre", formula(rows, "rows[0]"));
    names_bind(setup->coordinates, "rule.sheet", formula(rows, "rows[1]"));
    names_bind(setup->coordinates, "rule.normal", formula(rows, "cross(rows[0], rows[1])"));
    names_bind(setup->coordinates, "rule.depth", nodal_number(setup->problem, &rule->epi));
    if (two_ventricles)
        names_bind(setup->coordinates, "rule.right", nodal_number(setup->problem, &rule->rv));
}

SteadySteps fibre_rule_pose(const Setup *setup, const FibreRuleCase *source)
{
    const Mesh *mesh = setup->problem->mesh;
    CellSet wall = select_wall(setup, source);
    bool two_ventricles = has_two_ventricles(mesh, source);
    if (two_ventricles && source->model == RULE_ROSSI)
        reject(setup->scope, source->model_place,
               "Rossi's rule is for one ventricle; use bayer for two");

    FibreRule *rule = NEW(setup->scope, FibreRule, 1);
    rule->mesh = mesh;
    rule->by_bayer = two_ventricles || source->model == RULE_BAYER;
    rule->angles = evaluate_angles(setup, source, rule->by_bayer ? BAYER_ANGLES : ROSSI_ANGLES);
    Landmarks landmarks = find_landmarks(setup, source, wall);
    rule->axis = landmarks.axis;

    bind_names(setup, rule, two_ventricles);
    return pose_potentials(setup->scope, rule, wall, &landmarks);
}
