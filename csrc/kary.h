// The paper's k-ary searches. Each node takes one vector compare, and so must fit a vector.
#pragma once

INLINE void kary(const table *t, const real *z, int32_t *nodes, size_t m, unsigned width) {
    __builtin_memset(nodes, 0, m * sizeof *nodes);
    for (uint32_t level = 0; level < t->p->shape.wide_depth; level++) {
        const real *keys = tree_nodes(t) + t->sections[level];
        for (size_t turn = 0; turn < m; turn += 4) {
            UNROLL
            for (size_t j = 0, k = turn; j < 4; j++, k++) {
                size_t node = (uint32_t)nodes[k];
                nodes[k] = (int32_t)(node * (width + 1)) + count_node(keys + node * width, width, z[k]);
            }
        }
    }
    counts_to_answers(t, z, nodes, m);
}

#define HAS_PENTARY (4 * LANE_BYTES <= VECTOR_BYTES)
#define HAS_NONARY (8 * LANE_BYTES <= VECTOR_BYTES)

KERNEL(ternary) { kary(t, z, out, m, 2); }
#if HAS_PENTARY
KERNEL(pentary) { kary(t, z, out, m, 4); }
#endif
#if HAS_NONARY
KERNEL(nonary) { kary(t, z, out, m, 8); }
#endif
