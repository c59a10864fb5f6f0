// The windowed finish: compare a query with all the keys that its cell can hold, and count.
#pragma once

INLINE void add_windows(const real *keys, unsigned bytes, const real *z, int32_t *starts, size_t m) {
    for (size_t k = 0; k < m; k += 4)
        *(quad *)(starts + k) += count_windows(keys, bytes, starts + k, 1, z + k);
}

KERNEL(finish_windows) {
    if (t->p->shape.width * REAL_BYTES == 32)
        add_windows(t->keys, 32, z, out, m);
    else
        add_windows(t->keys, 64, z, out, m);
    settle(t, z, out, m);
}

KERNEL(direct_window) {
    linear_starts(t, z, out, m);
    finish_windows(t, z, out, m);
}

KERNEL(binade_window) {
    _Alignas(64) lane ordinals[BLOCK];
    map_binades(t, z, out, ordinals, m);
    cells_to_starts(t, out, m);
    finish_windows(t, z, out, m);
}
