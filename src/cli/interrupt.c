#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

/* timeout(1) signals the process and then its group, which is one request. */
enum { ECHO_MILLISECONDS = 50 };

/* 0 until a signal arrives, on whichever thread. */
static atomic_llong requested_at;

static void note_signal(int number)
{
    static const char notice[] = "\nStopping after this step; interrupt again to stop at once.\n";
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long long now = 1000LL * clock.tv_sec + clock.tv_nsec / 1000000, first = 0;
    if (atomic_compare_exchange_strong(&requested_at, &first, now)) {
        (void)!write(STDERR_FILENO, notice, sizeof notice - 1);
    } else if (now - first > ECHO_MILLISECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void interrupt_watch(void)
{
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void interrupt_ignore(void)
{
    signal(SIGTERM, SIG_IGN);
}

bool interrupt_requested(void)
{
    return requested_at != 0;
}
