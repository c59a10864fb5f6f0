// What surrounds every search: its table, its loops, and the answers beyond the edges.
#pragma once

enum {
    BLOCK = 256,   // queries that go through several passes together, and so stay in the first-level cache
    STREAM = 4096, // queries a call for a kernel that has one pass, or cuts blocks by itself
    // Queries a turn of a short loop: four vectors hide its counting.
    UNROLLED = 4 * LANES < GROUP ? 4 * LANES : GROUP,
};

typedef struct {
    const struct params *p;
    const number *keys;
    const void *cells;
    const uint32_t *sections;
} table;

// A kernel answers m queries, where m is a whole number of groups. Since out is restrict, what it reads from
// the table stays in registers.
#define KERNEL(name) SHARED void name(const table *t, const number *z, int32_t *restrict out, size_t m)

// EACH_VECTOR steps k through m queries. UNROLLED_VECTORS does so faster, for loops that are short and hot.
// clang-format off
#define EACH_VECTOR(k, m) for (size_t k = 0; k < (m); k += LANES)
#define UNROLLED_VECTORS(k, m)                          \
    for (size_t turn = 0; turn < (m); turn += UNROLLED) \
        UNROLL for (size_t j = 0, k = turn; j < UNROLLED; j += LANES, k += LANES)
// clang-format on

INLINE size_t least(size_t a, size_t b) { return a < b ? a : b; }

INLINE vmask passes(struct ends e, vnumber z, vnumber key) {
    return at_most(as_signed(e, key), as_signed(e, z));
}

// with_above overrides the answers i for queries past the last edge, and for NaN.
INLINE vint with_above(struct ends e, vnumber z, vint i) {
    return choose(passes(e, splat(e.high), z), i, splat_int((lane)e.above));
}

// with_ends does so at both ends, for a table that leaves out the first edge.
INLINE vint with_ends(struct ends e, vnumber z, vint i) {
    return with_above(e, z, choose(passes(e, z, splat(e.low)), i, splat_int((lane)e.below)));
}

// settle turns the counts in out into answers.
KERNEL(settle) {
    const struct ends e = t->p->ends;
    UNROLLED_VECTORS (k, m)
        store_index(out + k, with_ends(e, load(z + k), load_index(out + k) + (lane)e.base));
}
