// The windowed finish: compare a query with all the keys that its cell can hold, and count.
#pragma once

// count_windows returns how many keys are <= each of four queries. That of z[k] has 32 or 64 bytes of them,
// from keys + at[k] * stride on.
INLINE quad count_windows(const real *keys, unsigned bytes, const int32_t *at, unsigned stride,
                          const real *z) {
    row sums[4];
    UNROLL
    for (int k = 0; k < 4; k++) {
        const real *window = keys + (size_t)(uint32_t)at[k] * stride;
        sums[k] = compare_row(window, z[k]);
        UNROLL
        for (unsigned done = sizeof(row); done < bytes; done += sizeof(row))
            sums[k] += compare_row(window + done / REAL_BYTES, z[k]);
    }
    return count_rows(sums);
}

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
