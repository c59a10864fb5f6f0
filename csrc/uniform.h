// Equally spaced keys. Package internal/uniform explains why both passes are exact.
#pragma once

enum {
    // So many queries share one test for doubt. That hides the test, and leaves few to do again if it fails.
    TESTED_TOGETHER = 64,
    // After each failed test in a row, the second pass takes this many times more queries.
    // So data that always lies on the keys wastes only three first passes in a call.
    SKIP_GROWTH = 8,
};

// whole_part answers by the whole part of each query's position, and keeps the least fraction in nearest.
INLINE vint whole_part(struct uniform u, real scale, vreal z, vint *nearest) {
    vint position = (vint)multiply_add(clamp(z, splat(u.low), splat(u.high)), splat(scale), splat(u.bias));
    *nearest = min_dwords(*nearest, position & (((lane)1 << u.fraction_bits) - 1));
    return shift_right_all(position, u.fraction_bits) + (lane)u.offset;
}

// Fractions are compared as the floats with the same bits, which every instruction set can do. Small integers
// keep their order that way.
#define NO_DOUBT splat_int(1u << 30)
INLINE bool in_doubt(struct uniform u, vint nearest) {
    return any(at_most((vreal)nearest, (vreal)splat_int(u.doubt)));
}

// by_position is the first pass. It fails if any query was too near a key.
INLINE bool by_position(struct uniform u, real scale, const real *z, int32_t *out, size_t m) {
    vint nearest = NO_DOUBT;
    UNROLLED_VECTORS (k, m) {
        store_index(out + k, whole_part(u, scale, load(z + k), &nearest));
        if (j == 0) prefetch_stream(z + k, out + k, UNROLLED);
    }
    return !in_doubt(u, nearest);
}

// bytes_by_position is by_position for answers that fit a byte. It returns how many it stored before it met a
// doubt. The pass is so quick that narrowing its answers in another pass would be a large part of the time.
NOINLINE size_t bytes_by_position(const struct params *p, const real *z, uint8_t *restrict out, size_t m) {
    const struct uniform u = p->uniform;
    const real scale = p->linear.scale;
    size_t k = 0;
    for (; u.doubt && m - k >= VECTOR_BYTES; k += VECTOR_BYTES) {
        vint nearest = NO_DOUBT, dwords[4];
        UNROLL
        for (int v = 0; v < 4; v++) {
            dwords[v] = whole_part(u, scale, load(z + k + v * DWORDS), &nearest);
#if LANE_BYTES == 8
            dwords[v] =
                low_dwords(dwords[v], whole_part(u, scale, load(z + k + v * DWORDS + LANES), &nearest));
#endif
        }
        if (in_doubt(u, nearest)) break;
        store_bytes(out + k, dwords);
    }
    return k;
}

// Adding this rounds a position to a whole number, which the low bits of the sum then hold.
#define ROUNDER splat(LANE_BYTES == 4 ? 0x1p23 : 0x1p52)

// nearest_key returns ROUNDER plus the number of the key that is nearest to z.
INLINE vreal nearest_key(struct ends e, struct linear line, vreal z) {
    return multiply_add(clamp_to_keys(e, z) - splat(line.origin), splat(line.scale), ROUNDER);
}

// by_computed_key is the second pass for keys that a formula gives. It loads nothing.
INLINE void by_computed_key(const table *t, const real *z, int32_t *out, size_t m, bool raised) {
    const struct ends e = t->p->ends;
    const struct linear line = t->p->linear;
    const vreal start = splat(t->p->uniform.start), step = splat(t->p->uniform.step);
    EACH_VECTOR (k, m) {
        vreal x = load(z + k), i = nearest_key(e, line, x), edge = start + rounded((i - ROUNDER) * step);
        vint before = (vint)i + ((lane)e.base - (vint)ROUNDER);
        store_index(out + k,
                    with_above(e, x, increment_if(raised ? below(edge, x) : at_most(edge, x), before)));
    }
}

// number_key and compare_key are the two stages of the second pass for keys in memory. They carry the answer
// for a query that is not below its key.
INLINE void number_key(const stage *s, vreal z, int32_t *numbers, lane *passed, int variant) {
    (void)variant;
    vint i = (vint)nearest_key(s->p.ends, s->p.linear, z);
    if (LANE_BYTES == 4) i -= (vint)ROUNDER; // A double's low dword is the number already.
    store_index(numbers, i);
    *(vint *)passed = i + (lane)(s->p.ends.base + 1);
}

INLINE vint compare_key(const stage *s, vreal z, const int32_t *numbers, const lane *passed, int variant) {
    (void)variant;
    return decrement_if(below(z, gather_keys(s->cells, numbers)), *(const vint *)passed);
}

// by_key is the second pass. It compares each query with the key nearest to its position.
KERNEL(by_key) {
    const stage s = {.p = *t->p, .cells = t->keys};
    switch (s.p.uniform.source) {
    case COMPUTED: by_computed_key(t, z, out, m, false); break;
    case COMPUTED_RAISED: by_computed_key(t, z, out, m, true); break;
    default: pipeline(&s, z, out, m, number_key, compare_key, 0, LANE_BYTES);
    }
}

// uniform tries the first pass, and falls back on the second. Where that happens again and again, as it does
// for data that lies on the keys, it skips the first pass for ever more queries.
KERNEL(uniform) {
    const struct uniform u = t->p->uniform;
    const real scale = t->p->linear.scale;
    for (size_t n, skip = u.doubt ? TESTED_TOGETHER : STREAM; m > 0; z += n, out += n, m -= n) {
        if (u.doubt && by_position(u, scale, z, out, n = smaller(m, TESTED_TOGETHER))) {
            skip = TESTED_TOGETHER;
            continue;
        }
        by_key(t, z, out, n = smaller(m, skip));
        skip = smaller(SKIP_GROWTH * skip, STREAM);
    }
}
