#include "commands/verify/verify.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "commands/case_file.h"
#include "commands/converge/converge.h"
#include "commands/verify/checks.h"
#include "commands/verify/verify_report.h"
#include "results/message_log.h"

enum { MAX_LEVELS = 20 };
static const double seconds_before_progress = 5;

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
    const YamlNode *root; /* NULL until it is read */
    Ledger ledger;
    int index;
    Scope *work; /* of the entry: its listener hears only warnings and progress */
    double started;
} Trial;

/* Bad input outranks a failed solve, which outranks an unmet expectation. */
static void note_status(Verification *all, mc_status status)
{
    if (status == MC_BAD_INPUT || (all->status != MC_BAD_INPUT && status > all->status))
        all->status = status;
}

static void pass_on_warning(void *context, mc_channel channel, const char *line)
{
    const Trial *trial = context;
    if (channel == MC_WARNING)
        tell(trial->all->scope, channel, "%s", line);
}

/* Most runs are short, and their progress would bury the verdicts. */
static bool pass_on_progress(void *context, double time, double end)
{
    const Trial *trial = context;
    bool shown = clock_seconds() - trial->started > seconds_before_progress;
    trial->all->interrupted = !tell_progress(trial->all->scope, shown ? time : 0, shown ? end : 0);
    return !trial->all->interrupted;
}

static const YamlNode *entry_of(const YamlNode *root, int index)
{
    return yaml_child(root, "expect")->children.items[index];
}

static void run_study(Trial *trial, const YamlNode *root, const YamlNode *entry)
{
    Scope *scope = trial->work;
    CommonCase common = common_read(scope, root);
    Setup setup = {.scope = scope, .common = &common, .graph = graph_new(scope)};
    setup.given = with_parameters(&setup, names_root(setup.graph));
    const YamlNode *levels = read_one_of(setup.scope, yaml_child(entry, "converge"),
                                         (const char *[]){"space", "time", NULL}, true);
    Convergence table = converge(scope, root, text_equal(levels->key, "time"),
                                 evaluate_integer(&setup, levels, 2, MAX_LEVELS, 0), NULL);
    int first = trial->ledger.verdicts.count;
    checks_judge(checks_read(scope, &trial->ledger, root, entry, table.columns), table.rows);
    verify_report_study(trial->all->report, &trial->ledger, first, entry,
                        (Numbers){table.columns, table.rows});
}

static void run_entry(void *argument)
{
    Trial *trial = argument;
    Scope *scope = trial->work;
    YamlNode *root = case_load(scope, trial->path, trial->all->settings);
    const YamlNode *entry = entry_of(root, trial->index), *changes = yaml_child(entry, "set");
    for (int i = 0; i < yaml_count(changes); i++) {
        YamlNode *change = changes->children.items[i];
        change->key = schema_spell_path(scope, case_keys(scope), change->key);
        if (strncmp(change->key, "expect", strlen("expect")) == 0)
            reject(scope, change->key_place, "an entry cannot change 'expect'; add another entry");
        document_set_entry(scope, root, change);
        schema_spell_keys(scope, case_keys(scope), root);
    }
    schema_check(scope, case_keys(scope), root);
    if (yaml_child(entry, "converge")) {
        run_study(trial, root, entry);
        return;
    }
    Simulation *simulation = simulation_new(scope, case_read(scope, root), (Variation){0});
    Checks *checks =
        checks_read(scope, &trial->ledger, root, entry, probe_table_columns(simulation->probes));
    simulation_solve(simulation, NULL);
    int first = trial->ledger.verdicts.count;
    checks_judge(checks, simulation->rows);
    verify_report_run(trial->all->report, &trial->ledger, first, entry, simulation);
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
static void try_entry(Trial *trial, int verdicts)
{
    Scope *owner = scope_child(trial->ledger.scope);
    mc_listener listener = {pass_on_warning, pass_on_progress, trial};
    MessageLog messages = {MC_WARNING, .outer = &listener};
    trial->work = listening_scope(owner, message_log_listener(&messages));
    trial->started = clock_seconds();
    mc_status status = attempt(trial->work, run_entry, trial);
    TextList warnings = message_log_lines(owner, &messages);
    EACH (warning, warnings)
        verify_report_text(trial->all->report, "alert", *warning);
    if (status != MC_DONE) {
        tell_failure(trial->all, status, failure_message(trial->work));
        trial->ledger.failed += verdicts ? verdicts : 1;
    }
    scope_free(owner);
}

/* The children of a list or a map, as YAML on one line. */
static const char *contents(Scope *scope, const YamlNode *node)
{
    TextList parts = {0};
    EACH (child, node->children) {
        const char *key = (*child)->key, *text = (*child)->text;
        if ((*child)->kind != YAML_TEXT)
            text = text_format(scope, (*child)->kind == YAML_LIST ? "[%s]" : "{%s}",
                               contents(scope, *child));
        PUSH(scope, parts,
             text_format(scope, "%s%s%s", key ? key : "", key ? ": " : "", *text ? text : "null"));
    }
    return text_join(scope, parts, ", ");
}

static const char *heading(Scope *scope, const YamlNode *entry)
{
    const YamlNode *name = yaml_child(entry, "name"), *changes = yaml_child(entry, "set");
    return name ? name->text : yaml_count(changes) ? contents(scope, changes) : "as it stands";
}

static void run_case(void *argument)
{
    Trial *trial = argument;
    Scope *scope = trial->ledger.scope;
    const YamlNode *root = trial->root = case_load(scope, trial->path, trial->all->settings);
    int count = yaml_count(yaml_child(root, "expect")), total = 0;
    int *verdicts = NEW(scope, int, count);
    for (int i = 0; i < count; i++)
        total += verdicts[i] = checks_declare(&trial->ledger, entry_of(root, i));
    if (!total)
        reject(scope, root->place, "this case expects nothing; give it 'expect' with a check");
    for (; trial->index < count && !trial->all->interrupted; trial->index++) {
        const YamlNode *entry = entry_of(root, trial->index);
        if (count > 1 || yaml_child(entry, "name") || yaml_child(entry, "set")) {
            tell(scope, MC_TEXT, " %s", heading(scope, entry));
            verify_report_text(trial->all->report, "entry", heading(scope, entry));
        }
        try_entry(trial, verdicts[trial->index]);
    }
}

static void try_case(Verification *all, const char *path)
{
    Trial trial = {all, path, .ledger = {.scope = scope_child(all->scope)}};
    tell(all->scope, MC_TEXT, "%s", path);
    mc_status status = attempt(all->scope, run_case, &trial);
    if (status != MC_DONE) {
        tell_failure(all, status, failure_message(all->scope));
        trial.ledger.failed++;
    }
    all->passed += trial.ledger.passed;
    all->failed += trial.ledger.failed;
    if (trial.ledger.failed) {
        note_status(all, MC_UNMET);
        PUSH(all->scope, all->failing, path);
    }
    verify_report_end_case(all->report, path, trial.root, &trial.ledger);
    scope_free(trial.ledger.scope);
}

typedef struct {
    Scope *scope;
    const char *path;
    bool is_case;
} Candidate;

static void look_for_sections(void *argument)
{
    static const char *const sections[] = {"expect", "mesh", "time", "electrics", "circulation"};
    Candidate *file = argument;
    YamlNode *root = document_read(file->scope, file->path, (Place){0});
    schema_spell_keys(file->scope, case_keys(file->scope), root);
    file->is_case = false;
    for (int i = 0; i < COUNT(sections); i++)
        file->is_case = file->is_case || yaml_child(root, sections[i]);
}

/* A model has no section that only a case has. A broken file counts as a case, to be reported. */
static bool is_case_file(Scope *scope, const char *path)
{
    const char *ending = strrchr(path, '.');
    if (!ending || (!text_alike(ending, ".yaml") && !text_alike(ending, ".yml")))
        return false;
    Candidate file = {scope_child(scope), path, true};
    attempt(scope, look_for_sections, &file);
    scope_free(file.scope);
    return file.is_case;
}

static void close_folder(void *folder)
{
    closedir(folder);
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static TextList list_folder(Scope *scope, const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        reject(scope, (Place){.file = path}, "cannot read this folder: %s; check its permissions",
               strerror(errno));
    Scope *owner = scope_child(scope);
    scope_own(owner, folder, close_folder);
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    TextList paths = {0};
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (entry->d_name[0] != '.')
            PUSH(scope, paths, text_format(scope, "%s%s%s", path, slash, entry->d_name));
    scope_free(owner);
    if (paths.count)
        qsort(paths.items, (size_t)paths.count, sizeof *paths.items, compare_texts);
    return paths;
}

/* Links to folders are not followed, since they may form a loop. */
static void gather_cases(Scope *scope, const char *folder, TextList *cases)
{
    TextList paths = list_folder(scope, folder);
    EACH (path, paths) {
        struct stat file;
        if (lstat(*path, &file) == 0 && S_ISDIR(file.st_mode))
            gather_cases(scope, *path, cases);
        else if (is_case_file(scope, *path))
            PUSH(scope, *cases, *path);
    }
}

static TextList find_cases(Scope *scope, const char *const *paths)
{
    TextList cases = {0};
    for (; *paths; paths++) {
        struct stat file;
        int before = cases.count;
        if (stat(*paths, &file) == 0 && S_ISDIR(file.st_mode))
            gather_cases(scope, *paths, &cases);
        else
            PUSH(scope, cases, *paths);
        if (cases.count == before)
            reject(scope, (Place){.file = *paths},
                   "this folder holds no case; give one with YAML files that have 'expect'");
    }
    if (!cases.count)
        reject(scope, (Place){0}, "there is nothing to verify; give a case or a folder");
    return cases;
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
