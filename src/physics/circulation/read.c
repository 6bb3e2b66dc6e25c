#include "case/reader.h"
#include "physics/circulation/cavity.h"

CavityCase cavity_read(Scope *scope, const YamlNode *entry)
{
    return (CavityCase){entry, .at = read_required(scope, entry, "at"),
                        .about = read_key(entry, "about")};
}
