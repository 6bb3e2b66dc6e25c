#include "commands/verify/find_cases.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "commands/case_file.h"
#include "io/yaml/document.h"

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

TextList find_cases(Scope *scope, const char *const *paths)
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
