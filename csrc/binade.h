// Cells from the float's bits. Package internal/binade explains the map and the words.
#pragma once

// An entry is shift << OFFSET_BITS | offset.
enum { OFFSET_BITS = 26, OFFSET_MASK = (1 << OFFSET_BITS) - 1 };

// A search whose entries fit in registers is compiled for each combination of these flags.
enum { FOLDED = 1, SEGMENTED = 2, OUTER_KEYS = 4 };

INLINE int variant_of(struct binade map) {
    return map.folded * FOLDED | (map.segment_mask > 0) * SEGMENTED | map.outer_keys * OUTER_KEYS;
}

// ordinal clamps z to the keys, and returns an integer that grows with it. It is Go's Ordinal.
INLINE vint ordinal(const stage *s, vreal z, bool folded) {
    vreal x = clamp_to_keys(s->p.ends, z);
    if (!folded) return (vint)x;
    vreal least = splat(s->p.binade.min_magnitude), magnitude = maximum((vreal)((vint)x & ~SIGN_BIT), least);
    return flip_if(at_most(x, splat(s->p.binade.lower_half)), (vint)magnitude + (SIGN_BIT - (vint)least));
}

// follow returns where an entry sends the ordinal u.
INLINE vint follow(vint entry, vint u) {
    return (shift_right(u, entry >> OFFSET_BITS) + entry) & OFFSET_MASK;
}

// entry_reads returns how many entries a query has to read from memory. Two registers hold 2 * DWORDS.
INLINE int entry_reads(struct binade map) { return map.two_levels ? 2 : map.segment_mask >= 2 * DWORDS; }

// binade_stage loads the entries into two registers. With only one segment, those hold its shift and the
// number of its first cell instead.
INLINE stage binade_stage(const table *t) {
    stage s = {.p = *t->p, .cells = t->cells};
    if (s.p.binade.segment_mask > 0) {
        s.entries[0] = *(const vint *)t->sections, s.entries[1] = *(const vint *)(t->sections + DWORDS);
    } else {
        s.entries[0] = splat_int(t->sections[0] >> OFFSET_BITS);
        s.entries[1] = shift_right(ordinal(&s, splat(s.p.ends.first), s.p.binade.folded), s.entries[0]);
    }
    return s;
}

// binade_cells is the map stage for entries in registers. It carries the ordinals to the finish stage.
INLINE void binade_cells(const stage *s, vreal z, int32_t *cells, lane *ordinals, int variant) {
    vint u = *(vint *)ordinals = ordinal(s, z, variant & FOLDED);
    if (variant & SEGMENTED)
        store_index(cells,
                    follow(lookup_dword(s->entries, shift_right_all(u, s->p.binade.segment_shift)), u));
    else
        store_index(cells, shift_right_all(u, (unsigned)s->entries[0][0]) - s->entries[1]);
}

// map_binades stores the cells and the ordinals of a block. Each read of entries in memory is a pass of its
// own, so that no load waits for another.
NOINLINE void map_binades(const table *t, const real *z, int32_t *restrict cells, lane *restrict ordinals,
                          size_t m) {
    const stage s = binade_stage(t);
    const struct binade map = s.p.binade;
    const uint32_t *entries = t->sections;
    if (entry_reads(map) == 0) {
        EACH_VECTOR (k, m) binade_cells(&s, load(z + k), cells + k, ordinals + k, variant_of(map));
        return;
    }
    UNROLLED_VECTORS (k, m) {
        vint u = *(vint *)(ordinals + k) = ordinal(&s, load(z + k), map.folded);
        store_index(cells + k, shift_right_all(u, map.segment_shift) & map.segment_mask);
    }
    for (int reads = entry_reads(map); reads > 0; reads--)
        UNROLLED_VECTORS (k, m)
            store_index(cells + k,
                        follow(gather(entries, sizeof *entries, cells + k), *(vint *)(ordinals + k)));
}

// add_words is the finish stage. Adding the ordinal to the cell's word carries into the answer exactly when z
// has reached the cell's key.
INLINE vint add_words(const stage *s, vreal z, const int32_t *cells, const lane *ordinals, int variant) {
    const vint u = *(const vint *)ordinals;
    vint i = shift_right_all(gather(s->cells, LANE_BYTES, cells) + u, s->p.binade.word_shift);
    if (variant & OUTER_KEYS) return i + (lane)s->p.ends.base;
    return with_ends(s->p.ends, z, i);
}

KERNEL(binade) {
    const stage s = binade_stage(t);
    const struct binade map = s.p.binade;
    switch (entry_reads(map) > 0 ? -1 : variant_of(map)) {
#define VARIANT(v) \
    case v: pipeline(&s, z, out, m, binade_cells, add_words, v, LANE_BYTES); return
        VARIANT(0);
        VARIANT(FOLDED);
        VARIANT(SEGMENTED);
        VARIANT(FOLDED | SEGMENTED);
        VARIANT(OUTER_KEYS);
        VARIANT(OUTER_KEYS | FOLDED);
        VARIANT(OUTER_KEYS | SEGMENTED);
        VARIANT(OUTER_KEYS | FOLDED | SEGMENTED);
    }
    // The entries are in memory, so each block goes through several passes.
    for (size_t n; m > 0; z += n, out += n, m -= n) {
        _Alignas(64) lane ordinals[BLOCK];
        map_binades(t, z, out, ordinals, n = smaller(m, BLOCK));
        UNROLLED_VECTORS (k, n) {
            store_index(out + k, add_words(&s, load(z + k), out + k, ordinals + k, variant_of(map)));
            if (j == 0) prefetch_stream(z + k, out + k, UNROLLED);
        }
    }
}

KERNEL(binade_window) {
    _Alignas(64) lane ordinals[BLOCK];
    map_binades(t, z, out, ordinals, m);
    finish_from_cells(t, z, out, m);
}
