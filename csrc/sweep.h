// The sweep, which answers a group of queries by comparing all of them with the few keys that lie among them.
// It starts from the count of the query before, and takes the queries of a group in any order.
//
// Where there are many keys for each query, it compares only every stride-th key, which is called a post.
// A search of the keys between two posts then finishes each query.
#pragma once

enum {
    VECTORS = GROUP / LANES, // in a group
    REACH = 32,              // the posts that a group may stray. A longer walk would cost more than a miss.
    KEYS_AHEAD = 4096,       // bytes, which is enough for a prefetch from memory to finish

    // These are the cycles that a group takes, on the scale of package cost. They never affect an answer.
    FILL_CYCLES = 8 + VECTORS,       // if all its queries lie between the same two posts
    GROUP_CYCLES = 12 + 2 * VECTORS, // otherwise, to load it, check it and store its counts
    POST_CYCLES = 2 + VECTORS / 2,   // for each post that it compares
    STRAY_CYCLES = 32,               // if it strays, which the CPU mispredicts
    WINDOW_CYCLES = 36,              // to finish its strides by counting in a line of keys
    LEVEL_CYCLES = 16,               // for each level that first bisects a longer stride
};

// A pace says how to sweep a run of queries.
typedef struct {
    unsigned shift; // The stride is 2^shift: 1, or at least LINE_KEYS in a run of at most a BLOCK.
    size_t span;    // the posts that a group compares, or 0 to fill. It strays if a query lies outside them.
    int64_t worth;  // the cycles that a group saves if it does not stray
} pace;

typedef struct {
    const number *first;
    size_t count;
    unsigned shift;
    struct ends ends; // for as_signed
} posts;

INLINE vnumber post(posts p, size_t i) { return as_signed(p.ends, splat(p.first[i << p.shift])); }

// passed returns the mask of the queries in vector v of a group that have passed a post.
INLINE vmask passed(posts p, vnumber key, const number *z, int v) {
    return at_most(key, as_signed(p.ends, load(z + v * LANES)));
}

// all_reach reports whether every query of a group has passed that many posts. A NaN does not even reach 0.
INLINE bool all_reach(posts p, size_t count, const number *z) {
    const number lowest = INTEGERS ? (number)SIGN_BIT : (number)-__builtin_inf();
    const vnumber key = count > 0 ? post(p, count - 1) : splat(lowest);
    vmask mask = passed(p, key, z, 0);
    UNROLL
    for (int v = 1; v < VECTORS; v++) mask &= passed(p, key, z, v);
    return all(mask);
}

// any_passed reports whether there is a post i, and a query of a group has passed it.
INLINE bool any_passed(posts p, size_t i, const number *z) {
    if (i >= p.count) return false;
    vmask mask = passed(p, post(p, i), z, 0);
    UNROLL
    for (int v = 1; v < VECTORS; v++) mask |= passed(p, post(p, i), z, v);
    return any(mask);
}

// fill stores base + at for as long as whole groups have that count. It returns how many queries that is.
// Where keys are rare, it is 1.5 times as quick as count_group.
INLINE size_t fill(posts p, size_t at, uint32_t base, const number *z, int32_t *restrict out, size_t m) {
    for (size_t k = 0; k < m; k += GROUP) {
        if (!all_reach(p, at, z + k) || any_passed(p, at, z + k)) return k;
        prefetch_stream(z + k, out + k, GROUP);
        UNROLL
        for (size_t j = 0; j < GROUP; j += DWORDS)
            *(vdword *)(out + k + j) = (vdword){0} + (base + (uint32_t)at);
    }
    return m;
}

// count_group stores base plus each query's count of posts, given that those lie from low to high. It returns
// the last query's count, which the next group waits for, and which a vector would take longer to give.
INLINE size_t count_group(posts p, size_t low, size_t high, uint32_t base, const number *z,
                          int32_t *restrict out) {
    const lane flip = sign_flip(p.ends);
    vint counts[VECTORS]; // Integers count down from high, since x86 compares them only by >.
    UNROLL
    for (int v = 0; v < VECTORS; v++) counts[v] = splat_int(base + (uint32_t)(INTEGERS ? high : low));
    size_t last = low;
    for (size_t i = low; i < high; i++) {
        UNROLL
        for (int v = 0; v < VECTORS; v++) {
            const vmask mask = passed(p, post(p, i), z, v);
            counts[v] = INTEGERS ? decrement_if((vmask)~mask, counts[v]) : increment_if(mask, counts[v]);
        }
        last += flipped(p.first[i << p.shift], flip) <= flipped(z[GROUP - 1], flip);
    }
    UNROLL
    for (int v = 0; v < VECTORS; v++) store_index(out + v * LANES, counts[v]);
    return last;
}

// finish_strides turns counts of posts into answers. It bisects each query's stride down to a line of keys,
// and counts in that. The last stride starts early rather than overrun.
INLINE void finish_strides(const fbs_index *ix, posts p, const number *z, int32_t *out, size_t m) {
    const table t = {.p = ix->params};
    const number *keys = ix->sorted;
    const vint last = (vint)((vdword){0} + ((uint32_t)ix->order->count - (1u << p.shift)));
    for (size_t k = 0; k < m; k += DWORDS)
        *(vint *)(out + k) = min_dwords((vint)(*(vdword *)(out + k) << p.shift), last);
    for (uint32_t step = 1u << (p.shift - 1); step >= LINE_KEYS; step /= 2)
        advance(&t, keys + step - 1, out, step, z, out, m);
    _Alignas(64) number signed_z[BLOCK];
    EACH_VECTOR (k, INTEGERS ? m : 0) *(vnumber *)(signed_z + k) = as_signed(p.ends, load(z + k));
    add_windows(keys, sign_flip(p.ends), LINE_BYTES, INTEGERS ? signed_z : z, out, m);
    for (size_t k = 0; k < m; k += DWORDS) *(vdword *)(out + k) += (uint32_t)ix->order->base;
}

// sweep answers up to m queries, and returns how many. It starts from the answer out[-1], and stops before a
// group with a NaN or a query out of reach. It also stops once the account is overdrawn.
NOINLINE size_t sweep(const fbs_index *ix, pace pace, int64_t *account, const number *z,
                      int32_t *restrict out, size_t m) {
    const posts p = {(const number *)ix->sorted + (1u << pace.shift) - 1,
                     (size_t)ix->order->count >> pace.shift, pace.shift,
                     ((const struct params *)ix->params)->ends};
    const uint32_t base = p.shift > 0 ? 0 : (uint32_t)ix->order->base;
    size_t k = 0, at = (size_t)((int64_t)out[-1] - ix->order->base) >> p.shift;
    int64_t credit = *account; // A copy stays in a register.
    for (; k < m && credit >= 0; k += GROUP, credit += pace.worth) {
        if (pace.span == 0) {
            const size_t n = fill(p, at, base, z + k, out + k, m - k);
            credit += (int64_t)(n / GROUP) * pace.worth - GROUP_CYCLES; // for the group that ends it
            if ((k += n) == m) break;
        }
        size_t low = at, high = smaller(at + pace.span, p.count);
        if (__builtin_expect(!all_reach(p, low, z + k) || any_passed(p, high, z + k), 0)) {
            if (!all_reach(p, low - smaller(low, REACH), z + k) || any_passed(p, high + REACH, z + k)) break;
            for (; !all_reach(p, low, z + k); low--) credit -= 2 * POST_CYCLES;
            for (; any_passed(p, high, z + k); high++) credit -= 2 * POST_CYCLES;
            credit -= STRAY_CYCLES;
        }
        prefetch_stream(z + k, out + k, GROUP);
        for (size_t i = at << p.shift; i < (at + pace.span) << p.shift; i += LINE_KEYS)
            prefetch_ahead(p.first, i * LANE_BYTES + KEYS_AHEAD);
        at = count_group(p, low, high, base, z + k, out + k);
    }
    *account = credit;
    if (p.shift > 0 && k > 0) finish_strides(ix, p, z, out, k);
    return k;
}
