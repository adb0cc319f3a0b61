/* A quick 64-bit hash, for cache keys and checksums. It is no defence against a forger. */
#pragma once

#include <stdint.h>
#include <string.h>

static inline uint64_t hash_word(uint64_t hash, uint64_t word) {
    hash = (hash ^ word ^ 0x2545F4914F6CDD1DULL) * 0x9E3779B97F4A7C15ULL;
    hash = (hash ^ (hash >> 32U)) * 0xD6E8FEB86659FD93ULL;
    return hash ^ (hash >> 29U);
}

static inline uint64_t hash_bytes(uint64_t hash, const void *data, size_t size) {
    const unsigned char *bytes = data;
    uint64_t word = 0;
    size_t at = 0;
    for (; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        hash = hash_word(hash, word);
    }
    word = (uint64_t)size << 56U;
    if (at < size) memcpy(&word, bytes + at, size - at);
    return hash_word(hash, word);
}

static inline uint64_t hash_text(uint64_t hash, const char *text) { return hash_bytes(hash, text, strlen(text)); }

/* For values without padding. */
#define HASH(hash, value) hash_bytes(hash, &(value), sizeof(value))
