// The paper's k-ary searches: one vector compare a node. A node must fit a vector.
#pragma once

// count_node returns how many of the width keys of an aligned node are <= z.
INLINE int count_node(const real *node, unsigned width, real z) {
    int passed;
    switch (width * REAL_BYTES) {
#if VECTOR_BYTES == 64
    case 64: passed = at_most(load(node), splat(z)); break;
#endif
#if VECTOR_BYTES >= 32
    case 32:
        passed = REAL(_mm256_movemask)(
            REAL(_mm256_cmp)(REAL(_mm256_load)(node), REAL(_mm256_set1)(z), _CMP_LE_OQ));
        break;
#endif
    case 16: passed = REAL(_mm_movemask)(REAL(_mm_cmple)(REAL(_mm_load)(node), REAL(_mm_set1)(z))); break;
    default: passed = _mm_movemask_ps(_mm_cmple_ps((__m128)_mm_loadu_si64(node), _mm_set1_ps((float)z))) & 3;
    }
    return __builtin_popcount((unsigned)passed);
}

INLINE void kary(const fbs_table *t, const real *z, int32_t *nodes, size_t m, unsigned width) {
    memset(nodes, 0, m * sizeof *nodes);
    for (uint32_t level = 0; level < t->p.depth; level++) {
        const real *keys = (const real *)t->keys + t->guide[level];
        for (size_t group = 0; group < m; group += GROUP) {
            UNROLL
            for (size_t k = group; k < group + GROUP; k++) {
                size_t node = (uint32_t)nodes[k];
                nodes[k] = (int32_t)(node * (width + 1)) + count_node(keys + node * width, width, z[k]);
            }
        }
    }
    settle(t, z, nodes, m);
}

#define HAS_PENTARY (4 * REAL_BYTES <= VECTOR_BYTES)
#define HAS_NONARY (8 * REAL_BYTES <= VECTOR_BYTES)

KERNEL(ternary) { kary(t, queries, out, m, 2); }
#if HAS_PENTARY
KERNEL(pentary) { kary(t, queries, out, m, 4); }
#endif
#if HAS_NONARY
KERNEL(nonary) { kary(t, queries, out, m, 8); }
#endif
