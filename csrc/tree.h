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
        quad *four = (quad *)(nodes + k);
        *four = *four * (NODE_KEYS + 1) + count_windows(level, NODE_BYTES, nodes + k, NODE_KEYS, z + k);
        if (!next) continue;
        UNROLL
        for (int j = 0; j < 4; j++) __builtin_prefetch(next + (size_t)(uint32_t)nodes[k + j] * NODE_KEYS);
    }
}

KERNEL(tree) {
    const uint32_t *start = t->sections, depth = t->p->shape.depth;
    const struct ends leave_counts = {.high = (real)__builtin_inf()};
    descend_top(t, &leave_counts, z, out, m);
    for (uint32_t l = 0; l < depth; l++) {
        const bool prefetch = l + 1 < depth && start[l + 2] - start[l + 1] > CACHED_NODES * NODE_KEYS;
        step_down(t->keys + start[l], prefetch ? t->keys + start[l + 1] : NULL, z, out, m);
    }
    settle(t, z, out, m);
}
