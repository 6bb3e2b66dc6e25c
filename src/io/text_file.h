/* Text as editors and spreadsheets save it, made UTF-8 whose lines end with \n. */
#ifndef IO_TEXT_FILE_H
#define IO_TEXT_FILE_H

#include "base/scope.h"

typedef struct {
    const char *name; /* such as "a YAML file" */
    int max_mebibytes;
} TextKind;

typedef struct {
    char *text;
    Place code_page; /* of the first byte that is not UTF-8, or zero; it was read as Windows-1252 */
} Decoded;

/* Knows UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Typeset spaces become plain
 * ones, and invisible characters go. Rejects what is not text. */
Decoded text_decode(Scope *scope, const char *name, const char *bytes, size_t size, TextKind kind);
Decoded text_file_read(Scope *scope, const char *path, Place wanted_at, TextKind kind);

#endif
