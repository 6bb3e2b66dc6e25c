/* Reads the section `fibres`. */
#include "case/reader.h"
#include "physics/fibres/fibres_case.h"

static AnglesCase angles_read(Scope *scope, const YamlNode *pair)
{
    if (!pair)
        return (AnglesCase){0};
    if (pair->kind != YAML_LIST || pair->children.count != 2)
        reject(scope, pair->place,
               "'%s' is no pair of angles; give those on the endocardium and the epicardium, as in "
               "[60 deg, -60 deg]",
               pair->key);
    return (AnglesCase){.endo = pair->children.items[0], .epi = pair->children.items[1]};
}

static WallSurfaceCase surface_read(const YamlNode *section, const char *key)
{
    return (WallSurfaceCase){.key = key, .given = read_key(section, key)};
}

static const FibreRuleCase *rule_read(Scope *scope, const YamlNode *section)
{
    static const char *const models[] = {
        [RULE_DEFAULT] = "", [RULE_ROSSI] = "rossi", [RULE_BAYER] = "bayer", NULL};
    if (!section)
        return NULL;
    read_one_of(scope, section, (const char *[]){"endo", "lv", NULL}, false);
    read_one_of(scope, section, (const char *[]){"endo", "rv", NULL}, false);
    const Input *model = read_key(section, "model"), *apex = read_key(section, "apex");
    FibreRuleCase *rule = NEW(scope, FibreRuleCase, 1);
    *rule = (FibreRuleCase){.section = section,
                            .model = (RuleModel)read_choice(model, models, RULE_DEFAULT),
                            .model_place = (model ? model : section)->place,
                            .apex = apex,
                            .in = read_key(section, "in"),
                            .endo = surface_read(section, "endo"),
                            .lv = surface_read(section, "lv"),
                            .rv = surface_read(section, "rv"),
                            .epi = surface_read(section, "epi"),
                            .base = surface_read(section, "base")};
    rule->helix = angles_read(scope, read_key(section, "helix"));
    rule->tilt = angles_read(scope, read_key(section, "tilt"));
    if (apex && (apex->kind != YAML_LIST || apex->children.count != 3))
        reject(scope, apex->place, "'apex' is no point; give [x, y, z]");
    return rule;
}

const FibresCase *fibres_read(Scope *scope, const YamlNode *section)
{
    FibresCase *fibres = NEW(scope, FibresCase, 1);
    *fibres = (FibresCase){.fibre = read_key(section, "fibre"),
                           .sheet = read_key(section, "sheet"),
                           .rule = rule_read(scope, read_key(section, "rule"))};
    return fibres;
}

DirectionsCase fibres_read_directions(const YamlNode *section, bool has_tissue)
{
    bool has_fibres = section || has_tissue;
    bool fibre_given = read_key(section, "fibre") || read_key(section, "rule");
    return (DirectionsCase){.section = section,
                            .file = read_key(section, "file"),
                            .takes_fibre = has_fibres && !fibre_given,
                            .takes_sheet = !read_key(section, "sheet")};
}
