// Counting the keys <= z in a window or a node.
#pragma once

typedef number row_of_keys __attribute__((vector_size(sizeof(row)), aligned(1), may_alias));

// compare_row sets the lanes of the floats that are <= z. For integers it sets the lanes that are > z
// instead, since x86 has only that compare.
INLINE row compare_row(const number *keys, lane flip, number z) {
    const row_of_keys x = *(const row_of_keys *)keys, query = z - (row_of_keys){0};
#if INTEGERS
    return (row)((x ^ (number)flip) > query);
#else
    (void)flip;
    return (row)(x <= query);
#endif
}

// count_windows counts the keys <= z[k] for four queries. The window of z[k] has 32 or 64 bytes of keys, and
// starts at keys + at[k] * stride. Unsigned queries must have their top bit flipped already.
INLINE quad count_windows(const number *keys, lane flip, unsigned bytes, const int32_t *at, unsigned stride,
                          const number *z) {
    row sums[4];
    UNROLL
    for (int k = 0; k < 4; k++) {
        const number *window = keys + (size_t)(uint32_t)at[k] * stride;
        sums[k] = compare_row(window, flip, z[k]);
        UNROLL
        for (unsigned done = sizeof(row); done < bytes; done += sizeof(row))
            sums[k] += compare_row(window + done / LANE_BYTES, flip, z[k]);
    }
    if (INTEGERS) return bytes / LANE_BYTES - count_rows(sums);
    return count_rows(sums);
}

// add_windows adds to each start the count in the window from there on.
INLINE void add_windows(const number *keys, lane flip, unsigned bytes, const number *z, int32_t *starts,
                        size_t m) {
    for (size_t k = 0; k < m; k += 4)
        *(quad *)(starts + k) += count_windows(keys, flip, bytes, starts + k, 1, z + k);
}
