#include "physics/electrics/waveform.h"

#include <limits.h>

#include "case/evaluate.h"

static void require(const Setup *setup, Value holds, const Input *input, const char *complaint,
                    const char *advice)
{
    require_always(setup, (Requirement){.holds = holds.at[0],
                                        .complaint = complaint,
                                        .advice = advice,
                                        .place = input->place});
}

static void bind_positive(const Setup *setup, Names *names, const char *name, const Input *input)
{
    names_bind(names, name,
               value_scalar(evaluate_signed(setup, setup->given, input, ABOVE_ZERO, NULL)));
}

static void check_count(const Setup *setup, const void *count)
{
    evaluate_integer(setup, count, 1, INT_MAX, 0);
}

static Value evaluate_count(const Setup *setup, const Input *count)
{
    if (!count)
        return value_scalar(expr_constant(setup->graph, INT_MAX));
    setup_check_now_and_later(setup, (ValueCheck){check_count, count});
    Value given = evaluate_value(setup, setup->given, count, SCALAR);
    return formula(with(setup->coordinates, "count", given), "floor(count + 0.5)");
}

/* The start of the nearest pulse of a train. The index of that pulse moves on halfway through each
 * gap, so that rounding in it cannot move an edge. */
static Value edge_of_train(const Setup *setup, const WaveformCase *waveform, Names *names)
{
    require(setup, formula(names, "duration < period"), waveform->period,
            "the pulses of this train would overlap", "give a period above the duration");
    names_bind(names, "count", evaluate_count(setup, waveform->count));
    names_bind(names, "index", formula(names, "(t - start + (period - duration) / 2) / period"));
    return formula(names, "start + period * floor(min(max(index, 0.5), count - 0.5))");
}

static bool is_always_on(const WaveformCase *waveform)
{
    return !waveform->start && !waveform->duration && !waveform->time_constant &&
           !waveform->reverse_after;
}

static Expr pulse_of(const Setup *setup, const WaveformCase *waveform, Expr strength)
{
    if (is_always_on(waveform))
        return strength;
    Names *names = names_child(setup->coordinates);
    names_bind(names, "start", evaluate_value(setup, setup->given, waveform->start, SCALAR));
    bind_positive(setup, names, "duration", waveform->duration);
    bind_positive(setup, names, "period", waveform->period);
    bind_positive(setup, names, "time_constant", waveform->time_constant);
    bind_positive(setup, names, "reverse_after", waveform->reverse_after);
    names_bind(names, "edge",
               waveform->period ? edge_of_train(setup, waveform, names) : formula(names, "start"));

    names_bind(names, "pulse", value_scalar(strength));
    if (waveform->time_constant)
        names_bind(names, "pulse", formula(names, "pulse * exp((edge - t) / time_constant)"));
    if (waveform->reverse_after)
        names_bind(names, "pulse", formula(names, "if(t <= edge + reverse_after, 1, -1) * pulse"));
    if (!waveform->duration)
        return formula(names, "if(edge < t, pulse, 0)").at[0];
    if (waveform->reverse_after)
        require(setup, formula(names, "reverse_after <= duration"), waveform->reverse_after,
                "the pulse ends before it reverses", "let the duration cover both phases");
    return formula(names, "if(edge < t <= edge + duration, pulse, 0)").at[0];
}

Expr waveform_apply(const Setup *setup, const WaveformCase *waveform, Expr strength, Place place)
{
    return setup_origin(setup, value_scalar(pulse_of(setup, waveform, strength)), place).at[0];
}
