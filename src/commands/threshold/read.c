#include "commands/threshold/threshold_case.h"

#include "case/reader.h"

static ScanCase read_scan(Scope *scope, const YamlNode *entry)
{
    ScanCase scan = {.entry = entry};
    if (entry->kind == YAML_LIST) {
        scan.values = read_items(scope, entry);
        if (!scan.values.count)
            reject(scope, entry->place, "there is nothing to scan; give some values");
        return scan;
    }
    scan.from = read_required(scope, entry, "from");
    scan.to = read_required(scope, entry, "to");
    scan.count = read_required(scope, entry, "count");
    return scan;
}

ThresholdCase threshold_read(Scope *scope, const YamlNode *root)
{
    const YamlNode *section = read_key(root, "threshold");
    if (!section)
        reject(scope, root->place,
               "this case seeks nothing; give it 'threshold: {parameter, between, success}'");
    ThresholdCase threshold = {.precision = read_key(section, "precision")};
    const YamlNode *scan = read_key(section, "scan");
    InputList scanned = read_items(scope, scan);
    if (scanned.count > MAX_SCANNED)
        reject(scope, scan->place, "this scans %d parameters; give one or two", scanned.count);
    EACH (entry, scanned)
        PUSH(scope, threshold.scans, read_scan(scope, *entry));
    if (!scanned.count || read_key(section, "parameter") || read_key(section, "between") ||
        threshold.precision) {
        threshold.parameter = read_required(scope, section, "parameter");
        threshold.between = read_required(scope, section, "between");
        threshold.bracket = read_items(scope, threshold.between);
    }
    threshold.success = read_required(scope, section, "success");
    return threshold;
}
