/* The jumps and turns of a signal, found from its formula. */
#include "case_fixture.h"

#include <math.h>

#include "fem/evaluate/breakpoints.h"

static const char CASE[] = "mesh: {box: {size: [1], cells: [1]}}\n"
                           "electrics:\n"
                           "  diffusivity: 1\n"
                           "  cell: {model: passive, time_constant: 1}\n"
                           "  stimuli: [{rate: 1}]\n"
                           "time: {end: 10}\n";

static BreakpointList events_of(Scope *scope, const char *rate)
{
    const char *setting = text_format(scope, "electrics.stimuli.0.rate=%s", rate);
    return breakpoints_find(scope, simulation_of(scope, CASE, setting)->physics->setup.problem, 10);
}

static void jumps_fall_on_round_times(void **state)
{
    static const char *const forcings[][2] = {{"1", "10"},
                                              {"if(0.1 < t <= 0.1 + 0.2, 1, 0)", "0.1 0.3 10"},
                                              {"x * (t > 3) + (t >= 3) + (t > 12)", "3 10"},
                                              {"if(mod(t, 4) < 0.5, phi, 0)", "0.5 4 4.5 8 8.5 10"},
                                              {"floor(t / 2.5)", "2.5 5 7.5 10"},
                                              {"if((t - 5)^2 < 1e-6, 1, 0)", "4.999 5.001 10"}};
    for (int i = 0; i < COUNT(forcings); i++) {
        BreakpointList events = events_of(*state, forcings[i][0]);
        TextList times = {0};
        EACH (event, events)
            if (event->jump)
                PUSH(*state, times, text_format(*state, "%.15g", event->time));
        assert_string_equal(text_join(*state, times, " "), forcings[i][1]);
    }
}

static void a_smooth_signal_turns_without_jumping(void **state)
{
    BreakpointList events = events_of(*state, "x * sin(t)");
    assert_int_equal(events.count, 4);
    for (int i = 0; i < 3; i++) {
        assert_false(events.items[i].jump);
        assert_true(fabs(events.items[i].time - (i + 0.5) * M_PI) < 1e-5);
    }
}

static void the_peak_of_a_pulse_that_underflows_elsewhere_is_found(void **state)
{
    BreakpointList events = events_of(*state, "exp(-((t - 7.3) / 0.001)^2)");
    double nearest = INFINITY;
    EACH (event, events)
        nearest = fmin(nearest, fabs(event->time - 7.3));
    assert_true(nearest < 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(jumps_fall_on_round_times),
        SCOPED_TEST(a_smooth_signal_turns_without_jumping),
        SCOPED_TEST(the_peak_of_a_pulse_that_underflows_elsewhere_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
