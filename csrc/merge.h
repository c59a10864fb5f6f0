// Merging sorted keys with queries that are known to ascend. ordered.h checks that they do.
#pragma once

enum {
    // A merge takes up to this many queries, which stay in the first-level cache from their check until then.
    RUN = 1024,
    // So many of them tell how dense the keys are, to within about a factor of two.
    SAMPLED = 128,
    // With more keys for each query, a merge takes longer than bisecting those keys does.
    MOST_KEYS_PER_QUERY = 32,
    // A merge prefetches this many bytes ahead, which is enough for a miss to memory to finish.
    MERGE_AHEAD = 2048,
};

typedef struct {
    struct ends e; // Only count, base and is_unsigned are set.
    const number *keys;
    bool as_floats; // a constant: see MAY_COMPARE_AS_FLOATS
} sorted_keys;

// A stretch is what one merge works on: m queries, and the keys from at up to end. The queries have all
// passed the keys before at. If the keys are sorted, none has passed the one at end.
typedef struct {
    const number *z;
    int32_t *out;
    size_t m, at, end;
} stretch;

// has_passed reports whether there is a key i, and it is <= z.
INLINE bool has_passed(sorted_keys s, size_t i, number z) {
    return i < (size_t)s.e.count && flipped(s.keys[i], sign_flip(s.e)) <= flipped(z, sign_flip(s.e));
}

// Integers that have the bits of positive floats compare as those floats do. That needs no flip of the sign,
// and AVX2 compares floats twice as fast as 64-bit integers. Together that gains 1.1 to 1.25 times on
// timestamps. Other lanes gain too little to repay compiling the merges twice.
#define MAY_COMPARE_AS_FLOATS (INTEGERS && LANE_BYTES == 8 && VECTOR_BYTES == 32)

// passed_lanes sets the lanes whose query has passed its key.
INLINE vint passed_lanes(sorted_keys s, vnumber z, vnumber key) {
    if (s.as_floats) return (vint)((vreal)key <= (vreal)z);
    return (vint)(as_signed(s.e, key) <= as_signed(s.e, z));
}

// add_passed adds one to each count whose query has passed its key.
INLINE vint add_passed(sorted_keys s, vint counts, vnumber z, vnumber key) {
    if (s.as_floats) return counts - passed_lanes(s, z, key);
    return increment_if(passes(s.e, z, key), counts);
}

// passed_dwords returns how many dwords there are in the lanes whose query has passed its key.
INLINE unsigned passed_dwords(sorted_keys s, vnumber z, vnumber key) {
    return (unsigned)__builtin_popcount(dword_signs((vdword)passed_lanes(s, z, key)));
}

// merge_by_branches suits far fewer keys than queries. Most groups then pass no key, and are a fill.
INLINE void merge_by_branches(sorted_keys s, stretch r) {
    for (size_t k = 0; k < r.m; k += GROUP) {
        prefetch_stream(r.z + k, r.out + k, GROUP);
        UNROLL
        for (size_t j = k; j < k + GROUP; j += DWORDS)
            *(vdword *)(r.out + j) = (vdword){0} + (uint32_t)(r.at + s.e.base);
        for (; r.at < r.end && has_passed(s, r.at, r.z[k + GROUP - 1]); r.at++) {
            UNROLL
            for (size_t j = k; j < k + GROUP; j += LANES)
                store_index(r.out + j,
                            add_passed(s, load_index(r.out + j), load(r.z + j), splat(s.keys[r.at])));
        }
    }
}

// merge_by_windows has no branch to mispredict. Each step compares the next few queries with a window of the
// next few keys, every one with every other, and stores all the counts. Those are final for the queries below
// the window's last key, so it moves past these. It also moves past the keys that its last query has passed.
// One of the two moves is always whole.
INLINE void merge_by_windows(sorted_keys s, stretch r, unsigned queries, unsigned width) {
    size_t k = 0;
    while (k + queries <= r.m && r.at + width <= r.end) {
        const number *window = s.keys + r.at, *z = r.z + k;
        unsigned passed = 0, unsettled = 0;
        UNROLL
        for (unsigned i = 0; i < width; i += LANES)
            passed += passed_dwords(s, splat(z[queries - 1]), load(window + i));
        UNROLL
        for (unsigned j = 0; j < queries; j += LANES) {
            const vnumber x = load(z + j);
            vint counts = splat_int((lane)r.at + (lane)s.e.base);
            unsettled += passed_dwords(s, x, splat(window[width - 1]));
            UNROLL
            for (unsigned i = 0; i < width; i++) counts = add_passed(s, counts, x, splat(window[i]));
            store_index(r.out + k + j, counts);
        }
        prefetch_stream(z, r.out + k, queries);
        UNROLL
        for (unsigned i = 0; i < width; i += LINE_KEYS) prefetch_ahead(window + i, MERGE_AHEAD);
        r.at += passed / (LANE_BYTES / 4), k += queries - unsettled / (LANE_BYTES / 4);
    }
    for (; k < r.m; k++) { // Too few queries or keys are left for a step.
        while (r.at < r.end && has_passed(s, r.at, r.z[k])) r.at++;
        r.out[k] = (int32_t)r.at + s.e.base;
    }
}

// cut_short shortens a stretch to the groups that pass at most that many more keys. So a merge stops
// before a jump.
INLINE stretch cut_short(sorted_keys s, stretch r, size_t keys) {
    if (has_passed(s, r.at + keys, r.z[r.m - 1])) {
        size_t k = 0;
        for (size_t step = RUN / 2; step >= GROUP; step /= 2)
            k += step * !has_passed(s, r.at + keys, r.z[smaller(k + step, r.m) - 1]);
        r.m = smaller(k, r.m);
    }
    r.end =
        smaller(r.at + keys + GROUP, (size_t)s.e.count); // The last window may reach beyond what is passed.
    return r;
}

#define AT_LEAST_A_VECTOR(n) ((n) > LANES ? (n) : LANES)

// How many keys there are, compared with the queries. Each density has its own merge.
typedef enum { RARE, FEW, AS_MANY, MANY } density;

// density_of goes by the keys that the first few queries pass. The merges cross over at about 1/32, 1/2 and 2
// keys for each query. The first group must also pass a quarter of its share of those, or else the sample
// merely has a jump in it.
INLINE density density_of(sorted_keys s, size_t at, const number *z, size_t m) {
    const size_t n = smaller(m, SAMPLED);
    if (!has_passed(s, at + n / 32, z[n - 1])) return RARE;
    if (!has_passed(s, at + n / 2, z[n - 1]) || !has_passed(s, at + GROUP / 8, z[GROUP - 1])) return FEW;
    if (!has_passed(s, at + 2 * n, z[n - 1]) || !has_passed(s, at + GROUP / 2, z[GROUP - 1])) return AS_MANY;
    return MANY;
}

// merge_as runs the merge for a density. A step of the windows moves furthest if its queries and its keys
// span about the same range.
INLINE void merge_as(sorted_keys s, stretch r, density d) {
    switch (d) {
    case RARE: merge_by_branches(s, r); break;
    case FEW: merge_by_windows(s, r, GROUP, AT_LEAST_A_VECTOR(4)); break;
    case AS_MANY: merge_by_windows(s, r, AT_LEAST_A_VECTOR(8), AT_LEAST_A_VECTOR(8)); break;
    case MANY: merge_by_windows(s, r, AT_LEAST_A_VECTOR(4), GROUP);
    }
}

// reads_as_float reports whether an integer has the bits of a finite float that is not negative.
INLINE bool reads_as_float(number x) { return (lane)x < ((vint)((vreal){0} + (real)__builtin_inf()))[0]; }

// merge answers as many groups of m ascending queries as it can, given that they have all passed the first at
// keys. It returns how many queries that is.
NOINLINE size_t merge(const sorted_keys *sorted, size_t at, const number *z, int32_t *restrict out,
                      size_t m) {
    const sorted_keys s = {sorted->e, sorted->keys, false};
    const density d = density_of(s, at, z, m);
    if (d == MANY && has_passed(s, at + MOST_KEYS_PER_QUERY * GROUP, z[GROUP - 1])) return 0;
    const size_t most_keys[] = {
        [RARE] = m / 8, [FEW] = m, [AS_MANY] = 4 * m, [MANY] = MOST_KEYS_PER_QUERY * m}; // a few times the
                                                                                         // usual
    const stretch r = cut_short(s, (stretch){z, out, m, at, 0}, most_keys[d]);
    if (MAY_COMPARE_AS_FLOATS && reads_as_float(z[0]) && reads_as_float(z[m - 1]) &&
        (at == r.end || (reads_as_float(s.keys[at]) && reads_as_float(s.keys[r.end - 1]))))
        merge_as((sorted_keys){{.count = s.e.count, .base = s.e.base}, s.keys, true}, r, d);
    else
        merge_as(s, r, d);
    return r.m;
}
