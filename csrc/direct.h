// The paper's Direct family: a linear map sends a query to a cell, and the cell names the keys to compare.
#pragma once

#define HAS_FMA (VECTOR_BYTES >= 32)
enum { PLAIN, FUSED };

// linear_aim stores the cells. The clamp keeps them inside the table, since the map never decreases.
INLINE vint linear_aim(const fbs_table *t, vreal z, int32_t *cells, int form) {
    vreal x = clamp(t, z), y = (x - splat(t->p.origin)) * splat(t->p.scale);
#if HAS_FMA
    if (form == FUSED) y = multiply_subtract(x, splat(t->p.scale), splat(t->p.origin));
#endif
    (void)form;
    store_truncated(cells, y);
    return splat_int(0);
}

// cells_to_starts replaces each cell j with the paper's K[j]: the first key to compare.
static void cells_to_starts(const fbs_table *t, int32_t *cells, size_t m) {
    switch (t->p.cell_size) {
    case 1: translate(t->cells, 1, cells, m); break;
    case 2: translate(t->cells, 2, cells, m); break;
    default: translate(t->cells, 4, cells, m);
    }
}

INLINE void linear_starts(const fbs_table *t, const real *z, int32_t *starts, size_t m, int form) {
    EACH_VECTOR (k, m) linear_aim(t, load(z + k), starts + k, form);
    cells_to_starts(t, starts, m);
}

// direct_gap_q searches a table with at most q keys a cell.
INLINE void direct_gap_q(const fbs_table *t, const real *z, int32_t *out, size_t m, int form, uint32_t q) {
    const real *keys = t->keys;
    linear_starts(t, z, out, m, form);
    EACH_VECTOR (k, m) {
        vreal x = load(z + k);
        vint i = load_index(out + k) + (lane)t->p.base;
        if (q % 2) i = increment_if(at_most(gather_keys(keys, out + k), x), i);
        for (uint32_t j = q % 2; j < q; j += 2) {
            vpair two = gather_pairs(keys + j, 1, out + k);
            i = increment_if(at_most((vreal)two.left, x), increment_if(at_most((vreal)two.right, x), i));
        }
        store_index(out + k, with_above(t, x, i));
    }
}

// A cached cell holds its key and the answer for queries below that key.
INLINE vint cache_fetch(const fbs_table *t, vreal z, const int32_t *cells, vint unused) {
    (void)unused;
    vpair cell = gather_pairs(t->cells, 2, cells);
    return with_above(t, z, increment_if(at_most((vreal)cell.left, z), cell.right));
}

KERNEL(direct) { direct_gap_q(t, queries, out, m, PLAIN, 1); }
KERNEL(direct_gap2) { direct_gap_q(t, queries, out, m, PLAIN, 2); }
KERNEL(direct_gap) { direct_gap_q(t, queries, out, m, PLAIN, t->p.width); }
KERNEL(direct_cache) { pipeline(t, queries, out, m, linear_aim, PLAIN, cache_fetch, 2 * REAL_BYTES); }
#if HAS_FMA
KERNEL(direct_fma) { direct_gap_q(t, queries, out, m, FUSED, 1); }
KERNEL(direct_gap2_fma) { direct_gap_q(t, queries, out, m, FUSED, 2); }
KERNEL(direct_cache_fma) { pipeline(t, queries, out, m, linear_aim, FUSED, cache_fetch, 2 * REAL_BYTES); }
#endif
