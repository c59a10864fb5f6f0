// What surrounds every search: blocks and tails, the pipeline, and the answers beyond the edges.
#pragma once

enum {
    BLOCK = 256,   // queries a call for a kernel of several passes, which keeps its state in out
    STREAM = 4096, // queries a call for a kernel of one pass
    AHEAD = 128,   // queries between the two stages of a pipeline
};

#define KERNEL(name) \
    static void name(const fbs_table *restrict t, const void *queries, int32_t *restrict out, size_t m)

// EACH_VECTOR steps k through m queries, with the vectors of a group unrolled.
// clang-format off
#define EACH_VECTOR(k, m)                               \
    for (size_t group = 0; group < (m); group += GROUP) \
        UNROLL for (size_t j = 0, k = group; j < GROUP; j += LANES, k += LANES)
// clang-format on

INLINE vreal clamp(const fbs_table *t, vreal z) {
    return maximum(minimum(z, splat(t->p.last)), splat(t->p.first)); // NaN becomes last
}

// with_above overrides the answers i for queries past the last edge, and for NaN.
INLINE vint with_above(const fbs_table *t, vreal z, vint i) {
    return choose(at_most(z, splat(t->p.high)), i, splat_int((lane)t->p.above));
}

// with_ends does so at both ends, for a table that leaves out the first edge.
INLINE vint with_ends(const fbs_table *t, vreal z, vint i) {
    return with_above(t, z, choose(at_most(splat(t->p.low), z), i, splat_int((lane)t->p.below)));
}

// settle turns counts of keys into answers.
INLINE void settle(const fbs_table *t, const real *z, int32_t *counts, size_t m) {
    EACH_VECTOR (k, m)
        store_index(counts + k, with_ends(t, load(z + k), load_index(counts + k) + (lane)t->p.base));
}

// An aim stage stores the cells of a vector of queries; what it returns goes to the fetch stage,
// which returns the answers.
typedef vint aim_stage(const fbs_table *t, vreal z, int32_t *cells, int variant);
typedef vint fetch_stage(const fbs_table *t, vreal z, const int32_t *cells, vint carried);

// pipeline runs aim AHEAD queries before fetch, so that the arithmetic of one overlaps the other's loads.
// Prefetching slows reads that hit the cache, so it takes a large table and a batch too long to stay cached.
INLINE void pipeline(const fbs_table *t, const real *z, int32_t *out, size_t m, aim_stage aim, int variant,
                     fetch_stage fetch, size_t cell_bytes) {
    const bool prefetch = t->p.large && m == STREAM;
    _Alignas(64) int32_t cells[AHEAD];
    _Alignas(64) lane carried[AHEAD];
    const size_t lead = m < AHEAD ? m : AHEAD;
    for (size_t k = 0; k < lead; k += LANES) *(vint *)(carried + k) = aim(t, load(z + k), cells + k, variant);
    for (size_t group = 0; group < m - lead; group += GROUP) {
        UNROLL
        for (size_t j = 0; j < GROUP; j += LANES) {
            size_t k = group + j, slot = group % AHEAD + j;
            store_index(out + k, fetch(t, load(z + k), cells + slot, *(vint *)(carried + slot)));
            *(vint *)(carried + slot) = aim(t, load(z + k + AHEAD), cells + slot, variant);
        }
        if (__builtin_expect(prefetch, 0)) {
            const int32_t *aimed = cells + (group - GROUP) % AHEAD;
            UNROLL
            for (int j = 0; j < GROUP; j++)
                __builtin_prefetch((const char *)t->cells + (uint32_t)aimed[j] * cell_bytes);
        }
    }
    for (size_t k = m - lead; k < m; k += LANES)
        store_index(out + k, fetch(t, load(z + k), cells + k % AHEAD, *(vint *)(carried + k % AHEAD)));
}

static void run_block(const fbs_kernel *kernel, const fbs_table *t, const real *z, int32_t *out, size_t m) {
    kernel->search(t, z, out, m);
    if (t->ranks) translate(t->ranks, sizeof *t->ranks, out, m);
}

static void run(const fbs_kernel *kernel, const fbs_table *t, const void *queries, int32_t *out, size_t m) {
    const real *z = queries;
    while (m >= GROUP) {
        size_t step = m < kernel->block ? m - m % GROUP : kernel->block;
        run_block(kernel, t, z, out, step);
        z += step, out += step, m -= step;
    }
    if (m > 0) {
        _Alignas(64) real group[GROUP];
        _Alignas(64) int32_t answers[GROUP];
        load_tail(group, z, m);
        run_block(kernel, t, group, answers, GROUP);
        store_tail(out, answers, m);
    }
}
