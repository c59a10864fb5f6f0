// What surrounds every search: its table, its loops, and the answers beyond the edges.
#pragma once

enum {
    BLOCK = 256,   // queries that go through several passes together, and so stay in the first-level cache
    STREAM = 4096, // queries a call for a kernel that has one pass, or cuts blocks by itself
    AHEAD = 128,   // queries between the two stages of a pipeline: enough for a miss to memory to finish
    // Queries a turn of a short loop: four vectors hide its counting.
    UNROLLED = 4 * LANES < GROUP ? 4 * LANES : GROUP,
};

typedef struct {
    const struct params *p;
    const real *keys;
    const void *cells;
    const uint32_t *sections;
} table;

// A kernel answers m queries, where m is a whole number of groups. Since out is restrict, what it reads from
// the table stays in registers.
#define KERNEL(name) SHARED void name(const table *t, const real *z, int32_t *restrict out, size_t m)

// EACH_VECTOR steps k through m queries. UNROLLED_VECTORS does so faster, for loops that are short and hot.
// clang-format off
#define EACH_VECTOR(k, m) for (size_t k = 0; k < (m); k += LANES)
#define UNROLLED_VECTORS(k, m)                          \
    for (size_t turn = 0; turn < (m); turn += UNROLLED) \
        UNROLL for (size_t j = 0, k = turn; j < UNROLLED; j += LANES, k += LANES)
// clang-format on

INLINE size_t least(size_t a, size_t b) { return a < b ? a : b; }

INLINE vreal clamp_to_keys(struct ends e, vreal z) { return clamp(z, splat(e.first), splat(e.last)); }

// with_above overrides the answers i for queries past the last edge, and for NaN.
INLINE vint with_above(struct ends e, vreal z, vint i) {
    return choose(at_most(z, splat(e.high)), i, splat_int((lane)e.above));
}

// with_ends does so at both ends, for a table that leaves out the first edge.
INLINE vint with_ends(struct ends e, vreal z, vint i) {
    return with_above(e, z, choose(at_most(splat(e.low), z), i, splat_int((lane)e.below)));
}

// settle turns the counts in out into answers.
KERNEL(settle) {
    const struct ends e = t->p->ends;
    UNROLLED_VECTORS (k, m)
        store_index(out + k, with_ends(e, load(z + k), load_index(out + k) + (lane)e.base));
}

// What the stages of a search by cells read: a copy, of which the compiler keeps in registers what they use.
typedef struct {
    struct params p;
    const void *cells;
    vint entries[2]; // a binade map's, if registers hold them
} stage;

// A map stage stores the cells of a vector of queries, and may leave a vector in carried. The finish stage
// reads those, and returns the answers. The variant is a constant of theirs.
typedef void map_stage(const stage *s, vreal z, int32_t *cells, lane *carried, int variant);
typedef vint finish_stage(const stage *s, vreal z, const int32_t *cells, const lane *carried, int variant);

INLINE void prefetch_turn(const void *table, unsigned scale, const int32_t *at) {
    UNROLL
    for (int k = 0; k < UNROLLED; k++) __builtin_prefetch(item(table, scale, at[k]));
}

// pipeline maps AHEAD queries before it finishes them, so that the arithmetic of one stage overlaps the
// other's loads. Prefetching slows reads that hit the cache, so it takes a large table and a batch too long
// to stay cached.
INLINE void pipeline(const stage *s, const real *z, int32_t *restrict out, size_t m, map_stage map,
                     finish_stage finish, int variant, unsigned cell_scale) {
    const bool prefetch = s->p.shape.large && m == STREAM;
    const size_t lead = least(m, AHEAD);
    _Alignas(64) int32_t cells[AHEAD];
    _Alignas(64) lane carried[AHEAD];
    EACH_VECTOR (k, lead) map(s, load(z + k), cells + k, carried + k, variant);
    UNROLLED_VECTORS (k, m - lead) {
        const size_t slot = turn % AHEAD + j;
        store_index(out + k, finish(s, load(z + k), cells + slot, carried + slot, variant));
        map(s, load(z + k + AHEAD), cells + slot, carried + slot, variant);
        if (j == UNROLLED - LANES && __builtin_expect(prefetch, 0))
            prefetch_turn(s->cells, cell_scale, cells + (turn - UNROLLED) % AHEAD);
    }
    for (size_t k = m - lead; k < m; k += LANES)
        store_index(out + k, finish(s, load(z + k), cells + k % AHEAD, carried + k % AHEAD, variant));
}
