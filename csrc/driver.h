// What all kernels share: their signature, their loops, and the answers beyond the edges.
#pragma once

enum {
    // A kernel with several passes takes this many queries at a time, which stay in the first-level cache.
    BLOCK = 256,
    // A kernel with one pass takes this many, which makes its set-up negligible.
    STREAM = 4096,
    // A short loop takes this many queries in each turn. Four vectors hide the cost of the loop itself.
    UNROLLED = 4 * LANES < GROUP ? 4 * LANES : GROUP,
    // A stream is prefetched this many queries ahead, which is enough for a miss to memory at any kernel's
    // speed.
    QUERIES_AHEAD = 1024,
    LINE_BYTES = 64,
    LINE_KEYS = LINE_BYTES / LANE_BYTES, // the keys or queries in a cache line
};

// A table is what Go built. Package internal/kernel documents its parts.
typedef struct {
    const struct params *p;
    const number *keys;
    const void *cells;
    const uint32_t *sections;
} table;

INLINE const number *tree_nodes(const table *t) { return t->cells; }

// A kernel answers m queries, where m is a whole number of groups. Since out is restrict, the compiler knows
// that storing an answer does not change the table, and keeps the table's scalars in registers.
#define KERNEL(name) NOINLINE void name(const table *t, const number *z, int32_t *restrict out, size_t m)

// EACH_VECTOR steps k through m queries. UNROLLED_VECTORS does so faster, for loops that are short and hot.
// The latter's body may also use turn, which is the first query of this turn, and j, which is k - turn.
// clang-format off
#define EACH_VECTOR(k, m) for (size_t k = 0; k < (m); k += LANES)
#define UNROLLED_VECTORS(k, m)                          \
    for (size_t turn = 0; turn < (m); turn += UNROLLED) \
        UNROLL for (size_t j = 0, k = turn; j < UNROLLED; j += LANES, k += LANES)
// clang-format on

INLINE size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

// prefetch_ahead fetches what lies that many bytes after p. That may be beyond its array, since a prefetch
// cannot fault.
INLINE void prefetch_ahead(const void *p, size_t bytes) {
    __builtin_prefetch((const void *)((uintptr_t)p + bytes));
}

// prefetch_stream fetches the n queries and answers that come well after these. A CPU does so by itself only
// while few other loads miss, and not across a page.
INLINE void prefetch_stream(const number *z, const int32_t *out, unsigned n) {
    UNROLL
    for (unsigned k = 0; k < n; k += LINE_KEYS) prefetch_ahead(z + k, QUERIES_AHEAD * LANE_BYTES);
    UNROLL
    for (unsigned k = 0; k < n; k += 64 / sizeof *out)
        prefetch_ahead(out + k, QUERIES_AHEAD / 2 * sizeof *out);
}

// passes returns the mask of key <= z.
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

// counts_to_answers turns the counts in out into answers.
KERNEL(counts_to_answers) {
    const struct ends e = t->p->ends;
    UNROLLED_VECTORS (k, m) {
        store_index(out + k, with_ends(e, load(z + k), load_index(out + k) + (lane)e.base));
        if (j == 0) prefetch_stream(z + k, out + k, UNROLLED);
    }
}
