#include "physics/electrics/waveform.h"

#include <limits.h>

#include "case/evaluate.h"

static void require_with(const Setup *setup, const YamlNode *entry, const char *key,
                         const char *other)
{
    const YamlNode *node = yaml_child(entry, key);
    if (node && !yaml_child(entry, other))
        reject(setup->scope, node->key_place, "'%s' means nothing by itself; give '%s' too", key,
               other);
}

static void require(const Setup *setup, Names *names, const char *holds, const YamlNode *node,
                    const char *complaint, const char *advice)
{
    require_always(setup, (Requirement){.holds = formula(names, holds).at[0],
                                        .complaint = complaint,
                                        .advice = advice,
                                        .place = node->place});
}

/* Binds `edge`, the start of the nearest pulse. The count moves on halfway through each gap, so
 * that rounding in it cannot move an edge. */
static void bind_edge(const Setup *setup, const YamlNode *entry, Names *names)
{
    const YamlNode *period = yaml_child(entry, "period"), *count = yaml_child(entry, "count");
    if (!period) {
        names_bind(names, "edge", formula(names, "start"));
        return;
    }
    require(setup, names, "duration < period", period, "the pulses of this train would overlap",
            "give a period above the duration");
    double pulses = evaluate_integer(setup, count, 1, INT_MAX, INT_MAX);
    names_bind(names, "last", value_scalar(expr_constant(setup->graph, pulses - 0.5)));
    names_bind(names, "beats", formula(names, "(t - start + (period - duration) / 2) / period"));
    names_bind(names, "edge", formula(names, "start + period * floor(min(max(beats, 0.5), last))"));
}

Expr waveform_apply(const Setup *setup, const YamlNode *entry, Expr strength)
{
    static const char *const spans[] = {"duration", "period", "time_constant", "reverse_after"};
    const YamlNode *start = yaml_child(entry, "start"),
                   *reverse = yaml_child(entry, "reverse_after");
    require_with(setup, entry, "period", "duration");
    require_with(setup, entry, "count", "period");
    Names *names =
        with(setup->coordinates, "start", evaluate_value(setup, setup->given, start, SCALAR));
    bool timed = start != NULL;
    for (int i = 0; i < COUNT(spans); i++) {
        const YamlNode *node = yaml_child(entry, spans[i]);
        timed |= node != NULL;
        names_bind(names, spans[i],
                   value_scalar(evaluate_signed(setup, setup->given, node, ABOVE_ZERO, NULL)));
    }
    if (!timed)
        return strength;
    bind_edge(setup, entry, names);
    names_bind(names, "pulse", value_scalar(strength));
    if (yaml_child(entry, "time_constant"))
        names_bind(names, "pulse", formula(names, "pulse * exp((edge - t) / time_constant)"));
    if (reverse)
        names_bind(names, "pulse", formula(names, "if(t <= edge + reverse_after, 1, -1) * pulse"));
    if (!yaml_child(entry, "duration"))
        return formula(names, "if(edge < t, pulse, 0)").at[0];
    if (reverse)
        require(setup, names, "reverse_after <= duration", reverse,
                "the pulse ends before it reverses", "let the duration cover both phases");
    return formula(names, "if(edge < t <= edge + duration, pulse, 0)").at[0];
}
