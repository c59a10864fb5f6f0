// Cells of fingerprints, or prints for short. Package internal/fingerprint explains the cells, and why they
// are exact. Floats and integers differ only in their ordinals.
//
// A block of queries goes through these passes, each a short loop whose cache misses overlap:
//
//   map_to_prints    finds each query's cell and fingerprint
//   count_in_cells   compares that with the cell's fingerprints, which settles most queries
//   mark_doubts      finds the others, which tie with a key or lie in a crowded cell
//   confirm_ties     if there are many, settles those that lie on a key, by reading that key
//   resolve          settles the rest with a binary search
#pragma once

enum {
    CELL_PRINTS = 14, // So many fill a cell of 32 bytes, with its end.
    PRINT_BITS = 15,  // The difference of two fingerprints then fits an int16_t.
    // So many queries go through the passes together. Each pass that reads memory starts by waiting for one
    // whole miss, which a long block makes up for.
    PRINT_BLOCK = 1024,
    // A prefetch runs this many queries ahead, which is more misses than any CPU has in flight.
    PREFETCHED = 64,
    // If more than one query in this many is in doubt, it pays to run confirm_ties on all of them.
    MANY_DOUBTS = 8,
};

#define CROWDED 0x80000000u

typedef struct {
    uint16_t prints[CELL_PRINTS]; // descending
    int32_t end;                  // the keys in this and earlier cells, plus CROWDED if it is
} print_cell;

// This is what the passes hand on, for each query of a block.
typedef struct {
    int32_t cells[PRINT_BLOCK + PREFETCHED];  // where its cell is, in steps of 8 bytes
    int32_t prints[PRINT_BLOCK];              // its fingerprint, in both halves
    int32_t ties[PRINT_BLOCK];                // how many of the cell's fingerprints equal that
    uint16_t doubts[PRINT_BLOCK / GROUP + 3]; // a bit that says it is in doubt; padded to 64 bits
} print_block;

// order is Go's number.Order.
INLINE vint order(struct ends e, vnumber z) {
    if (INTEGERS) return (vint)as_signed(e, z);
    const vint magnitude = (vint)z & ~SIGN_BIT;
    return add_if(has_sign((vint)z), magnitude, -2 * magnitude);
}

// segment_of is Go's segmentAt.
INLINE vint segment_of(struct segments cut, vint u) {
    const vint from = splat_int((lane)cut.from);
    vint x = clamp_signed(u, from, splat_int((lane)cut.to)) - from;
    if (cut.geometric) {
        // Not every instruction set converts 64-bit integers. So x goes into the mantissa of a float whose
        // last place is 1, and subtracting that float again leaves x as a float.
        const vreal whole = (vreal){0} + (real)((lane)1 << MANTISSA_BITS), one = (vreal){0} + 1;
        x = (vint)((vreal)(x >> (8 * LANE_BYTES - MANTISSA_BITS) | (vint)whole) - (whole - one)) - (vint)one;
    }
    return shift_right_all(x, cut.shift);
}

// store_position stores the cell and the fingerprint of each ordinal. It takes the four fields of each
// query's segment: low and high as range, and scale and shiftAndCell as line.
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
    const vint print = (vint)((vdword)fraction >> (32 - PRINT_BITS) | 1); // A query's is odd.
    store_index(b->cells + k, (whole + line.right) * (sizeof(print_cell) / 8));
    store_index(b->prints + k, print | print << 16);
}

NOINLINE void map_to_prints(const table *t, const number *z, print_block *restrict b, size_t m) {
    const struct ends e = t->p->ends;
    const struct segments cut = t->p->segments;
    const lane *segments = (const lane *)t->sections;
    if (t->p->shape.segment_count == 1) {
        const vpair range = {splat_int(segments[0]), splat_int(segments[1])};
        const vpair line = {splat_int(segments[2]), splat_int(segments[3])};
        EACH_VECTOR (k, m) store_position(order(e, load(z + k)), range, line, true, b, k);
        return;
    }
    // The ties are not needed yet, so their array holds where each segment is. A segment has four lanes, and
    // positions count in steps of 8 bytes.
    EACH_VECTOR (k, m) store_index(b->ties + k, segment_of(cut, order(e, load(z + k))) * (LANE_BYTES / 2));
    EACH_VECTOR (k, m)
        store_position(order(e, load(z + k)), gather_pairs(segments, 8, b->ties + k),
                       gather_pairs(segments + 2, 8, b->ties + k), false, b, k);
}

// count_vector stores the counts and the ties of as many queries as a vector has dwords. A count is the
// cell's end, less its fingerprints above the query's. Each quad of a vector takes four queries in turn.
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
NOINLINE void count_in_cells(const void *cells, const number *z, print_block *restrict b,
                             int32_t *restrict counts, size_t m) {
    __builtin_memset(b->cells + m, 0, PREFETCHED * sizeof *b->cells);
    for (size_t k = 0; k < smaller(m, PREFETCHED); k++) __builtin_prefetch(item(cells, 8, b->cells[k]));
    for (size_t k = 0; k < m; k += DWORDS) {
        UNROLL
        for (int j = 0; j < DWORDS; j++) {
            __builtin_prefetch(item(cells, 8, b->cells[k + PREFETCHED + j]));
            if (j % 8 == 0) prefetch_ahead(z + k + j, PRINT_BLOCK * LANE_BYTES);
        }
        count_vector(cells, b, counts, k);
    }
}

// mark_doubts marks the queries that have a tie or a crowded cell, and returns how many do.
NOINLINE size_t mark_doubts(print_block *restrict b, const int32_t *counts, size_t m) {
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

// confirm_ties reads the last key that each tied query was counted as passing. If the query really has passed
// that key, as a query on a key has, its count is right. Queries without a tie read the first key, which
// stays cached.
NOINLINE void confirm_ties(const table *t, const number *z, print_block *restrict b, const int32_t *counts,
                           size_t m) {
    const struct ends e = t->p->ends;
    const number *keys = t->keys;
    _Alignas(64) int32_t last[PRINT_BLOCK + PREFETCHED];
    for (size_t k = 0; k < m; k += DWORDS) {
        // A crowded cell's count has its sign bit set, so the check of the range turns it into 0.
        const vdword i = *(const vdword *)(counts + k) - 1;
        *(vdword *)(last + k) = i & (vdword)(*(vdword *)(b->ties + k) != 0) & (vdword)(i < (uint32_t)e.count);
    }
    __builtin_memset(last + m, 0, PREFETCHED * sizeof *last);
    for (size_t k = 0; k < smaller(m, PREFETCHED); k++) __builtin_prefetch(item(keys, LANE_BYTES, last[k]));
    EACH_VECTOR (k, m) {
        UNROLL
        for (int j = 0; j < LANES; j++) __builtin_prefetch(item(keys, LANE_BYTES, last[k + PREFETCHED + j]));
        const vmask settled = unless(passes(e, load(z + k), gather_keys(keys, last + k)),
                                     has_bit(load_index(counts + k), CROWDED));
        store_index(b->ties + k, choose(settled, splat_int(0), load_index(b->ties + k)));
    }
}

// A doubt_list has the queries whose count is still in doubt. Item j is query k[j] of the block, and its
// count lies in [from[j], from[j] + n[j]].
typedef struct {
    number queries[PRINT_BLOCK]; // with the top bit flipped if they are unsigned
    int32_t k[PRINT_BLOCK], from[PRINT_BLOCK], n[PRINT_BLOCK];
} doubt_list;

// list_doubts lists each marked query with the range that Go's countRange gives. It returns their number.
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
            if (to < 0) { // The cell is crowded, so each of its fingerprints stands for step keys.
                const print_cell *cell = item(t->cells, 8, b->cells[k]);
                const uint32_t start = cell[-1].end & ~CROWDED, end = cell->end & ~CROWDED,
                               step = (end - start) / (CELL_PRINTS + 1) + 1;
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
NOINLINE void resolve(const table *t, const number *z, const print_block *b, int32_t *restrict counts,
                      size_t m) {
    const number *keys = t->keys;
    const lane flip = sign_flip(t->p->ends);
    const int32_t last_window = t->p->ends.count - LINE_KEYS, window = last_window < 0 ? 0 : LINE_KEYS;
    _Alignas(64) doubt_list d;
    int32_t wide[PRINT_BLOCK]; // the items whose range is still wider than a window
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
        add_windows(keys, flip, LINE_BYTES, d.queries, d.from, j);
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
    counts_to_answers(t, z, out, m);
}
