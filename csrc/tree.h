// A B+ tree with its top in registers and a cache line for each node below. Package internal/tree explains
// it. Its leaves are simply the sorted keys.
#pragma once

enum { CACHED_NODES = 4096 }; // Prefetching a level of fewer nodes costs more than it saves.

// step_down moves each query from its node in level to a child. If next is set, it prefetches that child.
INLINE void step_down(const number *level, const number *next, lane flip, const number *z, int32_t *nodes,
                      size_t m) {
    for (size_t k = 0; k < m; k += 4) {
        quad *four = (quad *)(nodes + k);
        *four = *four * (LINE_KEYS + 1) + count_windows(level, flip, LINE_BYTES, nodes + k, LINE_KEYS, z + k);
        if (!next) continue;
        UNROLL
        for (int j = 0; j < 4; j++) __builtin_prefetch(next + (size_t)(uint32_t)nodes[k + j] * LINE_KEYS);
    }
}

// count_in_leaves turns the number of each query's leaf into its count. The last leaf starts early rather
// than overrun.
INLINE void count_in_leaves(const table *t, const number *z, int32_t *leaves, size_t m) {
    const struct ends e = t->p->ends;
    const number *keys = t->keys;
    const vint last = (vint)((vdword){0} + (uint32_t)(e.count - LINE_KEYS));
    for (size_t k = 0; k < m; k += DWORDS)
        *(vint *)(leaves + k) = min_dwords((vint)(*(vdword *)(leaves + k) * LINE_KEYS), last);
    add_windows(keys, sign_flip(e), LINE_BYTES, z, leaves, m);
}

KERNEL(tree) {
    const uint32_t *start = t->sections, depth = t->p->shape.wide_depth;
    const struct ends e = t->p->ends;
    // descend_top gets ends that override nothing, so that it leaves plain counts.
#if INTEGERS
    // Integers must stop short of the padding, or they would go on to a node that is not there.
    _Alignas(64) number queries[BLOCK];
    const vint bottom = splat_int(SIGN_BIT), high = (vint)as_signed(e, splat(e.high));
    EACH_VECTOR (k, m) *(vint *)(queries + k) = clamp_signed((vint)as_signed(e, load(z + k)), bottom, high);
    const struct ends leave_counts = {.high = (number)~SIGN_BIT};
#else
    const number *queries = z;
    const struct ends leave_counts = {.high = (number)__builtin_inf()};
#endif
    descend_top(t, &leave_counts, queries, out, m);
    for (uint32_t l = 0; l < depth; l++) {
        const bool is_last = l + 1 == depth;
        const number *next = is_last ? t->keys : tree_nodes(t) + start[l + 1];
        const bool prefetch =
            (is_last ? (uint32_t)e.count : start[l + 2] - start[l + 1]) > CACHED_NODES * LINE_KEYS;
        step_down(tree_nodes(t) + start[l], prefetch ? next : NULL, sign_flip(e), queries, out, m);
    }
    if (t->p->shape.has_leaves) count_in_leaves(t, queries, out, m);
    counts_to_answers(t, z, out, m);
}
