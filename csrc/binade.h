// Cells from the float's bits. binade_map.go defines the map, and binade.go the words.
#pragma once

enum {
    OFFSET_BITS = 26,
    OFFSET_MASK = (1 << OFFSET_BITS) - 1
}; // a guide entry is shift << OFFSET_BITS | offset

// The variants of a map whose guide fits in registers, as flags.
enum { FOLDED = 1, SEGMENTED = 2 };

// ordinal returns an integer that grows with z.
INLINE vint ordinal(const fbs_table *t, vreal z, bool folded) {
    const lane sign = (lane)1 << (8 * REAL_BYTES - 1);
    vreal x = clamp(t, z);
    if (!folded) return (vint)x;
    vreal floor = splat(t->p.floor), size = maximum((vreal)((vint)x & ~sign), floor);
    return flip_if(at_most(x, splat(t->p.pivot)), (vint)size + (sign - (vint)floor));
}

INLINE vint follow(vint entry, vint u) {
    return (shift_right(u, entry >> OFFSET_BITS) + entry) & OFFSET_MASK;
}

INLINE bool guide_in_registers(const fbs_table *t) { return t->p.segment_mask < 2 * DWORDS && !t->p.deep; }

// binade_aim stores the cells and returns the ordinals, given a guide in registers.
INLINE vint binade_aim(const fbs_table *t, vreal z, int32_t *cells, int variant) {
    vint u = ordinal(t, z, variant & FOLDED);
    if (variant & SEGMENTED)
        store_index(cells, follow(pick_dword((const vint *)t->guide, u >> t->p.segment_shift), u));
    else
        store_index(cells, ((u >> (t->guide[0] >> OFFSET_BITS)) + t->guide[0]) & OFFSET_MASK);
    return u;
}

typedef void binade_pass(const fbs_table *t, const real *z, int32_t *out, size_t m, int variant);

// with_variant runs pass with the table's variant as a constant.
INLINE void with_variant(const fbs_table *t, const real *z, int32_t *out, size_t m, binade_pass pass) {
    UNROLL
    for (int variant = 0; variant <= (FOLDED | SEGMENTED); variant++)
        if (variant == (t->p.folded * FOLDED | (t->p.segment_mask > 0) * SEGMENTED))
            pass(t, z, out, m, variant);
}

// walk_guide stores the cells and the ordinals of a block, given a guide in memory.
// Each read of the guide is a pass of its own, so that no load waits for another.
static void walk_guide(const fbs_table *restrict t, const real *z, int32_t *restrict cells,
                       lane *restrict ordinals, size_t m) {
    EACH_VECTOR (k, m) {
        vint u = *(vint *)(ordinals + k) = ordinal(t, load(z + k), t->p.folded);
        store_index(cells + k, (u >> t->p.segment_shift) & t->p.segment_mask);
    }
    for (int reads = 1 + t->p.deep; reads > 0; reads--)
        EACH_VECTOR (k, m)
            store_index(cells + k,
                        follow(gather(t->guide, sizeof *t->guide, cells + k), *(vint *)(ordinals + k)));
}

// Adding the ordinal to the cell's word carries into the answer exactly when z has reached the cell's key.
INLINE vint word_fetch(const fbs_table *t, vreal z, const int32_t *cells, vint u) {
    return with_ends(t, z, (gather(t->cells, REAL_BYTES, cells) + u) >> t->p.word_shift);
}

INLINE void word_pass(const fbs_table *t, const real *z, int32_t *out, size_t m, int variant) {
    pipeline(t, z, out, m, binade_aim, variant, word_fetch, REAL_BYTES);
}

KERNEL(binade) {
    const real *z = queries;
    if (guide_in_registers(t)) {
        with_variant(t, z, out, m, word_pass);
        return;
    }
    for (size_t step; m > 0; z += step, out += step, m -= step) {
        _Alignas(64) lane ordinals[BLOCK];
        walk_guide(t, z, out, ordinals, step = m < BLOCK ? m : BLOCK);
        EACH_VECTOR (k, step)
            store_index(out + k, word_fetch(t, load(z + k), out + k, *(vint *)(ordinals + k)));
    }
}
