/* The folder of compiled kernels. Code from it is run, so nobody else may be able to write there.
 */
#ifndef EXPR_KERNEL_CACHE_H
#define EXPR_KERNEL_CACHE_H

#include "base/scope.h"

/* The user's cache, made if need be; NULL if there is none that can be trusted. */
const char *cache_folder(Scope *scope);

/* A new private folder, removed with its files when the scope ends. It is made in `parent`, or
 * among the temporary files if that is NULL. NULL on failure, with errno set. */
const char *private_folder(Scope *scope, const char *parent);

/* What tells this processor and C library from others that may share the folder. */
const char *host_description(Scope *scope);

/* Appends to a file the digest of its contents and its key, and moves it into place in one step. */
bool cache_install(Scope *scope, const char *file, const char *entry, const char *key);
/* Whether the entry exists, is the user's alone and has the digest for that key. */
bool cache_is_intact(Scope *scope, const char *entry, const char *key);

#endif
