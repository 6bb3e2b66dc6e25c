#include "base/sha256.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { BLOCK = 64, ROUNDS = 64, WORDS = 8 };

typedef struct {
    uint32_t state[WORDS], constants[ROUNDS];
} Hash;

static uint32_t fraction_bits(double x)
{
    return (uint32_t)ldexp(x - floor(x), 32);
}

/* The standard's constants are the fractions of the square and cube roots of the first primes. */
static Hash hash_start(void)
{
    Hash hash;
    for (int n = 2, found = 0; found < ROUNDS; n++) {
        int divisor = 2;
        while (n % divisor)
            divisor++;
        if (divisor < n)
            continue;
        if (found < WORDS)
            hash.state[found] = fraction_bits(sqrt(n));
        hash.constants[found++] = fraction_bits(cbrt(n));
    }
    return hash;
}

static uint32_t rotate(uint32_t x, int bits)
{
    return x >> bits | x << (32 - bits);
}

static void absorb(Hash *hash, const unsigned char *block)
{
    uint32_t w[ROUNDS], v[WORDS];
    for (int i = 0; i < BLOCK / 4; i++, block += 4)
        w[i] = (uint32_t)block[0] << 24 | (uint32_t)block[1] << 16 | block[2] << 8 | block[3];
    for (int i = BLOCK / 4; i < ROUNDS; i++) {
        uint32_t early = w[i - 15], late = w[i - 2];
        w[i] = w[i - 16] + (rotate(early, 7) ^ rotate(early, 18) ^ early >> 3) + w[i - 7] +
               (rotate(late, 17) ^ rotate(late, 19) ^ late >> 10);
    }
    memcpy(v, hash->state, sizeof v);
#pragma GCC unroll 8
    for (int i = 0; i < ROUNDS; i++) {
        uint32_t a = v[0], e = v[4];
        uint32_t choice = (e & v[5]) ^ (~e & v[6]), majority = (a & (v[1] ^ v[2])) ^ (v[1] & v[2]);
        uint32_t first = v[7] + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice +
                         hash->constants[i] + w[i];
#pragma GCC unroll 8
        for (int k = WORDS - 1; k > 0; k--)
            v[k] = v[k - 1];
        v[4] += first;
        v[0] = first + (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
    }
    for (int k = 0; k < WORDS; k++)
        hash->state[k] += v[k];
}

/* The data are the last `rest` of `size` bytes. */
static Digest finish(Hash hash, const unsigned char *next, size_t rest, size_t size)
{
    for (; rest >= BLOCK; rest -= BLOCK, next += BLOCK)
        absorb(&hash, next);

    /* The end: what is left, a set bit, zeros, and the length in bits as eight bytes. */
    unsigned char end[2 * BLOCK] = {0};
    size_t length = rest + 9 > BLOCK ? 2 * BLOCK : BLOCK;
    memcpy(end, next, rest);
    end[rest] = 0x80;
    for (size_t i = 0; i < 8; i++)
        end[length - 1 - i] = (unsigned char)((uint64_t)size * 8 >> 8 * i);
    for (size_t at = 0; at < length; at += BLOCK)
        absorb(&hash, end + at);

    Digest digest;
    for (size_t k = 0; k < WORDS; k++)
        snprintf(digest.hex + 8 * k, 9, "%08" PRIx32, hash.state[k]);
    return digest;
}

Digest sha256(const void *data, size_t size)
{
    return finish(hash_start(), data, size, size);
}

Digest sha256_of_file(FILE *file)
{
    Hash hash = hash_start();
    unsigned char buffer[256 * BLOCK];
    for (size_t size = 0;; size += sizeof buffer) {
        size_t count = fread(buffer, 1, sizeof buffer, file);
        if (count < sizeof buffer)
            return finish(hash, buffer, count, size + count);
        for (size_t at = 0; at < sizeof buffer; at += BLOCK)
            absorb(&hash, buffer + at);
    }
}
