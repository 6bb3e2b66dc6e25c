/* Folders and text files of results. What cannot be written fails with MC_FAILED. Here, as in
 * tables and files of fields, every rank makes the call and the root writes. */
#ifndef IO_OUTPUT_H
#define IO_OUTPUT_H

#include "base/scope.h"

/* Makes the folder and its parents, unless they exist. */
void output_make_folder(Scope *scope, const char *path);
/* A reader sees the whole of the old file or the whole of the new one. */
void output_write(Scope *scope, const char *path, const char *text);
/* Says that the path could not be written, with the cause of that errno and what to do. */
_Noreturn void output_fail(Scope *scope, const char *path, int error);
/* Says that a run cannot go on in the file. The cause may be NULL. */
_Noreturn void output_reject_changed(Scope *scope, const char *path, const char *cause);

/* A JSON string, with its quotes. Bytes that are not UTF-8 become U+FFFD. */
char *json_quote(Scope *scope, const char *text);

#endif
