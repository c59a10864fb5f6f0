// The Eytzinger search, with each level of the tree in registers and a permute in place of the gather.
//
// A node's number is kept as a control, which is the form that a permute takes, so that no level has to
// convert it. by_cells, near the end, is a second form, which package internal/register explains.
#pragma once

enum {
    LANE_BITS = __builtin_ctz(LANES),
    // A wider level would take more permutes than a gather costs. Go's tree.RegisterKeys must agree.
    MAX_LEVEL_REGISTERS = 4,
    MAX_DEPTH = __builtin_ctz(MAX_LEVEL_REGISTERS * LANES) + 1,
    // The levels of one vector form a long chain, and the CPU does not look far enough ahead to overlap such
    // chains by itself. So each turn of the loop takes this many vectors down together.
    INTERLEAVED = 4,
    TOGETHER = INTERLEAVED * LANES,
    MAY_BE_PARTIAL = GROUP % TOGETHER != 0, // Whole groups need not make whole turns.
    CONTROL_STEP = (uint8_t)CONTROL, // what the low byte of a control grows by from one lane to the next
};

// spread_levels returns how many of the first levels are spread.
//
// A level normally takes two operations to find the child: it doubles the node's number, and adds 1 if the
// query has passed the key. Over three levels that gives 4a + 2b + c. A spread level takes one operation, by
// adding 4, 2 or 1 at once. The numbers along the way are then multiples, such as 0, 2, 4 and 6, so its keys
// are spread out to those lanes. The last level has to turn the control back into a number, so it is spread
// only where the two are the same.
INLINE unsigned spread_levels(unsigned depth) { return (unsigned)smaller(depth - (CONTROL != 1), LANE_BITS); }

typedef struct {
    vint levels[MAX_DEPTH][MAX_LEVEL_REGISTERS];
} register_tree;

// load_tree fills the registers, once for a whole batch.
INLINE void load_tree(register_tree *tree, const table *t, unsigned depth) {
    const struct ends e = t->p->ends;
    static const lane lanes[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    tree->levels[0][0] = (vint)as_signed(e, splat(tree_nodes(t)[1]));
    UNROLL
    for (unsigned l = 1; l < depth; l++) {
        vint *level = tree->levels[l];
        UNROLL
        for (unsigned r = 0; r < MAX_LEVEL_REGISTERS; r++)
            if (r * LANES < 1u << l)
                level[r] = (vint)as_signed(e, load(tree_nodes(t) + (1u << l) + r * LANES));
        if (l < spread_levels(depth))
            level[0] = lookup(level, LANES, (*(const vint *)lanes >> (spread_levels(depth) - l)) * CONTROL);
    }
}

// descend_level takes the nodes of level l to their children. From the last level, it returns the counts.
INLINE vint descend_level(const register_tree *tree, unsigned depth, unsigned l, vint control, vnumber z) {
    const vint *level = tree->levels[l];
    vint key = level[0];
    if (l > 0) key = lookup(level, 1u << l, control);
    if (1u << l > 2 * LANES)
        key = choose(has_bit(control, 2 * LANES * CONTROL_STEP), lookup(level + 2, 1u << l, control), key);
    vmask passed = at_most((vnumber)key, z);
    if (l < spread_levels(depth))
        return add_if(passed, control, splat_int(CONTROL << (spread_levels(depth) - 1 - l)));
    if (l < depth - 1 && CONTROL != 1) return add_if(passed, 2 * control, splat_int(CONTROL));
    // This is the last level, or else a control is the node's number itself. Either way the result is a plain
    // number: twice the node's, plus one if the query has passed. Only its low dword matters. The node's
    // number is the control's low byte divided by CONTROL_STEP. The + 1 keeps the compiler from seeing a
    // division by zero where this branch is dead.
    if (CONTROL_STEP > 2) return increment_if(passed, (control & 0xff) / ((CONTROL_STEP + 1) / 2));
    return increment_if(passed, control * (2 / CONTROL_STEP));
}

// descend answers INTERLEAVED vectors.
INLINE void descend(struct ends e, const register_tree *tree, unsigned depth, const number *z, int32_t *out) {
    vint i[INTERLEAVED] = {0};
    UNROLL
    for (unsigned l = 0; l < depth; l++) {
        UNROLL
        for (unsigned v = 0; v < INTERLEAVED; v++)
            i[v] = descend_level(tree, depth, l, i[v], as_signed(e, load(z + v * LANES)));
    }
    UNROLL
    for (unsigned v = 0; v < INTERLEAVED; v++)
        store_index(out + v * LANES, with_above(e, load(z + v * LANES), i[v] + (lane)e.base));
}

// descend_together takes a multiple of TOGETHER queries through the tree. Its unrolled loop compiles a
// copy of the search for each depth.
NOINLINE void descend_together(const table *t, const struct ends *ends, const number *z,
                               int32_t *restrict out, size_t m) {
    const struct ends e = *ends;
    UNROLL
    for (unsigned depth = 1; depth <= MAX_DEPTH; depth++) {
        if (depth != t->p->shape.top_depth) continue;
        register_tree tree;
        load_tree(&tree, t, depth);
        for (size_t k = 0; k < m; k += TOGETHER) {
            prefetch_stream(z + k, out + k, TOGETHER);
            descend(e, &tree, depth, z + k, out + k);
        }
    }
}

// descend_top takes any number of groups. A last turn that is not full overlaps the one before it. If there
// is none before it, it is padded.
NOINLINE void descend_top(const table *t, const struct ends *e, const number *z, int32_t *out, size_t m) {
    if (MAY_BE_PARTIAL && m < TOGETHER) {
        _Alignas(64) number padded[TOGETHER];
        _Alignas(64) int32_t answers[TOGETHER];
        EACH_VECTOR (k, TOGETHER) *(vnumber *)(padded + k) = load(z + (k < m ? k : 0));
        descend_together(t, e, padded, answers, TOGETHER);
        __builtin_memcpy(out, answers, m * sizeof *out);
        return;
    }
    descend_together(t, e, z, out, m - m % TOGETHER);
    if (MAY_BE_PARTIAL && m % TOGETHER)
        descend_together(t, e, z + m - TOGETHER, out + m - TOGETHER, TOGETHER);
}

#if VECTOR_BYTES == 64 && !INTEGERS
// by_cells is package internal/quick's search, with its cells and keys in registers.
KERNEL(by_cells) {
    const struct quick map = t->p->quick;
    const vint *cells = t->cells;
    const vint answers[] = {cells[0], cells[1]}, keys[] = {(vint)load(t->keys), (vint)load(t->keys + LANES)};
    UNROLLED_VECTORS (k, m) {
        vnumber x = load(z + k), sum = clamp(x + splat(map.offset), splat(map.low), splat(map.high));
        vint i = lookup_word(answers, shift_right_all((vint)sum, map.shift));
        store_index(out + k, decrement_if(below(x, (vnumber)lookup(keys, 2 * LANES, i)), i));
        if (j == 0) prefetch_stream(z + k, out + k, UNROLLED);
    }
}
#endif

KERNEL(in_registers) {
#if VECTOR_BYTES == 64 && !INTEGERS
    if (t->p->shape.by_cells) {
        by_cells(t, z, out, m);
        return;
    }
#endif
    descend_top(t, &t->p->ends, z, out, m);
}
