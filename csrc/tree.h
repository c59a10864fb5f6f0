// A tree with its top in registers and a cache line for each node below.
#pragma once

enum {
    NODE_BYTES = 64,
    NODE_KEYS = NODE_BYTES / REAL_BYTES,
    CACHED_NODES = 4096, // prefetching a level of fewer nodes costs more than it saves
};

// step_down moves each query from its node in level to a child, which it prefetches if next is set.
INLINE void step_down(const real *level, const real *next, const real *z, int32_t *nodes, size_t m) {
    for (size_t k = 0; k < m; k += 4) {
        __m128i_u *four = (__m128i_u *)(nodes + k);
        __m128i first_child = _mm_add_epi32(_mm_slli_epi32(*four, __builtin_ctz(NODE_KEYS)), *four);
        *four = _mm_add_epi32(first_child, count_windows(level, NODE_BYTES, nodes + k, NODE_KEYS, z + k));
        UNROLL
        for (int j = 0; j < 4; j++)
            if (next) __builtin_prefetch(next + (size_t)(uint32_t)nodes[k + j] * NODE_KEYS);
    }
}

KERNEL(tree) {
    const real *keys = t->keys;
    const uint32_t *start = t->guide;
    descend_top(t, queries, out, m, false);
    for (uint32_t l = 0; l < t->p.depth; l++) {
        if (l + 1 < t->p.depth && start[l + 2] - start[l + 1] > CACHED_NODES * NODE_KEYS)
            step_down(keys + start[l], keys + start[l + 1], queries, out, m);
        else
            step_down(keys + start[l], NULL, queries, out, m);
    }
    settle(t, queries, out, m);
}
