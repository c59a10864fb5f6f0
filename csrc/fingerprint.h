// Cells of fingerprints. Package internal/fingerprint explains the map, the cells and why they are exact.
// Floats and integers differ only in their ordinals.
#pragma once

enum {
    SLOTS = 14,
    PRINT_BITS = 15,
    // Queries that go through the passes together. Each pass that reads memory starts with a wait of one
    // miss.
    PRINT_BLOCK = 1024,
    PREFETCHED = 64, // queries between a prefetch and its use: more than any CPU has misses in flight
    MANY_DOUBTS = 8, // from one query in so many, it pays to read a key for every query
};

#define CROWDED 0x80000000u

typedef struct {
    uint16_t prints[SLOTS]; // descending
    int32_t end;            // with the sign bit set if the cell is crowded
} print_cell;

// What the passes hand on, for each query of a block.
typedef struct {
    int32_t cells[PRINT_BLOCK + PREFETCHED];  // in steps of 8 bytes, which an address scales for free
    int32_t prints[PRINT_BLOCK];              // in both halves of each
    int32_t ties[PRINT_BLOCK];                // how many of the cell's fingerprints equal it
    uint16_t doubts[PRINT_BLOCK / GROUP + 3]; // a bit for each, and room to end on 64 bits
} print_block;

// order is Go's number.Order.
INLINE vint order(struct ends e, vnumber z) {
    if (INTEGERS) return (vint)as_signed(e, z);
    const vint size = (vint)z & ~SIGN_BIT;
    return add_if(has_sign((vint)z), size, -2 * size);
}

INLINE vint segment_of(struct segments cut, vint u) {
    const vint from = splat_int((lane)cut.from);
    vint x = clamp_signed(u, from, splat_int((lane)cut.to)) - from;
    if (cut.geometric) { // the mantissa of a float from which on all are whole numbers takes x as it is
        const vreal whole = (vreal){0} + (real)((lane)1 << MANTISSA_BITS), one = (vreal){0} + 1;
        x = (vint)((vreal)(x >> (8 * LANE_BYTES - MANTISSA_BITS) | (vint)whole) - (whole - one)) - (vint)one;
    }
    return shift_right_all(x, cut.shift);
}

// store_position takes the four lanes of each query's segment: low and high, and scale and first.
INLINE void store_position(vint u, vpair range, vpair line, bool one_segment, print_block *b, size_t k) {
    vint x = clamp_signed(u, range.left, range.right) - range.left;
#if LANE_BYTES == 8
    x = one_segment ? shift_right_all(x, (unsigned)(line.right[0] >> 32)) : shift_right(x, line.right >> 32);
    const vint fraction = (vint)multiply_dwords(x, line.left), whole = fraction >> 32;
#else
    (void)one_segment;
    const vqword even = multiply_dwords(x, line.left);
    const vqword odd = multiply_dwords((vint)((vqword)x >> 32), (vint)((vqword)line.left >> 32));
    const vint fraction = (vint)((even & UINT32_MAX) | odd << 32),
               whole = (vint)(even >> 32 | odd >> 32 << 32);
#endif
    const vint print = (vint)((vdword)fraction >> (32 - PRINT_BITS) | 1);
    store_index(b->cells + k, (whole + line.right) * (sizeof(print_cell) / 8));
    store_index(b->prints + k, print | print << 16);
}

SHARED void map_to_prints(const table *t, const number *z, print_block *restrict b, size_t m) {
    const struct ends e = t->p->ends;
    const struct segments cut = t->p->segments;
    const lane *segments = (const lane *)t->sections;
    if (t->p->shape.width == 1) {
        const vpair range = {splat_int(segments[0]), splat_int(segments[1])};
        const vpair line = {splat_int(segments[2]), splat_int(segments[3])};
        EACH_VECTOR (k, m) store_position(order(e, load(z + k)), range, line, true, b, k);
        return;
    }
    EACH_VECTOR (k, m) store_index(b->ties + k, segment_of(cut, order(e, load(z + k))) * (LANE_BYTES / 2));
    EACH_VECTOR (k, m)
        store_position(order(e, load(z + k)), gather_pairs(segments, 8, b->ties + k),
                       gather_pairs(segments + 2, 8, b->ties + k), false, b, k);
}

// count_vector stores end - above, and the ties, for a vector of dwords. Each 128 bits take their four
// queries in turn.
INLINE void count_vector(const void *cells, print_block *b, int32_t *counts, size_t k) {
    vint low[4], high[4];
    UNROLL
    for (int j = 0; j < 4; j++) {
        quad halves[2][QUADS];
        UNROLL
        for (int q = 0; q < QUADS; q++) {
            const quad *cell = item(cells, 8, b->cells[k + 4 * q + j]);
            halves[0][q] = cell[0], halves[1][q] = cell[1];
        }
        low[j] = join(halves[0]), high[j] = join(halves[1]);
    }
    const vdword tally = tally_prints(low, high, *(const vdword *)(b->prints + k));
    *(vdword *)(counts + k) = last_dwords(high) - (tally & 15), *(vdword *)(b->ties + k) = tally >> 4;
}

// While count_in_cells waits for the cells, it also fetches the next block's queries.
SHARED void count_in_cells(const void *cells, const number *z, print_block *restrict b,
                           int32_t *restrict counts, size_t m) {
    __builtin_memset(b->cells + m, 0, PREFETCHED * sizeof *b->cells);
    for (size_t k = 0; k < least(m, PREFETCHED); k++) __builtin_prefetch(item(cells, 8, b->cells[k]));
    for (size_t k = 0; k < m; k += DWORDS) {
        UNROLL
        for (int j = 0; j < DWORDS; j++) {
            __builtin_prefetch(item(cells, 8, b->cells[k + PREFETCHED + j]));
            if (j % 8 == 0)
                __builtin_prefetch((const void *)((uintptr_t)(z + k + j) + PRINT_BLOCK * LANE_BYTES));
        }
        count_vector(cells, b, counts, k);
    }
}

// mark_doubts marks the queries that have a tie or a crowded cell, and returns how many do.
SHARED size_t mark_doubts(print_block *restrict b, const int32_t *counts, size_t m) {
    size_t total = 0;
    for (size_t k = 0; k < m; k += GROUP) {
        unsigned marks = 0;
        UNROLL
        for (int j = 0; j < GROUP; j += DWORDS)
            marks |= dword_signs(-*(vdword *)(b->ties + k + j) | *(const vdword *)(counts + k + j)) << j;
        b->doubts[k / GROUP] = (uint16_t)marks, total += (size_t)__builtin_popcount(marks);
    }
    __builtin_memset(b->doubts + m / GROUP, 0, 3 * sizeof *b->doubts);
    return total;
}

// confirm_ties reads the last key that each tied query was taken to pass. If it does, as a query on a key
// does, that settles it. Other queries read the first key, which stays cached.
SHARED void confirm_ties(const table *t, const number *z, print_block *restrict b, const int32_t *counts,
                         size_t m) {
    const struct ends e = t->p->ends;
    const number *keys = t->keys;
    _Alignas(64) int32_t last[PRINT_BLOCK + PREFETCHED];
    for (size_t k = 0; k < m; k += DWORDS) {
        const vdword i = *(const vdword *)(counts + k) - 1; // not a position if the cell is crowded
        *(vdword *)(last + k) = i & (vdword)(*(vdword *)(b->ties + k) != 0) & (vdword)(i < (uint32_t)e.count);
    }
    __builtin_memset(last + m, 0, PREFETCHED * sizeof *last);
    for (size_t k = 0; k < least(m, PREFETCHED); k++) __builtin_prefetch(item(keys, LANE_BYTES, last[k]));
    EACH_VECTOR (k, m) {
        UNROLL
        for (int j = 0; j < LANES; j++) __builtin_prefetch(item(keys, LANE_BYTES, last[k + PREFETCHED + j]));
        const vmask settled = unless(passes(e, load(z + k), gather_keys(keys, last + k)),
                                     has_bit(load_index(counts + k), CROWDED));
        store_index(b->ties + k, choose(settled, splat_int(0), load_index(b->ties + k)));
    }
}

// The queries whose count is still in doubt. That of queries[j], which is number k[j], lies in [from[j],
// from[j] + n[j]].
typedef struct {
    number queries[PRINT_BLOCK]; // in signed order
    int32_t k[PRINT_BLOCK], from[PRINT_BLOCK], n[PRINT_BLOCK];
} doubt_list;

// list_doubts is Go's doubt for each marked query. It returns how many there are.
INLINE size_t list_doubts(const table *t, const number *z, const print_block *b, const int32_t *counts,
                          size_t m, doubt_list *d) {
    const lane flip = sign_flip(t->p->ends);
    size_t j = 0;
    for (size_t turn = 0; turn < m; turn += 64) {
        uint64_t marks;
        for (__builtin_memcpy(&marks, b->doubts + turn / GROUP, sizeof marks); marks;
             marks &= marks - 1, j++) {
            const size_t k = turn + (size_t)__builtin_ctzll(marks);
            int32_t to = counts[k], from = to - b->ties[k];
            if (to < 0) {
                const print_cell *cell = item(t->cells, 8, b->cells[k]);
                const uint32_t start = cell[-1].end & ~CROWDED, end = cell->end & ~CROWDED,
                               step = (end - start) / (SLOTS + 1) + 1;
                to = (int32_t)(end - (uint32_t)(cell->end - to) * step);
                from = to - (b->ties[k] + 1) * (int32_t)step + 1;
                from = from > (int32_t)start ? from : (int32_t)start;
            }
            d->queries[j] = flipped(z[k], flip), d->k[j] = (int32_t)k, d->from[j] = from, d->n[j] = to - from;
            __builtin_prefetch(t->keys + (from + to) / 2);
        }
    }
    return j;
}

// resolve bisects the keys in doubt until a window holds them, and counts in that.
// All queries go down a level together, so that their misses overlap.
SHARED void resolve(const table *t, const number *z, const print_block *b, int32_t *restrict counts,
                    size_t m) {
    const number *keys = t->keys;
    const lane flip = sign_flip(t->p->ends);
    const int32_t last_window = t->p->ends.count - NODE_KEYS, window = last_window < 0 ? 0 : NODE_KEYS;
    _Alignas(64) doubt_list d;
    int32_t wide[PRINT_BLOCK];
    size_t doubts = list_doubts(t, z, b, counts, m, &d), left = 0;
    for (size_t j = 0; j < doubts; j++) wide[left] = (int32_t)j, left += d.n[j] > window;
    for (size_t todo = left; todo > 0; todo = left) {
        left = 0;
        for (size_t i = 0; i < todo; i++) {
            const int32_t j = wide[i], half = d.n[j] >> 1;
            d.from[j] += (d.n[j] - half) & -(flipped(keys[d.from[j] + half], flip) <= d.queries[j]);
            __builtin_prefetch(keys + d.from[j] + (half >> 1));
            d.n[j] = half, wide[left] = j, left += half > window;
        }
    }
    if (window) {
        size_t j = 0;
        for (; j < doubts; j++) d.from[j] = d.from[j] < last_window ? d.from[j] : last_window;
        for (; j % 4; j++) d.from[j] = 0, d.queries[j] = 0;
        add_windows(keys, flip, NODE_BYTES, d.queries, d.from, j);
    }
    for (size_t j = 0; j < doubts; j++) counts[d.k[j]] = d.from[j];
}

KERNEL(fingerprint) {
    _Alignas(64) print_block b;
    map_to_prints(t, z, &b, m);
    count_in_cells(t->cells, z, &b, out, m);
    if (mark_doubts(&b, out, m) > m / MANY_DOUBTS) {
        confirm_ties(t, z, &b, out, m);
        mark_doubts(&b, out, m);
    }
    resolve(t, z, &b, out, m);
    settle(t, z, out, m);
}
