#include "simulation/checkpoint_file.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <netcdf.h>
#include <string.h>
#include <unistd.h>

#include "base/comm.h"
#include "base/sha256.h"
#include "base/text.h"
#include "io/mapping.h"
#include "io/mesh/mesh_output.h"
#include "io/mesh/netcdf_input.h"
#include "io/output.h"

enum { CHECKPOINT_FORMAT = 1, LONGEST_VARIABLE = 200 };

static const char SEPARATOR[] = "\x1e"; /* between the names of the entries */

/* netCDF is loaded only when it is needed, so its functions are found by name. */
#define NETCDF(scope, function)                                                                    \
    (__extension__(__typeof__(function) *) netcdf_function(scope, #function))
#define CALL(writer, function, ...) check(writer, NETCDF((writer)->scope, function)(__VA_ARGS__))

typedef struct {
    const char *name;
    nc_type type;
    size_t count;
    const void *values;
    int id;
} Variable;

typedef struct {
    Scope *scope;
    PendingFile *file;
    int id; /* negative unless it is open */
    __typeof__(nc_abort) *abandon;
    LIST(Variable) variables;
} Writer;

/* netCDF passes on the system's errors as they are, and its own are negative. */
static void check(const Writer *writer, int status)
{
    if (status != NC_NOERR)
        output_fail(writer->scope, writer->file->path, status > 0 ? status : EIO);
}

static void abandon(void *object)
{
    const Writer *writer = object;
    if (writer->id >= 0)
        writer->abandon(writer->id);
}

/* An entry's name holds words of the user's, and netCDF takes only some. The rest become %XX. */
static const char *variable_name(Scope *scope, const char *entry)
{
    TextList parts = {0};
    for (const unsigned char *at = (const unsigned char *)entry; *at; at++) {
        bool plain = *at < 0x80 && (isalnum(*at) || strchr("_.-", *at));
        PUSH(scope, parts, text_format(scope, plain ? "%c" : "%%%02X", *at));
    }
    const char *name = text_join(scope, parts, "");
    return strlen(name) <= LONGEST_VARIABLE
               ? name
               : text_format(scope, "%.100s%s", name, sha256(name, strlen(name)).hex);
}

static const char *dimension_name(Scope *scope, const char *variable)
{
    return text_format(scope, "%s.size", variable);
}

static void declare(Writer *writer, Variable variable)
{
    int dimension;
    CALL(writer, nc_def_dim, writer->id, dimension_name(writer->scope, variable.name),
         variable.count, &dimension);
    CALL(writer, nc_def_var, writer->id, variable.name, variable.type, 1, &dimension, &variable.id);
    PUSH(writer->scope, writer->variables, variable);
}

static void declare_text(Writer *writer, const char *name, const char *text)
{
    declare(writer, (Variable){name, NC_CHAR, strlen(text) + 1, .values = text});
}

/* Appends the digest of the file to it. */
static void seal(const Writer *writer)
{
    const PendingFile *file = writer->file;
    FILE *content = fopen(file->temporary, "rbe");
    check(writer, content ? NC_NOERR : errno);
    Digest digest = sha256_of_file(content);
    off_t size = ferror(content) ? -1 : ftello(content);
    fclose(content);
    check(writer, size < 0 ? EIO : NC_NOERR);
    ssize_t done = 0;
    while (done < DIGEST_LENGTH) {
        ssize_t written = pwrite(file->descriptor, digest.hex + done,
                                 (size_t)(DIGEST_LENGTH - done), size + done);
        check(writer, written < 0 ? errno : NC_NOERR);
        done += written;
    }
}

static void write_file(Scope *scope, SavedRun saved, const char *path)
{
    static const double format = CHECKPOINT_FORMAT;
    scope = scope_child(scope);
    Writer *writer = NEW(scope, Writer, 1);
    *writer = (Writer){.scope = scope,
                       .file = pending_file_create(scope, path),
                       .id = -1,
                       .abandon = NETCDF(scope, nc_abort)};
    scope_own(scope, writer, abandon);
    CALL(writer, nc_create, writer->file->temporary, NC_CLOBBER | NC_64BIT_OFFSET, &writer->id);
    CALL(writer, nc_set_fill, writer->id, NC_NOFILL, &(int){0});
    declare(writer, (Variable){"format", NC_DOUBLE, 1, .values = &format});
    declare(writer, (Variable){"time", NC_DOUBLE, 1, .values = &saved.checkpoint->time});
    declare_text(writer, "version", saved.version);
    declare_text(writer, "case", saved.fingerprint);
    TextList contents = {0};
    EACH (entry, saved.checkpoint->entries)
        if (entry->values.count) {
            declare(writer, (Variable){variable_name(scope, entry->name), NC_DOUBLE,
                                       (size_t)entry->values.count, .values = entry->values.items});
            PUSH(scope, contents, entry->name);
        }
    declare_text(writer, "entries", text_join(scope, contents, SEPARATOR));
    CALL(writer, nc_enddef, writer->id);
    EACH (variable, writer->variables)
        CALL(writer, nc_put_var, writer->id, variable->id, variable->values);
    CALL(writer, nc_sync, writer->id);
    int id = writer->id;
    writer->id = -1;
    CALL(writer, nc_close, id);
    seal(writer);
    pending_file_commit(writer->file);
    scope_free(scope);
}

void checkpoint_file_write(Scope *scope, SavedRun saved, const char *path)
{
    if (comm_is_root())
        write_file(scope, saved, path);
    comm_check_errors();
}

static char *read_text(Scope *scope, const Netcdf *file, const char *variable)
{
    return text_format(scope, "%s", netcdf_names(file, variable, 1).items[0]);
}

static void read_entries(const Netcdf *file, void *argument)
{
    SavedRun *saved = argument;
    Checkpoint *checkpoint = saved->checkpoint;
    Scope *scope = checkpoint->scope;
    double format = *netcdf_reals(file, "format", 1);
    saved->version = read_text(scope, file, "version");
    if (format != CHECKPOINT_FORMAT)
        reject(scope, checkpoint->place,
               "this checkpoint has format %g, and the newest known is %d; use monocor %s", format,
               CHECKPOINT_FORMAT, saved->version);
    checkpoint->time = *netcdf_reals(file, "time", 1);
    if (!isfinite(checkpoint->time) || checkpoint->time < 0)
        reject(scope, checkpoint->place, "this checkpoint has no sound time; use another");
    saved->fingerprint = read_text(scope, file, "case");
    char *rest = read_text(scope, file, "entries");
    while (rest) {
        const char *name = strsep(&rest, SEPARATOR);
        const char *variable = variable_name(scope, name);
        int count = netcdf_dimension(file, dimension_name(scope, variable));
        const double *values = netcdf_reals(file, variable, (size_t)count);
        memcpy(checkpoint_reserve(checkpoint, name, count), values, sizeof(double) * (size_t)count);
    }
}

SavedRun checkpoint_file_read(Scope *scope, const char *path, Place wanted_at)
{
    SavedRun saved = {.checkpoint = checkpoint_new(scope)};
    saved.checkpoint->place.file = path;
    Scope *work = scope_child(scope);
    Mapping content = mapping_of(work, path);
    if (content.problem)
        reject(scope, wanted_at, "cannot read the checkpoint '%s': %s; name one that a run saved",
               path, content.problem);
    size_t size = content.size > DIGEST_LENGTH ? content.size - DIGEST_LENGTH : 0;
    if (!size || memcmp(sha256(content.bytes, size).hex, content.bytes + size, DIGEST_LENGTH) != 0)
        reject(scope, wanted_at,
               "'%s' is damaged, or is no checkpoint: its checksum is wrong; copy it again, or "
               "solve from the start",
               path);
    netcdf_read(work, path, content.bytes, size, read_entries, &saved);
    scope_free(work);
    return saved;
}
