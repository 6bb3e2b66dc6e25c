#include "commands/verify/verify.h"

#include "base/clock.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "commands/case_file.h"
#include "commands/converge/converge.h"
#include "commands/verify/checks.h"
#include "commands/verify/find_cases.h"
#include "commands/verify/verify_report.h"
#include "results/message_log.h"

enum { MAX_LEVELS = 20 };
static const double SECONDS_BEFORE_PROGRESS = 5;

typedef struct {
    Scope *scope;
    const char *const *settings;
    int passed, failed;
    TextList failing; /* cases */
    mc_status status;
    bool interrupted;
    VerifyReport *report; /* may be NULL */
} Verification;

/* One case, and the entry of it that is in hand. */
typedef struct {
    Verification *all;
    const char *path;
    const YamlNode *document; /* NULL until it is loaded */
    Findings findings;
    const ExpectEntry *entry;
    Scope *work; /* of the entry: its listener hears only warnings and progress */
    double started;
} CaseInHand;

/* Bad input outranks a failed solve, which outranks an unmet expectation. */
static void note_status(Verification *all, mc_status status)
{
    if (status == MC_BAD_INPUT || (all->status != MC_BAD_INPUT && status > all->status))
        all->status = status;
}

static void pass_on_warning(void *context, mc_channel channel, const char *line)
{
    const CaseInHand *in_hand = context;
    if (channel == MC_WARNING)
        tell(in_hand->all->scope, channel, "%s", line);
}

/* Most runs are short, and their progress would bury the verdicts. */
static bool pass_on_progress(void *context, double time, double end)
{
    const CaseInHand *in_hand = context;
    bool shown = clock_seconds() - in_hand->started > SECONDS_BEFORE_PROGRESS;
    in_hand->all->interrupted =
        !tell_progress(in_hand->all->scope, shown ? time : 0, shown ? end : 0);
    return !in_hand->all->interrupted;
}

static int level_count(Scope *scope, const CommonCase *common, const Input *levels)
{
    Setup setup = {.scope = scope, .common = common, .graph = graph_new(scope)};
    setup.given = with_parameters(&setup, names_root(setup.graph));
    return evaluate_integer(&setup, levels, 2, MAX_LEVELS, 0);
}

static void check_study(CaseInHand *in_hand, const Case *source)
{
    Scope *scope = in_hand->work;
    const ExpectEntry *entry = in_hand->entry;
    const CommonCase *common = &source->physics.common;
    Findings *findings = &in_hand->findings;
    Numbers table =
        converge(scope, source, entry->in_time, level_count(scope, common, entry->levels), NULL);
    int first = findings->verdicts.count;
    checks_judge(checks_new(scope, findings, common, entry, table.names), table.cells);
    verify_report_study(in_hand->all->report, findings, first, entry, table);
}

/* The checks are made ready first, so that a mistake in one does not wait for the solve. */
static void check_run(CaseInHand *in_hand, const Case *source)
{
    Findings *findings = &in_hand->findings;
    Simulation *simulation = simulation_new(in_hand->work, source, (Variation){0});
    Checks *checks = checks_new(in_hand->work, findings, &source->physics.common, in_hand->entry,
                                probe_table_columns(simulation->probes));
    simulation_solve(simulation, NULL);
    int first = findings->verdicts.count;
    checks_judge(checks, simulation->rows);
    verify_report_run(in_hand->all->report, findings, first, in_hand->entry, simulation);
}

/* Each entry changes a document of its own. */
static void check_entry(void *argument)
{
    CaseInHand *in_hand = argument;
    YamlNode *document = case_load(in_hand->work, in_hand->path, in_hand->all->settings);
    const Case *source = expect_entry_case(in_hand->work, document, in_hand->entry);
    if (in_hand->entry->levels)
        check_study(in_hand, source);
    else
        check_run(in_hand, source);
}

static void tell_failure(Verification *all, mc_status status, const char *message)
{
    tell(all->scope, MC_TEXT, "  FAIL  %s",
         status == MC_BAD_INPUT ? "the input is bad" : "the solve did not end");
    tell(all->scope, MC_ERROR, "%s", message);
    verify_report_text(all->report, "alert failed", message);
    note_status(all, status);
}

/* An entry that gives no results fails each of its verdicts. */
static void try_entry(CaseInHand *in_hand, const ExpectEntry *entry)
{
    in_hand->entry = entry;
    Scope *owner = scope_child(in_hand->findings.scope);
    mc_listener listener = {pass_on_warning, pass_on_progress, in_hand};
    MessageLog messages = {MC_WARNING, .outer = &listener};
    in_hand->work = listening_scope(owner, message_log_listener(&messages));
    in_hand->started = clock_seconds();
    mc_status status = attempt(in_hand->work, check_entry, in_hand);
    TextList warnings = message_log_lines(owner, &messages);
    EACH (warning, warnings)
        verify_report_text(in_hand->all->report, "alert", *warning);
    if (status != MC_DONE) {
        tell_failure(in_hand->all, status, failure_message(in_hand->work));
        in_hand->findings.failed += entry->verdicts ? entry->verdicts : 1;
    }
    scope_free(owner);
}

/* The children of a list or a map, as YAML on one line. */
static const char *contents(Scope *scope, const Input *input)
{
    TextList parts = {0};
    EACH (child, input->children) {
        const char *key = (*child)->key, *text = (*child)->text;
        if ((*child)->kind != YAML_TEXT)
            text = text_format(scope, (*child)->kind == YAML_LIST ? "[%s]" : "{%s}",
                               contents(scope, *child));
        PUSH(scope, parts,
             text_format(scope, "%s%s%s", key ? key : "", key ? ": " : "", *text ? text : "null"));
    }
    return text_join(scope, parts, ", ");
}

static const char *heading_of(Scope *scope, const ExpectEntry *entry)
{
    if (entry->name)
        return entry->name;
    return entry->changes.count ? contents(scope, entry->set) : "as it stands";
}

static void check_case(void *argument)
{
    CaseInHand *in_hand = argument;
    Scope *scope = in_hand->findings.scope;
    in_hand->document = case_load(scope, in_hand->path, in_hand->all->settings);
    ExpectCase expect = expect_read(scope, in_hand->document);
    findings_expect(&in_hand->findings, &expect);
    EACH (entry, expect.entries) {
        if (in_hand->all->interrupted)
            break;
        if (expect.entries.count > 1 || entry->name || entry->set) {
            const char *heading = heading_of(scope, entry);
            tell(scope, MC_TEXT, " %s", heading);
            verify_report_text(in_hand->all->report, "entry", heading);
        }
        try_entry(in_hand, entry);
    }
}

static void try_case(Verification *all, const char *path)
{
    CaseInHand in_hand = {all, path, .findings = {.scope = scope_child(all->scope)}};
    tell(all->scope, MC_TEXT, "%s", path);
    mc_status status = attempt(all->scope, check_case, &in_hand);
    if (status != MC_DONE) {
        tell_failure(all, status, failure_message(all->scope));
        in_hand.findings.failed++;
    }
    all->passed += in_hand.findings.passed;
    all->failed += in_hand.findings.failed;
    if (in_hand.findings.failed) {
        note_status(all, MC_UNMET);
        PUSH(all->scope, all->failing, path);
    }
    verify_report_end_case(all->report, path, in_hand.document, &in_hand.findings);
    scope_free(in_hand.findings.scope);
}

void verify(Scope *scope, const char *const *paths, const char *const *settings, const char *folder)
{
    Verification all = {.scope = scope, .settings = settings};
    TextList cases = find_cases(scope, paths);
    all.report = folder ? verify_report_new(scope, folder) : NULL;
    for (int i = 0; i < cases.count && !all.interrupted; i++)
        try_case(&all, cases.items[i]);
    tell(scope, MC_TEXT, "%d passed, %d failed", all.passed, all.failed);
    verify_report_write(all.report, all.interrupted);
    if (all.interrupted)
        fail(scope, MC_FAILED, "interrupted; what was left has not been checked");
    if (all.failed)
        fail(scope, all.status, "not verified: %s", text_join(scope, all.failing, ", "));
}
