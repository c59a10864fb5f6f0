// Reads from tables. Indices come from memory and items arrive by plain loads: that beats the gather
// instructions on AMD, and does not suffer from the microcode that slows them on Intel.
#pragma once

INLINE vreal load(const real *p) { return *(const vreal *)p; }
INLINE vreal splat(double x) { return (real)x - (vreal){0}; }
INLINE vint splat_int(lane i) { return i + (vint){0}; }

// item returns table[i], where an item has size bytes.
INLINE uint64_t item(const void *table, unsigned size, int32_t i) {
    uint64_t value = 0;
    memcpy(&value, (const char *)table + (size_t)(uint32_t)i * size, size);
    return value;
}

// gather_dwords returns table[at[0..4)], for items of up to 4 bytes.
INLINE __m128i gather_dwords(const void *table, unsigned size, const int32_t *at) {
    __m128i v = _mm_cvtsi32_si128((int)item(table, size, at[0]));
    v = _mm_insert_epi32(v, (int)item(table, size, at[1]), 1);
    v = _mm_insert_epi32(v, (int)item(table, size, at[2]), 2);
    return _mm_insert_epi32(v, (int)item(table, size, at[3]), 3);
}

// gather_qwords returns table[at[0..2)], for items of up to 8 bytes.
INLINE __m128i gather_qwords(const void *table, unsigned size, const int32_t *at) {
    return _mm_set_epi64x((long long)item(table, size, at[1]), (long long)item(table, size, at[0]));
}

// gather returns table[at[0..LANES)], for items no larger than a lane.
INLINE vint gather(const void *table, unsigned size, const int32_t *at) {
    __m128i quads[QUADS];
    UNROLL
    for (int q = 0; q < QUADS; q++, at += QUAD_LANES)
        quads[q] = REAL_BYTES == 4 ? gather_dwords(table, size, at) : gather_qwords(table, size, at);
    return join(quads);
}

INLINE vreal gather_keys(const real *keys, const int32_t *at) { return (vreal)gather(keys, REAL_BYTES, at); }

typedef struct {
    vint left, right;
} vpair;

// gather_pairs returns the two adjacent lanes that start stride * at[k] lanes into table, one load each.
INLINE vpair gather_pairs(const void *table, unsigned stride, const int32_t *at) {
    __m128i quads[2][QUADS];
    UNROLL
    for (int h = 0; h < 2 * QUADS; h++, at += QUAD_LANES / 2) {
        const lane *a = (const lane *)table + (size_t)(uint32_t)at[0] * stride;
        const lane *b = (const lane *)table + (size_t)(uint32_t)at[QUAD_LANES / 2 - 1] * stride;
        quads[h % 2][h / 2] = REAL_BYTES == 8
                                  ? _mm_loadu_si128((const __m128i_u *)a)
                                  : _mm_set_epi64x((long long)item(b, 8, 0), (long long)item(a, 8, 0));
    }
    vint a = join(quads[0]), b = join(quads[1]);
    return (vpair){evens(a, b), odds(a, b)};
}

// translate replaces each of at[0..m) with the item that it indexes.
INLINE void translate(const void *table, unsigned size, int32_t *at, size_t m) {
    for (const int32_t *end = at + m; at < end; at += GROUP) {
        UNROLL
        for (int k = 0; k < GROUP; k += 4)
            _mm_storeu_si128((__m128i_u *)(at + k), gather_dwords(table, size, at + k));
    }
}
