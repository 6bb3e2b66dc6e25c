/* The words and numbers of a mesh file. What is missing or malformed is rejected, with its place.
 */
#ifndef IO_MESH_SCANNER_H
#define IO_MESH_SCANNER_H

#include "base/scope.h"

enum { WORD_SIZE = 128 };

typedef struct {
    Scope *scope;
    const unsigned char *at, *end, *line_start;
    int line;       /* 0 once binary data has made lines meaningless */
    Place place;    /* of the latest thing read */
    bool binary;    /* whether numbers are raw bytes at present */
    bool swapped;   /* whether those are in the other byte order */
    int size_width; /* of a raw size */
    bool in_row;    /* whether the next word must stand on the present line */
} Scanner;

/* Skips a byte-order mark. */
Scanner scanner_start(Scope *scope, const char *path, const unsigned char *bytes, size_t size);
bool scanner_at_end(Scanner *scanner);
/* Skips the end of the line, after which numbers are raw. */
void scanner_enter_binary(Scanner *scanner);

/* `what` describes the thing expected, as in "a node tag". */
const char *scan_word(Scanner *scanner, const char *what);
/* The same, in the caller's buffer. */
void scan_word_into(Scanner *scanner, const char *what, char word[WORD_SIZE]);
/* Leaves binary data, and requires that word. */
void scan_expect(Scanner *scanner, const char *word);
/* Skips everything up to and including that word at the start of a line. */
void scan_past(Scanner *scanner, const char *word);
/* The rest of the line, within its quotes. */
const char *scan_name(Scanner *scanner);
int scan_int(Scanner *scanner, const char *what);
long scan_size(Scanner *scanner, const char *what);
/* A size that counts things still to come, so that it cannot exceed what is left of the file. */
int scan_count(Scanner *scanner, const char *what);
double scan_real(Scanner *scanner, const char *what);
double scan_finite(Scanner *scanner, const char *what);

/* For files that have one thing a line, and comments that start with #. In binary data, rows are
 * not marked. */

/* Leaves the rest of the present row, and goes to the next. False if there is none. */
bool scanner_next_row(Scanner *scanner);
/* The same, for a row that must be there. */
void scan_row(Scanner *scanner, const char *what);
/* The words that are left in the row. */
int scanner_row_length(const Scanner *scanner);
/* Rejects any further word in the row. */
void scan_row_end(Scanner *scanner);
/* Rejects any further row, after as many as the header declared. */
void scan_last_row(Scanner *scanner, int declared);

#endif
