// Eytzinger search with each level in registers, where a permute stands in for the gather.
#pragma once

enum {
    LANE_BITS = __builtin_ctz(LANES),
    MAX_LEVEL_REGISTERS = 4,
    MAX_DEPTH = __builtin_ctz(MAX_LEVEL_REGISTERS * LANES) + 1,
    INTERLEAVED = 4, // a descent is one long chain, and a scheduler sees too few of them by itself
};

// Each of the first levels sets its own bit of the node number, which spares it a doubling.
// Their keys are spread over the lanes to match.
INLINE unsigned spread_levels(unsigned depth) { return depth < LANE_BITS ? depth : LANE_BITS; }

typedef struct {
    vint levels[MAX_DEPTH][MAX_LEVEL_REGISTERS];
} register_tree;

INLINE void load_tree(register_tree *tree, const real *keys, unsigned depth) {
    static const lane lanes[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    UNROLL
    for (unsigned l = 0; l < depth; l++) {
        vint *level = tree->levels[l];
        UNROLL
        for (unsigned r = 0; r < MAX_LEVEL_REGISTERS; r++)
            if (r * LANES < 1u << l) level[r] = (vint)load(keys + (1u << l) + r * LANES);
        if (l == 0)
            level[0] = (vint)splat(keys[1]);
        else if (l < LANE_BITS)
            level[0] = pick(level, LANES, *(const vint *)lanes >> (spread_levels(depth) - l));
    }
}

// child takes nodes i of level l down one level.
INLINE vint child(const register_tree *tree, unsigned depth, unsigned l, vint i, vreal z) {
    const vint *level = tree->levels[l];
    vint key = l == 0 ? level[0] : pick(level, 1u << l, i);
    if (1u << l > 2 * LANES) key = choose(has_bit(i, 2 * LANES), pick(level + 2, 1u << l, i), key);
    vmask passed = at_most((vreal)key, z);
    if (l < LANE_BITS) return add_if(passed, i, splat_int(1u << (spread_levels(depth) - 1 - l)));
    return increment_if(passed, 2 * i);
}

// descend counts the keys <= z for some vectors side by side. If final, it stores answers instead.
INLINE void descend(const fbs_table *t, const register_tree *tree, unsigned depth, const real *z,
                    int32_t *out, unsigned vectors, bool final) {
    vint i[INTERLEAVED] = {0};
    UNROLL
    for (unsigned l = 0; l < depth; l++) {
        UNROLL
        for (unsigned v = 0; v < vectors; v++) i[v] = child(tree, depth, l, i[v], load(z + v * LANES));
    }
    UNROLL
    for (unsigned v = 0; v < vectors; v++)
        store_index(out + v * LANES,
                    final ? with_above(t, load(z + v * LANES), i[v] + (lane)t->p.base) : i[v]);
}

// descend_top takes m queries through the table's top, with its depth as a constant.
INLINE void descend_top(const fbs_table *t, const real *z, int32_t *out, size_t m, bool final) {
    UNROLL
    for (unsigned depth = 1; depth <= MAX_DEPTH; depth++) {
        if (depth != t->p.top_depth) continue;
        register_tree tree;
        load_tree(&tree, t->keys, depth);
        size_t k = 0;
        for (; k + INTERLEAVED * LANES <= m; k += INTERLEAVED * LANES)
            descend(t, &tree, depth, z + k, out + k, INTERLEAVED, final);
        for (; k < m; k += LANES) descend(t, &tree, depth, z + k, out + k, 1, final);
    }
}

KERNEL(in_registers) { descend_top(t, queries, out, m, true); }
