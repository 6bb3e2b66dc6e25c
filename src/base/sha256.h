/* SHA-256 (FIPS 180-4), for the keys and checksums of cached kernels, and for the digests of cases.
 */
#ifndef BASE_SHA256_H
#define BASE_SHA256_H

#include <stdio.h>

enum { DIGEST_LENGTH = 64 };

typedef struct {
    char hex[DIGEST_LENGTH + 1];
} Digest;

Digest sha256(const void *data, size_t size);
/* Of the rest of a file. The caller tests for an error in reading. */
Digest sha256_of_file(FILE *file);

#endif
