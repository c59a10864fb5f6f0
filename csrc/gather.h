// Gathers, done with plain loads and with their indices in memory. That beats the gather instructions on AMD,
// avoids the microcode that slows them on Intel, and is all that NEON has.
#pragma once

INLINE vnumber load(const number *p) { return *(const vnumber *)p; }
INLINE vnumber splat(number x) { return x - (vnumber){0}; }
INLINE vint splat_int(lane i) { return i + (vint){0}; }

// SSE and AVX2 compare only signed integers. Flipping the top bit puts unsigned ones in that order.
INLINE lane sign_flip(struct ends e) { return INTEGERS && e.is_unsigned ? SIGN_BIT : 0; }
INLINE vnumber as_signed(struct ends e, vnumber x) {
    return INTEGERS ? (vnumber)((vint)x ^ sign_flip(e)) : x;
}
INLINE number flipped(number x, lane flip) { return INTEGERS ? (number)((lane)x ^ flip) : x; }

// Items are loaded as floats, whatever they are. A float goes from memory into its lane in one
// micro-operation, where an integer takes two.
typedef float any_float __attribute__((aligned(1), may_alias));
typedef double any_double __attribute__((aligned(1), may_alias));
typedef float four_floats __attribute__((vector_size(16)));
typedef uint64_t two_qwords __attribute__((vector_size(16)));
typedef double two_doubles __attribute__((vector_size(16)));

// item returns the address that is i * scale bytes into table.
INLINE const void *item(const void *table, unsigned scale, int32_t i) {
    return (const char *)table + (size_t)(uint32_t)i * scale;
}

INLINE quad load_two(const any_double *a, const any_double *b) { return (quad)(two_doubles){*a, *b}; }

INLINE quad load_four(const any_float *a, const any_float *b, const any_float *c, const any_float *d) {
    return (quad)(four_floats){*a, *b, *c, *d};
}

// gather returns table[at[0..LANES)], for items of 4 bytes or of a lane.
INLINE vint gather(const void *table, unsigned size, const int32_t *at) {
    quad quads[QUADS];
    UNROLL
    for (int q = 0; q < QUADS; q++, at += QUAD_LANES) {
        const void *a = item(table, size, at[0]), *b = item(table, size, at[1]);
        if (LANE_BYTES == 4)
            quads[q] = load_four(a, b, item(table, size, at[2]), item(table, size, at[3]));
        else if (size == 8)
            quads[q] = load_two(a, b);
        else
            quads[q] = (quad)(two_qwords){*(const uint32_t *)a, *(const uint32_t *)b};
    }
    return join(quads);
}

INLINE vnumber gather_keys(const number *keys, const int32_t *at) {
    return (vnumber)gather(keys, LANE_BYTES, at);
}

typedef struct {
    vint left, right;
} vpair;

// gather_pairs returns the two adjacent lanes that start at[k] * scale bytes into table. Each pair takes one
// load. An address can multiply its index by up to 8 at no cost, so larger items count in steps of 8 bytes.
INLINE vpair gather_pairs(const void *table, unsigned scale, const int32_t *at) {
    quad quads[2][QUADS];
    UNROLL
    for (int h = 0; h < 2 * QUADS; h++, at += QUAD_LANES / 2) {
        quad *to = &quads[h % 2][h / 2];
        if (LANE_BYTES == 8)
            *to = *(const quad *)item(table, scale, at[0]);
        else
            *to = load_two(item(table, scale, at[0]), item(table, scale, at[1]));
    }
    vint a = join(quads[0]), b = join(quads[1]);
    return (vpair){evens(a, b), odds(a, b)};
}

// translate replaces each of at[0..m) with the item of 1, 2 or 4 bytes that it indexes.
INLINE void translate(const void *table, unsigned size, int32_t *at, size_t m) {
    for (const int32_t *end = at + m; at < end; at += 8) {
        UNROLL
        for (int k = 0; k < 8; k++) {
            uint32_t value = 0; // Every architecture with kernels is little-endian.
            __builtin_memcpy(&value, item(table, size, at[k]), size);
            at[k] = (int32_t)value;
        }
    }
}
