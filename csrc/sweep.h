// The sweep, which answers a group of queries by comparing all of them with the few keys that lie among them.
// It starts from the count of the query before, and takes the queries of a group in any order.
//
// Where there are many keys for each query, it compares only every stride-th key, which is called a post.
// A bisection of the keys between two posts then finishes each query.
#pragma once

enum {
    VECTORS = GROUP / LANES, // in a group
    // A turn compares this many posts without a branch, which is all that most groups among sparse keys need.
    TURN = 4,
    // A group may lie this many posts from the query before. That is several times what the stride is chosen
    // for, so only a jump is further.
    REACH = 64,
    // The keys are prefetched this many bytes ahead, which is enough for a miss to memory to finish.
    KEYS_AHEAD = 4096,
};

// These are the cycles that a group takes, as fitted on AMD Zen 5. They never affect an answer.
enum {
    FILL_CYCLES = 8 + VECTORS,     // if all its queries lie between the same two posts
    GROUP_CYCLES = 24 + VECTORS,   // otherwise, to load it, check it and store its counts
    TURN_CYCLES = 4 + 2 * VECTORS, // for each turn
    MISPREDICT_CYCLES = 32,        // for each loop whose end the CPU cannot foresee
    LEVEL_CYCLES = 16,             // for each level of the bisection
};

#if INTEGERS
#define LOWEST ((number)SIGN_BIT)
#define HIGHEST ((number)~SIGN_BIT)
#else
#define LOWEST ((number)-__builtin_inf())
#define HIGHEST ((number)__builtin_inf())
#endif

typedef struct {
    const number *first;
    size_t count, stride;
    lane flip; // see sign_flip
} posts;

INLINE number post(posts p, size_t i) { return flipped(p.first[i * p.stride], p.flip); }

// A query has a count of at least i if it has passed floor_of(i). No floor is passed by NaN.
INLINE number floor_of(posts p, size_t i) { return i > 0 ? post(p, i - 1) : LOWEST; }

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

INLINE bool all_passed(const group *g, number key) {
    vmask passed = at_most(splat(key), g->z[0]);
    UNROLL
    for (int v = 1; v < VECTORS; v++) passed &= at_most(splat(key), g->z[v]);
    return all(passed);
}

INLINE bool any_passed(const group *g, number key) {
    vmask passed = at_most(splat(key), g->z[0]);
    UNROLL
    for (int v = 1; v < VECTORS; v++) passed |= at_most(splat(key), g->z[v]);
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
    const number low = floor_of(p, at), high = at < p.count ? post(p, at) : HIGHEST;
    size_t k = 0;
    for (; k < m; k += GROUP) {
        const group g = load_group(p, z + k);
        if (!all_passed(&g, low) || any_passed(&g, high)) break;
        prefetch_stream(z + k, out + k, GROUP);
        UNROLL
        for (size_t j = 0; j < GROUP; j += DWORDS)
            *(vdword *)(out + k + j) = (vdword){0} + (base + (uint32_t)at);
    }
    return k;
}

// sweep_group stores base plus each count of a group, and moves at to the count of its last query. It takes
// its cycles from credit. It fails if a query is NaN or out of reach.
INLINE bool sweep_group(posts p, size_t *at, int64_t *credit, uint32_t base, const number *z,
                        int32_t *restrict out) {
    group g = load_group(p, z);
    prefetch_stream(z, out, GROUP);
    size_t low = *at;
    for (size_t back = TURN; __builtin_expect(!all_passed(&g, floor_of(p, low)), 0);
         back *= 2) { // A query is late.
        if (back > REACH) return false;
        *credit -= MISPREDICT_CYCLES * (1 + (back == TURN));
        low = *at - smaller(back, *at);
    }
    size_t high = low;
    do {
        if (high >= *at + REACH) return false;
        *credit -= TURN_CYCLES;
        if (high + TURN > p.count) {
            while (high < p.count) compare_post(&g, p, high++);
            break;
        }
        UNROLL
        for (int j = 0; j < TURN; j++) compare_post(&g, p, high++);
    } while (any_passed(&g, post(p, high - 1)));
    *credit -= GROUP_CYCLES + MISPREDICT_CYCLES * (high - low > TURN);
    UNROLL
    for (int v = 0; v < VECTORS; v++) store_index(out + v * LANES, g.passed[v] + (lane)(low + base));
    *at = low + g.last_passed;
    return true;
}

// bisect_strides turns counts of posts into answers. The last stride starts early rather than overrun.
INLINE void bisect_strides(const fbs_index *ix, unsigned levels, const number *z, int32_t *out, size_t m) {
    const struct order *o = ix->order;
    const table t = {.p = ix->params};
    const vint last = (vint)((vdword){0} + ((uint32_t)o->count + 1 - (1u << levels)));
    for (size_t k = 0; k < m; k += DWORDS)
        *(vint *)(out + k) = min_dwords((vint)(*(vdword *)(out + k) << levels), last);
    for (uint32_t step = 1u << (levels - 1); step > 0; step /= 2)
        advance(&t, (const number *)ix->sorted + step - 1, out, step, z, out, m);
    for (size_t k = 0; k < m; k += DWORDS) *(vdword *)(out + k) += (uint32_t)o->base;
}

// sweep answers up to m queries with a stride of 2^levels, and returns how many. It starts from the answer
// out[-1]. Each group that it answers adds its worth to credit, and it stops once that is negative.
// If it fills, it expects most groups to pass no post.
NOINLINE size_t sweep(const fbs_index *ix, unsigned levels, bool fills, int64_t worth, int64_t *credit,
                      const number *z, int32_t *out, size_t m) {
    const struct order *o = ix->order;
    const size_t stride = (size_t)1 << levels;
    const posts p = {(const number *)ix->sorted + stride - 1, (size_t)o->count >> levels, stride,
                     sign_flip(((const struct params *)ix->params)->ends)};
    const uint32_t base = levels > 0 ? 0 : (uint32_t)o->base;
    size_t k = 0, at = (size_t)((int64_t)out[-1] - o->base) >> levels;
    int64_t left = *credit;
    for (; k < m && left >= 0; k += GROUP, left += worth) {
        if (fills) {
            const size_t n = fill(p, at, base, z + k, out + k, m - k);
            left += (int64_t)(n / GROUP) * (worth - FILL_CYCLES);
            if ((k += n) == m) break;
            left -= MISPREDICT_CYCLES;
        }
        if (!sweep_group(p, &at, &left, base, z + k, out + k)) break;
    }
    *credit = left;
    if (levels > 0 && k > 0) bisect_strides(ix, levels, z, out, k);
    return k;
}
