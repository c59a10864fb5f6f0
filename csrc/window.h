// The windowed finish: compare a query with all the keys that its cell can hold, and count.
#pragma once

// Windows are compared in rows of at most 256 bits. The counts of four queries are then summed
// together, which costs less than a mask move and a popcount for each.
#if VECTOR_BYTES == 16
typedef __m128i row;
#define ROW(intrinsic) _mm_##intrinsic
INLINE row compare_row(const real *keys, real z) { return (row)at_most(load(keys), splat(z)); }
INLINE __m128i add_halves(row r) { return r; }
#else
typedef __m256i row;
#define ROW(intrinsic) _mm256_##intrinsic
INLINE row compare_row(const real *keys, real z) {
    return (row)REAL(_mm256_cmp)(REAL(_mm256_set1)(z), REAL(_mm256_loadu)(keys), _CMP_GE_OQ);
}
INLINE __m128i add_halves(row r) {
    return _mm_add_epi8(_mm256_castsi256_si128(r), _mm256_extracti128_si256(r, 1));
}
#endif

// tally returns dwords whose sum is minus the number of dwords in the keys <= z of a window.
INLINE row tally(const real *window, unsigned bytes, real z) {
    row sum = compare_row(window, z);
    UNROLL
    for (unsigned at = sizeof sum; at < bytes; at += sizeof sum)
        sum = ROW(add_epi32)(sum, compare_row(window + at / REAL_BYTES, z));
    return sum;
}

// count_windows returns, for four queries, how many keys are <= z[k] in the window at keys + at[k].
INLINE __m128i count_windows(const real *keys, unsigned bytes, const int32_t *at, unsigned stride,
                             const real *z) {
    row sums[4];
    UNROLL
    for (int k = 0; k < 4; k++) sums[k] = tally(keys + (size_t)(uint32_t)at[k] * stride, bytes, z[k]);
    __m128i packed =
        add_halves(ROW(packs_epi16)(ROW(packs_epi32)(sums[0], sums[1]), ROW(packs_epi32)(sums[2], sums[3])));
    // A double sets two dwords, of which one counts.
    __m128i pairs = _mm_maddubs_epi16(_mm_set1_epi16(REAL_BYTES == 4 ? 0x0101 : 0x0001), packed);
    return _mm_madd_epi16(pairs, _mm_set1_epi16(-1));
}

INLINE void add_windows(const real *keys, unsigned bytes, const real *z, int32_t *starts, size_t m) {
    for (size_t k = 0; k < m; k += 4) {
        __m128i_u *four = (__m128i_u *)(starts + k);
        *four = _mm_add_epi32(*four, count_windows(keys, bytes, starts + k, 1, z + k));
    }
}

static void finish_windows(const fbs_table *restrict t, const real *z, int32_t *restrict starts, size_t m) {
    if (t->p.width * REAL_BYTES == 32)
        add_windows(t->keys, 32, z, starts, m);
    else
        add_windows(t->keys, 64, z, starts, m);
    settle(t, z, starts, m);
}

KERNEL(direct_window) {
    linear_starts(t, queries, out, m, PLAIN);
    finish_windows(t, queries, out, m);
}

INLINE void cell_pass(const fbs_table *t, const real *z, int32_t *cells, size_t m, int variant) {
    EACH_VECTOR (k, m) binade_aim(t, load(z + k), cells + k, variant);
}

KERNEL(binade_window) {
    _Alignas(64) lane ordinals[BLOCK];
    if (guide_in_registers(t))
        with_variant(t, queries, out, m, cell_pass);
    else
        walk_guide(t, queries, out, ordinals, m);
    cells_to_starts(t, out, m);
    finish_windows(t, queries, out, m);
}
