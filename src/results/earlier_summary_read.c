#include "results/earlier_summary.h"

#include "base/text.h"
#include "io/mapping.h"
#include "io/yaml/document.h"
#include "io/yaml/parse.h"

typedef struct {
    Scope *scope;
    const char *path;
    const YamlNode *root; /* NULL unless it can be parsed */
} Reading;

/* JSON is YAML, except that YAML forbids some characters which a message or a path may hold. The
 * members that we need are in ASCII, so every other byte is replaced. */
static void parse(void *argument)
{
    Reading *reading = argument;
    Mapping file = mapping_of(reading->scope, reading->path);
    if (file.problem || file.size > (size_t)DOCUMENT_MAX_MEBIBYTES << 20)
        return;
    const unsigned char *bytes = (const unsigned char *)file.bytes;
    char *text = NEW(reading->scope, char, file.size + 1);
    for (size_t i = 0; i < file.size; i++)
        text[i] = (char)(bytes[i] < 0x7f ? bytes[i] : '?');
    reading->root = document_parse(reading->scope, reading->path, text);
}

static const char *text_at(const YamlNode *root, const char *path)
{
    const YamlNode *node = yaml_find(root, path);
    return node && node->kind == YAML_TEXT ? node->text : "";
}

EarlierSummary earlier_summary_read(Scope *scope, const char *path)
{
    Reading reading = {.scope = scope, .path = path};
    attempt(scope, parse, &reading);
    return (EarlierSummary){.ours = *text_at(reading.root, "versions.monocor") != '\0',
                            .done = text_equal(text_at(reading.root, "status"), "done"),
                            .request = text_at(reading.root, "digests.request"),
                            .model = text_at(reading.root, "digests.model")};
}
