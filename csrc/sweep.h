// The sweep, which answers a group of queries by comparing all of them with the few keys that lie among them.
// It starts from the count of the query before, and takes the queries of a group in any order.
//
// Where there are many keys for each query, it compares only every stride-th key, which is called a post.
// A bisection of the keys between two posts then finishes each query.
#pragma once

enum {
    VECTORS = GROUP / LANES, // in a group
    TURN = 4,   // the posts of a turn, which takes no branch. Most groups among sparse keys need just one.
    REACH = 64, // the posts that a group may lie from the query before, several times what a stride expects
    KEYS_AHEAD = 4096, // bytes, which is enough for a prefetch from memory to finish

    // These are the cycles that a group takes, as fitted on AMD Zen 5. They never affect an answer.
    FILL_CYCLES = 8 + VECTORS,      // if all its queries lie between the same two posts
    GROUP_CYCLES = 24 + VECTORS,    // otherwise, to load it, check it and store its counts
    TURN_CYCLES = 10 + 2 * VECTORS, // for each turn
    MISPREDICT_CYCLES = 32,         // for each loop whose end the CPU cannot foresee
    LEVEL_CYCLES = 16,              // for each level of the bisection
};

INLINE int64_t cycles_of(int64_t turns) {
    return GROUP_CYCLES + TURN_CYCLES * turns + MISPREDICT_CYCLES * (turns > 1);
}

typedef struct {
    const number *first;
    size_t count, stride;
    lane flip; // see sign_flip
} posts;

INLINE number post(posts p, size_t i) { return flipped(p.first[i * p.stride], p.flip); }

typedef struct {
    vnumber z[VECTORS];
    vint passed[VECTORS]; // how many of the compared posts each query has passed
    number last;          // the last query
    size_t last_passed;   // The next group waits for this, and a vector would take longer to give it.
} group;

INLINE group load_group(posts p, const number *z) {
    group g = {.last = flipped(z[GROUP - 1], p.flip)};
    UNROLL
    for (int v = 0; v < VECTORS; v++) g.z[v] = (vnumber)((vint)load(z + v * LANES) ^ (INTEGERS ? p.flip : 0));
    return g;
}

// all_reach reports whether every query has passed that many posts. A NaN does not even reach a count of 0.
INLINE bool all_reach(const group *g, posts p, size_t count) {
    const number lowest = INTEGERS ? (number)SIGN_BIT : (number)-__builtin_inf();
    const vnumber key = splat(count > 0 ? post(p, count - 1) : lowest);
    vmask passed = at_most(key, g->z[0]);
    UNROLL
    for (int v = 1; v < VECTORS; v++) passed &= at_most(key, g->z[v]);
    return all(passed);
}

// any_passed reports whether there is a post i, and a query has passed it.
INLINE bool any_passed(const group *g, posts p, size_t i) {
    if (i >= p.count) return false;
    vmask passed = {0};
    UNROLL
    for (int v = 0; v < VECTORS; v++) passed |= at_most(splat(post(p, i)), g->z[v]);
    return any(passed);
}

INLINE void compare_post(group *g, posts p, size_t i) {
    prefetch_ahead(p.first + i * p.stride, KEYS_AHEAD);
    const number key = post(p, i);
    UNROLL
    for (int v = 0; v < VECTORS; v++) g->passed[v] = increment_if(at_most(splat(key), g->z[v]), g->passed[v]);
    g->last_passed += key <= g->last;
}

// fill stores base + at for as long as whole groups have that count. It returns how many queries that is.
INLINE size_t fill(posts p, size_t at, uint32_t base, const number *z, int32_t *restrict out, size_t m) {
    for (size_t k = 0; k < m; k += GROUP) {
        const group g = load_group(p, z + k);
        if (!all_reach(&g, p, at) || any_passed(&g, p, at)) return k;
        prefetch_stream(z + k, out + k, GROUP);
        UNROLL
        for (size_t j = 0; j < GROUP; j += DWORDS)
            *(vdword *)(out + k + j) = (vdword){0} + (base + (uint32_t)at);
    }
    return m;
}

// count_group has a group pass the posts from *low on, which it first moves back if a query is late. It takes
// its cycles from credit. It fails if a query is NaN or out of reach.
INLINE bool count_group(group *g, posts p, size_t *low, int64_t *credit) {
    const size_t at = *low;
    for (size_t back = TURN; __builtin_expect(!all_reach(g, p, *low), 0); back *= 2) {
        if (back > REACH) return false;
        *credit -= MISPREDICT_CYCLES * (1 + (back == TURN));
        *low = at - smaller(back, at);
    }
    size_t high = *low;
    do {
        if (__builtin_expect(high + TURN > p.count, 0)) {
            while (high < p.count) compare_post(g, p, high++);
            break;
        }
        UNROLL
        for (int j = 0; j < TURN; j++) compare_post(g, p, high++);
    } while (any_passed(g, p, high - 1) && high < at + REACH);
    *credit -= cycles_of((int64_t)(high - *low + TURN - 1) / TURN);
    return high < at + REACH;
}

// bisect_strides turns counts of posts into answers. The last stride starts early rather than overrun.
INLINE void bisect_strides(const fbs_index *ix, unsigned levels, const number *z, int32_t *out, size_t m) {
    const table t = {.p = ix->params};
    const vint last = (vint)((vdword){0} + ((uint32_t)ix->order->count + 1 - (1u << levels)));
    for (size_t k = 0; k < m; k += DWORDS)
        *(vint *)(out + k) = min_dwords((vint)(*(vdword *)(out + k) << levels), last);
    for (uint32_t step = 1u << (levels - 1); step > 0; step /= 2)
        advance(&t, (const number *)ix->sorted + step - 1, out, step, z, out, m);
    for (size_t k = 0; k < m; k += DWORDS) *(vdword *)(out + k) += (uint32_t)ix->order->base;
}

// sweep answers up to m queries with a stride of 2^levels, and returns how many. It starts from the answer
// out[-1]. Each group that it answers adds its worth to the account, and it stops once that is negative.
// If it fills, it expects most groups to pass no post.
NOINLINE size_t sweep(const fbs_index *ix, unsigned levels, bool fills, int64_t worth, int64_t *account,
                      const number *z, int32_t *out, size_t m) {
    const size_t stride = (size_t)1 << levels;
    const posts p = {(const number *)ix->sorted + stride - 1, (size_t)ix->order->count >> levels, stride,
                     sign_flip(((const struct params *)ix->params)->ends)};
    const uint32_t base = levels > 0 ? 0 : (uint32_t)ix->order->base;
    size_t k = 0, at = (size_t)((int64_t)out[-1] - ix->order->base) >> levels;
    int64_t credit = *account; // A copy stays in a register.
    for (; k < m && credit >= 0; k += GROUP, credit += worth) {
        if (fills) {
            const size_t n = fill(p, at, base, z + k, out + k, m - k);
            credit += (int64_t)(n / GROUP) * (worth - FILL_CYCLES) - MISPREDICT_CYCLES;
            if ((k += n) == m) break;
        }
        group g = load_group(p, z + k);
        prefetch_stream(z + k, out + k, GROUP);
        if (!count_group(&g, p, &at, &credit)) break;
        UNROLL
        for (int v = 0; v < VECTORS; v++) store_index(out + k + v * LANES, g.passed[v] + (lane)(at + base));
        at += g.last_passed;
    }
    *account = credit;
    if (levels > 0 && k > 0) bisect_strides(ix, levels, z, out, k);
    return k;
}
