#include "cli/console.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "cli/interrupt.h"

enum { LINE_SIZE = 128 };
static const double seconds_between_draws = 0.1, seconds_before_estimate = 0.5;

/* Wall-clock seconds from an arbitrary origin. */
static double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void clear_line(Console *console)
{
    if (console->line_showing)
        fputs("\r\033[K", stderr);
    console->line_showing = false;
}

static void flush_output(Console *console)
{
    if ((fflush(stdout) != 0 || ferror(stdout)) && !console->output_error)
        console->output_error = errno ? errno : EIO;
}

static void print_message(void *context, mc_channel channel, const char *line)
{
    Console *console = context;
    clear_line(console);
    if (channel == MC_TEXT) {
        puts(line);
        flush_output(console);
    } else {
        fprintf(stderr, "%s%s\n", channel == MC_WARNING ? "warning: " : "", line);
    }
}

static void describe_time_left(char *text, size_t size, double seconds)
{
    long whole = lround(ceil(seconds));
    if (whole < 60)
        snprintf(text, size, ", %ld s left", whole);
    else if (whole < 3600)
        snprintf(text, size, ", %ld min %ld s left", whole / 60, whole % 60);
    else
        snprintf(text, size, ", %ld h %ld min left", whole / 3600, whole / 60 % 60);
}

static void describe_progress(const Console *console, char line[static LINE_SIZE], int percent,
                              double end)
{
    double time = console->last_time, elapsed = clock_seconds() - console->started_at;
    int used = snprintf(line, LINE_SIZE, "%3d%%  t = %.5g of %g ms", percent, time, end);
    if (elapsed < seconds_before_estimate || time <= console->first_time || time >= end)
        return;
    double left = elapsed * (end - time) / (time - console->first_time);
    /* The first steps under error control are so short that they predict years. */
    if (left < 1e4 * elapsed)
        describe_time_left(line + used, (size_t)(LINE_SIZE - used), left);
}

/* A line that wrapped could not be overwritten. */
static int usable_width(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col - 1
                                                                       : LINE_SIZE;
}

static void show_progress(Console *console, double time, double end)
{
    double now = clock_seconds();
    /* Timing starts after the set-up, and again with each solve of a study. */
    if (!console->timing || time < console->last_time) {
        console->timing = true;
        console->first_time = time;
        console->started_at = now;
        console->tenths_logged = 0;
    }
    console->last_time = time;
    int percent = (int)fmin(100, fmax(0, 100 * time / end + 1e-6));
    char line[LINE_SIZE];
    if (console->on_terminal && now - console->drawn_at >= seconds_between_draws) {
        describe_progress(console, line, percent, end);
        fprintf(stderr, "\r%.*s\033[K", usable_width(), line);
        console->line_showing = true;
        console->drawn_at = now;
    } else if (!console->on_terminal && percent / 10 > console->tenths_logged) {
        describe_progress(console, line, percent, end);
        fprintf(stderr, "%s\n", line);
        console->tenths_logged = percent / 10;
    }
}

/* Without an end time there is nothing to show, but the run can still be interrupted. */
static bool report_progress(void *context, double time, double end)
{
    if (end > 0)
        show_progress(context, time, end);
    return !interrupt_requested();
}

mc_listener console_open(Console *console)
{
    /* A closed pipe or a limit on file size must be a failed write, not a sudden death. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const char *terminal = getenv("TERM");
    bool dumb = terminal && strcmp(terminal, "dumb") == 0;
    *console = (Console){.on_terminal = isatty(STDERR_FILENO) && !dumb};
    return (mc_listener){print_message, report_progress, console};
}

bool console_close(Console *console)
{
    clear_line(console);
    flush_output(console);
    /* A reader such as head(1) leaves early on purpose. */
    if (console->output_error && console->output_error != EPIPE)
        fprintf(stderr, "monocor: cannot write the standard output: %s\n",
                strerror(console->output_error));
    return !console->output_error;
}
