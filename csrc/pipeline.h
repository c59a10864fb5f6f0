// The software pipeline of the float searches that load one cell for each query. Such a search has two
// stages: one works out the query's cell, and the other loads that cell and finishes.
#pragma once

// The first stage runs this many queries ahead of the second, which is enough for a miss to memory to finish.
enum { AHEAD = 128 };

INLINE vreal clamp_to_keys(struct ends e, vreal z) { return clamp(z, splat(e.first), splat(e.last)); }

// This is all that the stages read. It is a local copy, so the parts that they use stay in registers.
typedef struct {
    struct params p;
    const void *cells;
    vint entries[2]; // the entries of Binade's segments, if registers hold them
} stage;

// The map stage stores the cells of a vector of queries, and may leave one more vector in carried. The finish
// stage reads both, and returns the answers. The variant is a constant that selects among their forms.
typedef void map_stage(const stage *s, vreal z, int32_t *cells, lane *carried, int variant);
typedef vint finish_stage(const stage *s, vreal z, const int32_t *cells, const lane *carried, int variant);

INLINE void prefetch_turn(const void *table, unsigned scale, const int32_t *at) {
    UNROLL
    for (int k = 0; k < UNROLLED; k++) __builtin_prefetch(item(table, scale, at[k]));
}

// pipeline maps queries well before it finishes them, so that the arithmetic of one stage overlaps the loads
// of the other. Prefetching slows reads that hit the cache. So it prefetches only for a large table, and only
// in a whole call of STREAM queries, whose cells cannot all stay cached. Jobs search fewer at a time.
INLINE void pipeline(const stage *s, const real *z, int32_t *restrict out, size_t m, map_stage map,
                     finish_stage finish, int variant, unsigned cell_scale) {
    const bool prefetch = s->p.shape.large && m == STREAM;
    const size_t lead = smaller(m, AHEAD);
    _Alignas(64) int32_t cells[AHEAD];
    _Alignas(64) lane carried[AHEAD];
    EACH_VECTOR (k, lead) map(s, load(z + k), cells + k, carried + k, variant);
    UNROLLED_VECTORS (k, m - lead) {
        const size_t slot = turn % AHEAD + j;
        store_index(out + k, finish(s, load(z + k), cells + slot, carried + slot, variant));
        map(s, load(z + k + AHEAD), cells + slot, carried + slot, variant);
        if (j == 0) prefetch_stream(z + k, out + k, UNROLLED);
        // It prefetches for the turn before, whose cells are stored by now. At turn 0 that wraps around.
        if (j == UNROLLED - LANES && __builtin_expect(prefetch, 0))
            prefetch_turn(s->cells, cell_scale, cells + (turn - UNROLLED) % AHEAD);
    }
    for (size_t k = m - lead; k < m; k += LANES)
        store_index(out + k, finish(s, load(z + k), cells + k % AHEAD, carried + k % AHEAD, variant));
}
