#include "case/keys.h"

#include <string.h>

TextList case_keys_under(Scope *scope, const Key *table, const char *path)
{
    TextList keys = {0};
    size_t length = strlen(path);
    for (const Key *key = table; key->path; key++)
        if (strncmp(key->path, path, length) == 0 && key->path[length] == '.' &&
            !strpbrk(key->path + length + 1, ".*#"))
            PUSH(scope, keys, key->path + length + 1);
    return keys;
}
