// The paper's Direct family: a linear map sends a query to a cell, and the cell names the keys to compare.
#pragma once

// These flags select the form of the map. CACHED numbers the cells in steps of 8 bytes: see gather_pairs.
enum { FUSED = 1, CACHED = 2 };

// linear_cells is the map stage. The map never decreases, so a clamped query has a cell in the table.
INLINE void linear_cells(const stage *s, vreal z, int32_t *cells, lane *carried, int variant) {
    (void)carried;
    const vreal x = clamp_to_keys(s->p.ends, z), scale = splat(s->p.linear.scale),
                origin = splat(s->p.linear.origin);
    vreal position = (x - origin) * scale;
    if (variant & FUSED) position = multiply_add(x, scale, -origin);
    store_truncated(cells, position, variant & CACHED ? LANE_BYTES / 4 : 1);
}

// with_starts is every search whose cells hold starts, whatever the width of its windows.
INLINE void with_starts(const table *t, const real *z, int32_t *out, size_t m, int variant) {
    const stage s = {.p = *t->p};
    UNROLLED_VECTORS (k, m) linear_cells(&s, load(z + k), out + k, NULL, variant);
    finish_from_cells(t, z, out, m);
}

KERNEL(direct_gap) { with_starts(t, z, out, m, 0); }

// compare_in_cells is the finish stage of DirectCache. A cell is two lanes: its key, and the answer for a
// query that is not below that key. NaN is below nothing, and so gets the answer of the last cell.
INLINE vint compare_in_cells(const stage *s, vreal z, const int32_t *cells, const lane *carried,
                             int variant) {
    (void)carried, (void)variant;
    vpair cell = gather_pairs(s->cells, 8, cells);
    return decrement_if(below(z, (vreal)cell.left), cell.right);
}

INLINE void cached(const table *t, const real *z, int32_t *out, size_t m, int variant) {
    const stage s = {.p = *t->p, .cells = t->cells};
    pipeline(&s, z, out, m, linear_cells, compare_in_cells, variant | CACHED, 8);
}

KERNEL(direct_cache) { cached(t, z, out, m, 0); }

#if HAS_FMA
KERNEL(direct_cache_fma) { cached(t, z, out, m, FUSED); }
KERNEL(direct_gap_fma) { with_starts(t, z, out, m, FUSED); }
#endif
