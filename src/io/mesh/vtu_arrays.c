/* The arrays of a VTK XML file: as text or base64 in place, or appended, and perhaps compressed. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/text.h"
#include "io/mesh/vtu.h"

enum { MAX_VALUES_A_BYTE = 256 }; /* more than compression achieves on a mesh */

typedef struct {
    const char *name;
    int width;
    enum { UNSIGNED, SIGNED, REAL } kind;
} NumberType;

static const NumberType NUMBER_TYPES[] = {
    {"UInt8", 1, UNSIGNED},  {"Int8", 1, SIGNED},  {"UInt16", 2, UNSIGNED}, {"Int16", 2, SIGNED},
    {"UInt32", 4, UNSIGNED}, {"Int32", 4, SIGNED}, {"UInt64", 8, UNSIGNED}, {"Int64", 8, SIGNED},
    {"Float32", 4, REAL},    {"Float64", 8, REAL}};

static const NumberType *type_of(const Element *array)
{
    const char *name = xml_attribute(array, "type");
    if (!name)
        return NULL;
    for (int i = 0; i < COUNT(NUMBER_TYPES); i++)
        if (text_equal(name, NUMBER_TYPES[i].name))
            return &NUMBER_TYPES[i];
    return NULL;
}

bool vtu_is_numeric(const Element *array)
{
    return text_equal(array->name, "DataArray") && type_of(array);
}

long vtu_number(const VtuFile *file, const Element *element, const char *name, long fallback,
                long max)
{
    if (fallback >= 0 && !xml_attribute(element, name))
        return fallback;
    const char *text = xml_require(file->scope, element, name);
    double number = text_number(file->scope, text);
    if (!(number >= 0 && number <= (double)max && number == floor(number)))
        reject(file->scope, element->place,
               "%s is '%.40s'; it must be a whole number from 0 to %ld", name, text, max);
    return (long)number;
}

/* Whether an attribute has the second of the two values that it may have, and not the first. */
static bool chooses(Scope *scope, const Element *element, const char *name, const char *usual,
                    const char *other)
{
    const char *value = xml_attribute(element, name);
    if (value && !text_equal(value, usual) && !text_equal(value, other))
        reject(scope, element->place, "the %s '%.40s' is unsupported; save the file with %s or %s",
               name, value, other, *usual ? usual : "none");
    return value && text_equal(value, other);
}

/* Appended bytes are no XML. Returns what comes before them, with its open elements closed. */
static const char *xml_before(VtuFile *file, Scope *scope, const char *path,
                              const unsigned char *bytes, size_t *size)
{
    static const char START[] = "<AppendedData", CLOSE[] = "</AppendedData></VTKFile>";
    const unsigned char *tag = memmem(bytes, *size, START, strlen(START));
    if (!tag)
        return (const char *)bytes;
    const unsigned char *mark = memchr(tag, '_', (size_t)(file->end - tag));
    size_t tail = *size < 4096 ? *size : 4096;
    if (!mark || !memmem(file->end - tail, tail, "</VTKFile>", strlen("</VTKFile>")))
        reject(scope, (Place){.file = path},
               "the file is truncated in its appended data; copy or export it again");
    file->appended = mark + 1;
    size_t length = (size_t)(mark - bytes);
    char *xml = memcpy(NEW(scope, char, length + sizeof CLOSE), bytes, length);
    *size = (size_t)(stpcpy(xml + length, CLOSE) - xml);
    return xml;
}

VtuFile vtu_open(Scope *scope, const char *path, const unsigned char *bytes, size_t size)
{
    VtuFile file = {scope, .end = bytes + size, .values_left = MAX_VALUES_A_BYTE * (double)size};
    const char *xml = xml_before(&file, scope, path, bytes, &size);
    const Element *root = file.root = xml_parse_large(scope, path, xml, size);
    file.big_endian = chooses(scope, root, "byte_order", "LittleEndian", "BigEndian");
    file.header_width = chooses(scope, root, "header_type", "UInt32", "UInt64") ? 8 : 4;
    file.compressed = chooses(scope, root, "compressor", "", "vtkZLibDataCompressor");
    const Element *appended = xml_child(root, "AppendedData", NULL);
    file.appended_raw = appended && chooses(scope, appended, "encoding", "base64", "raw");
    return file;
}

/* The bytes of one array. */
typedef struct {
    const VtuFile *file;
    const Element *array;
    const unsigned char *at, *end;
    bool raw;
    unsigned bits; /* of base64, that are not yet part of a byte */
    int bit_count;
} Stream;

static _Noreturn void reject_array(const Stream *stream, const char *problem)
{
    const char *name = xml_attribute(stream->array, "Name");
    reject(stream->file->scope, stream->array->place,
           "the array '%.40s' %s; the file is truncated or damaged, so copy or export it again",
           name ? name : "", problem);
}

static int base64_digit(unsigned char c)
{
    if (c >= 'a')
        return c <= 'z' ? c - 'a' + 26 : -1;
    if (c >= 'A')
        return c <= 'Z' ? c - 'A' : -1;
    if (c >= '0')
        return c <= '9' ? c - '0' + 52 : -1;
    if (c == '+')
        return 62;
    return c == '/' ? 63 : -1;
}

/* A header and its data may be encoded together, or each with its own padding. */
static unsigned char take_byte(Stream *stream)
{
    while (stream->bit_count < 8) {
        if (stream->at == stream->end)
            reject_array(stream, "ends too soon");
        unsigned char c = *stream->at++;
        if (stream->raw)
            return c;
        int digit = base64_digit(c);
        if (digit >= 0) {
            stream->bits = (stream->bits & 0xff) << 6 | (unsigned)digit;
            stream->bit_count += 6;
        } else if (c == '=') {
            stream->bit_count = 0;
        } else if (!isspace(c)) {
            reject_array(stream, "is not base64");
        }
    }
    stream->bit_count -= 8;
    return (unsigned char)(stream->bits >> stream->bit_count);
}

static unsigned char *take_bytes(Stream *stream, Scope *scope, uint64_t count)
{
    if (count > (uint64_t)(stream->end - stream->at))
        reject_array(stream, "ends too soon");
    unsigned char *bytes = NEW(scope, unsigned char, count);
    for (size_t i = 0; i < count; i++)
        bytes[i] = take_byte(stream);
    return bytes;
}

static uint64_t as_unsigned(const VtuFile *file, const unsigned char *bytes, int width)
{
    uint64_t number = 0;
    for (int i = 0; i < width; i++)
        number = number << 8 | bytes[file->big_endian ? i : width - 1 - i];
    return number;
}

static uint64_t take_size(Stream *stream)
{
    unsigned char bytes[8];
    for (int i = 0; i < stream->file->header_width; i++)
        bytes[i] = take_byte(stream);
    return as_unsigned(stream->file, bytes, stream->file->header_width);
}

static void require_size(const Stream *stream, Scope *scope, double found, size_t size)
{
    if (found != (double)size)
        reject_array(stream, text_format(scope, "has %.0f bytes, and not %zu", found, size));
}

/* The header has the number of blocks, the size of one, that of the last unless it is whole, and
 * then the compressed size of each. */
static unsigned char *take_blocks(Stream *stream, Scope *scope, size_t size)
{
    uint64_t count = take_size(stream), whole = take_size(stream), last = take_size(stream);
    last = last ? last : whole;
    require_size(stream, scope, count ? (double)(count - 1) * (double)whole + (double)last : 0,
                 size);
    if (count > (uint64_t)(stream->end - stream->at))
        reject_array(stream, "ends too soon");
    uint64_t *sizes = NEW(scope, uint64_t, count);
    for (size_t block = 0; block < count; block++)
        sizes[block] = take_size(stream);
    unsigned char *bytes = NEW(scope, unsigned char, size);
    for (size_t block = 0; block < count; block++) {
        Scope *scratch = scope_child(scope);
        uLongf expected = block + 1 < count ? whole : last, found = expected;
        if (uncompress(bytes + block * whole, &found, take_bytes(stream, scratch, sizes[block]),
                       sizes[block]) != Z_OK ||
            found != expected)
            reject_array(stream, "cannot be decompressed");
        scope_free(scratch);
    }
    return bytes;
}

static double as_number(uint64_t bits, const NumberType *type)
{
    union {
        uint64_t bits;
        double real;
    } wide = {bits};
    union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)bits};
    if (type->kind == REAL)
        return type->width == 8 ? wide.real : narrow.real;
    uint64_t sign = (uint64_t)1 << (8 * type->width - 1);
    return type->kind == SIGNED && bits & sign ? -(double)(sign - (bits ^ sign)) : (double)bits;
}

static double *binary_values(Stream *stream, Scope *scope, const NumberType *type, size_t count)
{
    Scope *scratch = scope_child(scope);
    size_t size = count * (size_t)type->width;
    if (!stream->file->compressed)
        require_size(stream, scratch, (double)take_size(stream), size);
    const unsigned char *bytes = stream->file->compressed ? take_blocks(stream, scratch, size)
                                                          : take_bytes(stream, scratch, size);
    double *values = NEW(scope, double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = as_number(
            as_unsigned(stream->file, bytes + i * (size_t)type->width, type->width), type);
    scope_free(scratch);
    return values;
}

static double *text_values(const Stream *stream, Scope *scope, size_t count)
{
    const char *at = (const char *)stream->at;
    if (count > (size_t)(stream->end - stream->at))
        reject_array(stream, text_format(scope, "has fewer than %zu values", count));
    double *values = NEW(scope, double, count);
    for (size_t i = 0; i < count; i++) {
        char *rest;
        values[i] = strtod(at, &rest);
        if (!*at)
            reject_array(stream, text_format(scope, "has %zu values, and not %zu", i, count));
        if (rest == at || (*rest && !isspace((unsigned char)*rest)))
            reject_array(stream, text_format(scope, "has no number as its value %zu", i + 1));
        at = rest;
    }
    if (*at)
        reject_array(stream, text_format(scope, "has more than %zu values", count));
    return values;
}

double *vtu_values(VtuFile *file, Scope *scope, const Element *array, size_t count)
{
    const char *text = array->text; /* it may follow VTK's notes on the array */
    EACH (child, array->children)
        text = *text ? text : (*child)->tail;
    Stream stream = {file, array, (const unsigned char *)text,
                     .end = (const unsigned char *)strchr(text, '\0')};
    const NumberType *type = type_of(array);
    if (!type)
        reject(scope, array->place,
               "the array has no known type of number; use one such as Float64 or Int32");
    file->values_left -= (double)count;
    if (file->values_left < 0)
        reject_array(&stream, "has more values than the file can hold");
    const char *format = xml_attribute(array, "format");
    if (!format || !text_equal(format, "appended"))
        return chooses(scope, array, "format", "ascii", "binary")
                   ? binary_values(&stream, scope, type, count)
                   : text_values(&stream, scope, count);
    long offset = vtu_number(file, array, "offset", -1, LONG_MAX / 2);
    if (!file->appended || offset > file->end - file->appended)
        reject_array(&stream, "lies beyond the appended data");
    stream = (Stream){file, array, file->appended + offset, file->end, .raw = file->appended_raw};
    return binary_values(&stream, scope, type, count);
}
