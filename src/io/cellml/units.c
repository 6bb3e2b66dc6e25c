/* The units of CellML, as multiples of SI units. */
#include <math.h>

#include "base/text.h"
#include "io/cellml/parts.h"

const Units UNITS_NONE = {1, 0, {0}};
const Units UNITS_MILLISECOND = {1, -3, {[SECOND] = 1}};
const Units UNITS_MILLIVOLT = {1, -3, {2, 1, -3, -1}};
const Units UNITS_MILLIMOLAR = {1, 0, {[METRE] = -3, [MOLE] = 1}};

static const struct {
    const char *name;
    int decade, powers[BASES];
} standard[] = {
    {"ampere", 0, {[AMPERE] = 1}},
    {"becquerel", 0, {[SECOND] = -1}},
    {"candela", 0, {[CANDELA] = 1}},
    {"celsius", 0, {[KELVIN] = 1, [OTHER_BASE] = 1}},
    {"coulomb", 0, {0, 0, 1, 1}},
    {"dimensionless", 0, {0}},
    {"farad", 0, {-2, -1, 4, 2}},
    {"gram", -3, {0, 1}},
    {"gray", 0, {2, 0, -2}},
    {"henry", 0, {2, 1, -2, -2}},
    {"hertz", 0, {[SECOND] = -1}},
    {"joule", 0, {2, 1, -2}},
    {"katal", 0, {[SECOND] = -1, [MOLE] = 1}},
    {"kelvin", 0, {[KELVIN] = 1}},
    {"kilogram", 0, {0, 1}},
    {"liter", -3, {3}},
    {"litre", -3, {3}},
    {"lumen", 0, {[CANDELA] = 1}},
    {"lux", 0, {-2, [CANDELA] = 1}},
    {"meter", 0, {1}},
    {"metre", 0, {1}},
    {"mole", 0, {[MOLE] = 1}},
    {"newton", 0, {1, 1, -2}},
    {"ohm", 0, {2, 1, -3, -2}},
    {"pascal", 0, {-1, 1, -2}},
    {"radian", 0, {0}},
    {"second", 0, {[SECOND] = 1}},
    {"siemens", 0, {-2, -1, 3, 2}},
    {"sievert", 0, {2, 0, -2}},
    {"steradian", 0, {0}},
    {"tesla", 0, {0, 1, -2, -1}},
    {"volt", 0, {2, 1, -3, -1}},
    {"watt", 0, {2, 1, -3}},
    {"weber", 0, {2, 1, -2, -1}},
};

static const struct {
    const char *name;
    int decade;
} prefixes[] = {{"yotta", 24}, {"zetta", 21}, {"exa", 18},    {"peta", 15},  {"tera", 12},
                {"giga", 9},   {"mega", 6},   {"kilo", 3},    {"hecto", 2},  {"deka", 1},
                {"deca", 1},   {"deci", -1},  {"centi", -2},  {"milli", -3}, {"micro", -6},
                {"nano", -9},  {"pico", -12}, {"femto", -15}, {"atto", -18}, {"zepto", -21},
                {"yocto", -24}};

static double number_in(Scope *scope, const Element *unit, const char *attribute, double fallback)
{
    const char *text = xml_attribute(unit, attribute);
    if (text && text_equal(attribute, "prefix"))
        for (int i = 0; i < COUNT(prefixes); i++)
            if (text_equal(text, prefixes[i].name))
                return prefixes[i].decade;
    double number = text ? cellml_number(scope, text) : fallback;
    if (isnan(number))
        reject(scope, unit->place, "the %s cannot be '%.200s'; give a number", attribute, text);
    return number;
}

/* A model's own base units share OTHER_BASE. Each gets a power from the hash of its name, so that
 * none converts to another. */
static double own_power(const char *name)
{
    unsigned hash = 0;
    for (; *name; name++)
        hash = (hash * 131 + (unsigned char)*name) % 1000003;
    return 2 + hash;
}

static Units look_up(Cellml *cellml, const CellmlFile *file, const Element *component,
                     const char *name, Place place, int depth);

/* The product of multiplier (prefix units)^exponent. A definition with no <unit> is a new base
 * unit. */
static Units defined(Cellml *cellml, const CellmlFile *file, const Element *component,
                     const Element *definition, int depth)
{
    Scope *scope = cellml->scope;
    Units product = UNITS_NONE;
    bool own_base = !xml_child(definition, "unit", NULL);
    EACH (unit, definition->children) {
        if (!xml_is(definition, *unit, "unit"))
            continue;
        Units part = look_up(cellml, file, component, xml_require(scope, *unit, "units"),
                             (*unit)->place, depth + 1);
        double exponent = number_in(scope, *unit, "exponent", 1);
        product.factor *= number_in(scope, *unit, "multiplier", 1) * pow(part.factor, exponent);
        product.decade += (number_in(scope, *unit, "prefix", 0) + part.decade) * exponent;
        for (Base base = 0; base < BASES; base++)
            product.powers[base] += part.powers[base] * exponent;
        own_base |= number_in(scope, *unit, "offset", 0) != 0;
    }
    if (own_base)
        product.powers[OTHER_BASE] += own_power(xml_require(scope, definition, "name"));
    if (!(fabs(log10(product.factor)) + fabs(product.decade) < 100))
        reject(scope, definition->place,
               "these units have no sensible size; check their multipliers and exponents");
    return product;
}

static Units look_up(Cellml *cellml, const CellmlFile *file, const Element *component,
                     const char *name, Place place, int depth)
{
    cellml_follow(cellml, depth, place);
    const Element *own = component ? xml_child(component, "units", name) : NULL;
    const Element *definition = own ? own : xml_child(file->model, "units", name);
    if (definition)
        return defined(cellml, file, own ? component : NULL, definition, depth);
    const CellmlFile *other = cellml_imported(cellml, file, "units", &name);
    if (other)
        return look_up(cellml, other, NULL, name, place, depth + 1);
    for (int i = 0; i < COUNT(standard); i++) {
        if (!text_equal(standard[i].name, name))
            continue;
        Units units = {1, standard[i].decade, {0}};
        for (Base base = 0; base < BASES; base++)
            units.powers[base] = standard[i].powers[base];
        return units;
    }
    reject(cellml->scope, place, "%s has no units '%.200s'; define or import them", file->path,
           name);
}

Units cellml_units(Cellml *cellml, const Component *component, const Element *variable)
{
    return look_up(cellml, component->file, component->element,
                   xml_require(cellml->scope, variable, "units"), variable->place, 0);
}

bool units_alike(Units a, Units b)
{
    for (Base base = 0; base < BASES; base++)
        if (!(fabs(a.powers[base] - b.powers[base]) < 1e-6))
            return false;
    return true;
}

double units_ratio(Units from, Units to)
{
    return from.factor / to.factor * pow(10, from.decade - to.decade);
}
