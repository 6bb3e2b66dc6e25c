#include "io/mesh/netcdf_input.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netcdf.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/mesh/netcdf_classic.h"

/* Debian builds Exodus II on a variant of netCDF that has no development link, and the ordinary one
 * must not be mixed with it. So the functions are taken from whichever one Exodus brought along. */
#define NETCDF_FUNCTIONS(DO)                                                                       \
    DO(nc_open)                                                                                    \
    DO(nc_close)                                                                                   \
    DO(nc_strerror)                                                                                \
    DO(nc_inq_dimid)                                                                               \
    DO(nc_inq_dimlen)                                                                              \
    DO(nc_inq_varid)                                                                               \
    DO(nc_inq_varndims)                                                                            \
    DO(nc_inq_vardimid)                                                                            \
    DO(nc_inq_attlen)                                                                              \
    DO(nc_get_att_text)                                                                            \
    DO(nc_get_var_text) DO(nc_get_var_longlong) DO(nc_get_var_double) DO(nc_get_vara_double)
#define DECLARE(function) __typeof__(function) *function;
#define BIND(function) *(void **)&file->function = netcdf_function(file->scope, #function);

enum {
    MAX_VALUES_A_BYTE = 256, /* more than compression achieves on a mesh */
    VERDICT_SIZE = 4096
};

struct Netcdf {
    Scope *scope;
    Place place;
    double max_values; /* that a file of this size can hold */
    int id;
    NETCDF_FUNCTIONS(DECLARE)
};

void *netcdf_function(Scope *scope, const char *name)
{
    void *function = dlsym(RTLD_DEFAULT, name);
    if (!function)
        fail(scope, MC_FAILED, "netCDF's %s is missing; link with the shared Exodus II library",
             name);
    return function;
}

static void check(const Netcdf *file, int status, const char *what)
{
    if (status != NC_NOERR)
        reject(file->scope, file->place,
               "cannot read %s (%s); the file is truncated or damaged, so copy or export it again",
               what, file->nc_strerror(status));
}

int netcdf_dimension(const Netcdf *file, const char *name)
{
    int dimension;
    size_t length;
    if (file->nc_inq_dimid(file->id, name, &dimension) != NC_NOERR)
        return 0;
    check(file, file->nc_inq_dimlen(file->id, dimension, &length), name);
    if (length > INT_MAX / 2 || (double)length > file->max_values)
        reject(file->scope, file->place,
               "%s is %zu, which is more than the file can hold; export it again", name, length);
    return (int)length;
}

bool netcdf_has(const Netcdf *file, const char *variable)
{
    int id;
    return file->nc_inq_varid(file->id, variable, &id) == NC_NOERR;
}

static int variable_id(const Netcdf *file, const char *variable)
{
    int id;
    if (file->nc_inq_varid(file->id, variable, &id) != NC_NOERR)
        reject(file->scope, file->place,
               "the variable '%s' is missing; an Exodus II mesh needs it, so export the file again",
               variable);
    return id;
}

typedef struct {
    int dimension_count;
    size_t lengths[NC_MAX_VAR_DIMS], count;
} Extent;

static Extent extent_of(const Netcdf *file, const char *variable)
{
    Extent extent = {0};
    int id = variable_id(file, variable), dimension_count, dimensions[NC_MAX_VAR_DIMS];
    check(file, file->nc_inq_varndims(file->id, id, &dimension_count), variable);
    check(file,
          dimension_count > NC_MAX_VAR_DIMS ? NC_EMAXDIMS
                                            : file->nc_inq_vardimid(file->id, id, dimensions),
          variable);
    double count = 1;
    for (int i = 0; i < dimension_count; i++) {
        check(file, file->nc_inq_dimlen(file->id, dimensions[i], &extent.lengths[i]), variable);
        count *= (double)extent.lengths[i];
        if (count > file->max_values)
            reject(file->scope, file->place,
                   "'%s' has more values than the file can hold; export it again", variable);
    }
    extent.dimension_count = dimension_count;
    extent.count = (size_t)count;
    return extent;
}

static void *room_for(const Netcdf *file, const char *variable, size_t count, size_t size)
{
    size_t found = extent_of(file, variable).count;
    if (found != count)
        reject(file->scope, file->place, "'%s' has %zu values; the file's own counts ask for %zu",
               variable, found, count);
    return scope_allocate(file->scope, count, size);
}

const long long *netcdf_integers(const Netcdf *file, const char *variable, size_t count)
{
    long long *values = room_for(file, variable, count, sizeof *values);
    check(file, file->nc_get_var_longlong(file->id, variable_id(file, variable), values), variable);
    return values;
}

const double *netcdf_reals(const Netcdf *file, const char *variable, size_t count)
{
    double *values = room_for(file, variable, count, sizeof *values);
    check(file, file->nc_get_var_double(file->id, variable_id(file, variable), values), variable);
    return values;
}

RealList netcdf_last_record(Scope *scope, const Netcdf *file, const char *variable)
{
    Extent extent = netcdf_has(file, variable) ? extent_of(file, variable) : (Extent){0};
    if (extent.dimension_count < 2 || !extent.count)
        return (RealList){0};
    size_t start[NC_MAX_VAR_DIMS] = {extent.lengths[0] - 1},
           count = extent.count / extent.lengths[0];
    check(file, count > INT_MAX ? NC_EVARSIZE : NC_NOERR, variable);
    extent.lengths[0] = 1;
    RealList values = VIEW(RealList, NEW(scope, double, count), (int)count);
    check(file,
          file->nc_get_vara_double(file->id, variable_id(file, variable), start, extent.lengths,
                                   values.items),
          variable);
    return values;
}

/* Fortran pads with spaces. */
static const char *trimmed(Scope *scope, const char *text, size_t width)
{
    size_t length = strnlen(text, width);
    while (length && text[length - 1] == ' ')
        length--;
    return memcpy(NEW(scope, char, length + 1), text, length);
}

TextList netcdf_names(const Netcdf *file, const char *variable, int count)
{
    size_t size = count && netcdf_has(file, variable) ? extent_of(file, variable).count : 0;
    char *table = NEW(file->scope, char, size);
    if (size)
        check(file, file->nc_get_var_text(file->id, variable_id(file, variable), table), variable);
    TextList names = {0};
    for (size_t row = 0; row < (size_t)count; row++) {
        size_t width = size / (size_t)count;
        PUSH(file->scope, names, trimmed(file->scope, table + row * width, width));
    }
    return names;
}

const char *netcdf_attribute(const Netcdf *file, const char *variable, const char *name)
{
    int id = variable ? variable_id(file, variable) : NC_GLOBAL;
    size_t length;
    if (file->nc_inq_attlen(file->id, id, name, &length) != NC_NOERR)
        return "";
    char *text = NEW(file->scope, char, length);
    check(file, file->nc_get_att_text(file->id, id, name, text), name);
    return trimmed(file->scope, text, length);
}

typedef struct {
    Netcdf *file;
    void (*body)(const Netcdf *, void *);
    void *argument;
} Reading;

static void close_file(void *object)
{
    const Netcdf *file = object;
    file->nc_close(file->id);
}

static void open_and_read(void *argument)
{
    const Reading *reading = argument;
    Netcdf *file = reading->file;
    /* Absolute and without "//", so that netCDF cannot take it for a URL. */
    char *path = realpath(file->place.file, NULL);
    int status = path ? file->nc_open(path, NC_NOWRITE, &file->id) : errno;
    free(path);
    check(file, status, "the netCDF data");
    scope_own(file->scope, file, close_file);
    reading->body(file, reading->argument);
}

/* The verdict is the status as one digit, and the message of a failure. */
static _Noreturn void rehearse_in_child(Reading *reading, int verdict, size_t size)
{
    const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    for (int i = 0; i < COUNT(fatal); i++)
        signal(fatal[i], SIG_DFL);
    rlim_t seconds = 3 + size / 100000;
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    verdict = fcntl(verdict, F_DUPFD, STDERR_FILENO + 1);
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    Scope *scope = reading->file->scope;
    mc_status status = attempt(scope, open_and_read, reading);
    dprintf(verdict, "%d%s", status, status == MC_DONE ? "" : failure_message(scope));
    _exit(0);
}

/* HDF5 can crash or loop on a damaged file, so a child process reads it first. */
static void rehearse(Reading *reading, size_t size)
{
    const Netcdf *file = reading->file;
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        fail(file->scope, MC_FAILED, "cannot check '%s': %s", file->place.file, strerror(errno));
    pid_t child = fork();
    if (child == 0)
        rehearse_in_child(reading, ends[1], size);
    int error = errno;
    close(ends[1]);
    char verdict[VERDICT_SIZE] = "";
    ssize_t length = TEMP_FAILURE_RETRY(read(ends[0], verdict, sizeof verdict - 1));
    close(ends[0]);
    if (child < 0)
        fail(file->scope, MC_FAILED, "cannot check '%s': %s", file->place.file, strerror(error));
    TEMP_FAILURE_RETRY(waitpid(child, NULL, 0));
    check(file, length > 0 ? NC_NOERR : NC_EHDFERR, "the netCDF data");
    if (verdict[0] != '0' + MC_DONE)
        fail(file->scope, (mc_status)(verdict[0] - '0'), "%s", verdict + 1);
}

static bool is_classic(const unsigned char *bytes, size_t size)
{
    return size >= 3 && memcmp(bytes, "CDF", 3) == 0;
}

bool netcdf_recognised(const unsigned char *bytes, size_t size)
{
    return is_classic(bytes, size) || (size >= 4 && memcmp(bytes, "\211HDF", 4) == 0);
}

void netcdf_read(Scope *scope, const char *path, const unsigned char *bytes, size_t size,
                 void (*body)(const Netcdf *, void *), void *argument)
{
    scope = scope_child(scope);
    Netcdf *file = NEW(scope, Netcdf, 1);
    *file = (Netcdf){.scope = scope, .place.file = path, .max_values = (double)size};
    NETCDF_FUNCTIONS(BIND)
    Reading reading = {file, body, argument};
    if (is_classic(bytes, size)) {
        netcdf_classic_check(scope, path, bytes, size);
    } else {
        file->max_values *= MAX_VALUES_A_BYTE;
        rehearse(&reading, size);
    }
    open_and_read(&reading);
    scope_free(scope);
}
