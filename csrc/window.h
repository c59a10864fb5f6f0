// The end of the searches whose cells hold starts. Go's search.Windows explains them.
#pragma once

// compare_from_starts counts the keys <= z in the window of each query. Each load takes two keys.
// The keys must include the first edge, as they do for the paper's methods.
KERNEL(compare_from_starts) {
    const struct ends e = t->p->ends;
    const uint32_t width = t->p->shape.width;
    const real *keys = t->keys;
    EACH_VECTOR (k, m) {
        vreal x = load(z + k);
        vint i = load_index(out + k) + (lane)e.base;
        if (width % 2) i = increment_if(at_most(gather_keys(keys, out + k), x), i);
        for (uint32_t j = width % 2; j < width; j += 2) {
            vpair two = gather_pairs(keys + j, LANE_BYTES, out + k);
            i = increment_if(at_most((vreal)two.left, x), increment_if(at_most((vreal)two.right, x), i));
        }
        store_index(out + k, with_above(e, x, i));
    }
}

// finish_from_cells turns the cells in out into answers. It first replaces each cell j with the paper's K[j],
// which is the first key to compare. A window of 32 or 64 bytes is then compared with its query at once.
KERNEL(finish_from_cells) {
    switch (t->p->shape.start_bytes) {
    case 1: translate(t->cells, 1, out, m); break;
    case 2: translate(t->cells, 2, out, m); break;
    default: translate(t->cells, 4, out, m);
    }
    switch (t->p->shape.width) {
    case 32 / LANE_BYTES: add_windows(t->keys, 0, 32, z, out, m); break;
    case 64 / LANE_BYTES: add_windows(t->keys, 0, 64, z, out, m); break;
    default: compare_from_starts(t, z, out, m); return;
    }
    counts_to_answers(t, z, out, m);
}
