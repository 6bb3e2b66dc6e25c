#include "models/builtin.h"

#include <string.h>

#include "base/embedded.h"
#include "base/text.h"

const BuiltinModel *builtin_models(Scope *scope)
{
    static const char folder[] = "src/models/";
    LIST(BuiltinModel) models = {0};
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (strncmp(file->path, folder, strlen(folder)) != 0)
            continue;
        char *rest = text_format(scope, "%s", file->path + strlen(folder));
        const char *kind = strsep(&rest, "/"), *name = strsep(&rest, ".");
        PUSH(scope, models, (BuiltinModel){kind, name, file->text});
    }
    PUSH(scope, models, (BuiltinModel){0});
    return models.items;
}
