// The searches whose cells hold several keys. They compare a query with all of those at once, and count.
// Package internal/window explains them.
#pragma once

KERNEL(finish_windows) {
    if (t->p->shape.width * LANE_BYTES == 32)
        add_windows(t->keys, 0, 32, z, out, m);
    else
        add_windows(t->keys, 0, 64, z, out, m);
    counts_to_answers(t, z, out, m);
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
