#include "io/mesh/netcdf_classic.h"

#include <math.h>
#include <netcdf.h>
#include <stdint.h>

enum { TAG_DIMENSIONS = 10, TAG_VARIABLES = 11, TAG_ATTRIBUTES = 12 };

/* Sizes of data are doubles, which cannot overflow and are exact for any file that exists. */
typedef struct {
    Scope *scope;
    Place place;
    const unsigned char *bytes;
    size_t size, at;
    int version;
    RealList dimensions; /* 0 for the one along which records are added */
    double fixed_end;    /* of the variables without records */
    double records_start, record_size, unpadded_record_size;
    int record_variable_count;
} Header;

static _Noreturn void reject_header(const Header *header)
{
    reject(header->scope, header->place,
           "the netCDF header is truncated or damaged near byte %zu; copy or export the file again",
           header->at);
}

static double padded(double size)
{
    return 4 * ceil(size / 4);
}

static void skip(Header *header, double size)
{
    if (size > (double)(header->size - header->at))
        reject_header(header);
    header->at += (size_t)size;
}

/* Big-endian. */
static double read_number(Header *header, int width)
{
    skip(header, width);
    uint64_t number = 0;
    for (int i = width; i > 0; i--)
        number = number << 8 | header->bytes[header->at - (size_t)i];
    return (double)number;
}

static double read_count(Header *header)
{
    return read_number(header, header->version == 5 ? 8 : 4);
}

static int read_count_up_to(Header *header, int limit)
{
    double count = read_count(header);
    if (count > limit)
        reject_header(header);
    return (int)count;
}

static int read_list_length(Header *header, int tag)
{
    bool present = read_number(header, 4) == tag;
    return read_count_up_to(header, present ? INT32_MAX : 0);
}

static void skip_name(Header *header)
{
    skip(header, padded(read_count_up_to(header, NC_MAX_NAME)));
}

static int read_type_size(Header *header)
{
    static const int sizes[] = {[NC_BYTE] = 1,  [NC_CHAR] = 1,   [NC_SHORT] = 2, [NC_INT] = 4,
                                [NC_FLOAT] = 4, [NC_DOUBLE] = 8, [NC_UBYTE] = 1, [NC_USHORT] = 2,
                                [NC_UINT] = 4,  [NC_INT64] = 8,  [NC_UINT64] = 8};
    double type = read_number(header, 4);
    if (type < NC_BYTE || type > (header->version == 5 ? NC_UINT64 : NC_DOUBLE))
        reject_header(header);
    return sizes[(int)type];
}

static void skip_attributes(Header *header)
{
    for (int count = read_list_length(header, TAG_ATTRIBUTES); count > 0; count--) {
        skip_name(header);
        int type_size = read_type_size(header);
        skip(header, padded(type_size * read_count(header)));
    }
}

static void read_variable(Header *header)
{
    skip_name(header);
    double size = 1;
    bool has_records = false;
    for (int dimension_count = read_count_up_to(header, NC_MAX_VAR_DIMS); dimension_count > 0;
         dimension_count--) {
        int dimension = read_count_up_to(header, INT32_MAX);
        if (dimension >= header->dimensions.count)
            reject_header(header);
        double length = header->dimensions.items[dimension];
        has_records |= length == 0;
        size *= fmax(length, 1);
    }
    skip_attributes(header);
    size *= read_type_size(header);
    read_count(header); /* the size again, but not reliably */
    double start = read_number(header, header->version == 1 ? 4 : 8);
    if (size > (double)INT64_MAX / 2 || start > (double)INT64_MAX / 2)
        reject_header(header);
    if (has_records) {
        header->records_start = fmin(header->records_start, start);
        header->record_size += padded(size);
        header->unpadded_record_size = size;
        header->record_variable_count++;
    } else {
        header->fixed_end = fmax(header->fixed_end, start + padded(size));
    }
}

void netcdf_classic_check(Scope *scope, const char *path, const unsigned char *bytes, size_t size)
{
    Header header = {scope, {.file = path}, bytes, size, .records_start = INFINITY};
    skip(&header, 3);
    header.version = (int)read_number(&header, 1);
    if (header.version != 1 && header.version != 2 && header.version != 5)
        reject_header(&header);
    double record_count = read_count(&header);
    for (int count = read_list_length(&header, TAG_DIMENSIONS); count > 0; count--) {
        skip_name(&header);
        PUSH(scope, header.dimensions, read_count_up_to(&header, INT32_MAX));
    }
    skip_attributes(&header);
    for (int count = read_list_length(&header, TAG_VARIABLES); count > 0; count--)
        read_variable(&header);

    double end = header.fixed_end;
    if (header.record_variable_count && record_count > 0) {
        bool alone = header.record_variable_count == 1;
        double step = alone ? header.unpadded_record_size : header.record_size;
        end = fmax(end, header.records_start + record_count * step);
    }
    if (end > (double)size)
        reject(
            scope, header.place,
            "the file is truncated, with %zu bytes of the %.0f that its header promises; copy or "
            "export it again",
            size, end);
}
