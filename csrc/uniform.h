// Equally spaced keys. Package internal/uniform explains why both passes are exact.
#pragma once

enum {
    TESTED_TOGETHER = 64, // queries that share one test for doubt: enough to hide it, and few to do again
    LONGEST_SKIP = 1024,  // where doubt goes on, the first pass is tried again after at most this many
};

// by_position answers by the whole part of each query's position, and reports whether any was too near a key.
INLINE bool by_position(struct uniform u, real scale, const real *z, int32_t *out, size_t m) {
    const lane fraction = ((lane)1 << u.fraction_bits) - 1;
    vint nearest = splat_int(fraction);
    UNROLLED_VECTORS(k, m) {
        vreal x = clamp(load(z + k), splat(u.floor), splat(u.ceiling));
        vint position = (vint)multiply_add(x, splat(scale), splat(u.bias));
        nearest = least_dwords(nearest, position & fraction);
        store_index(out + k, shift_right_all(position, u.fraction_bits) + (lane)u.offset);
    }
    return any(
        at_most((vreal)nearest, (vreal)splat_int(u.doubt))); // small integers compare as their floats do
}

// Adding this rounds a position to a whole number, which the low bits of the sum then hold.
#define ROUNDER splat(REAL_BYTES == 4 ? 0x1p23 : 0x1p52)

INLINE vreal nearest_key(struct ends e, struct linear line, vreal z) {
    return multiply_add(clamp_to_keys(e, z) - splat(line.origin), splat(line.scale), ROUNDER);
}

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

// by_key answers by comparing each query with the key nearest to its position.
KERNEL(by_key) {
    const struct ends e = t->p->ends;
    const struct linear line = t->p->linear;
    const real *keys = t->keys;
    switch (t->p->uniform.source) {
    case COMPUTED: by_computed_key(t, z, out, m, false); break;
    case COMPUTED_RAISED: by_computed_key(t, z, out, m, true); break;
    default:
        EACH_VECTOR (k, m) store_index(out + k, (vint)nearest_key(e, line, load(z + k)) - (vint)ROUNDER);
        EACH_VECTOR (k, m) {
            vreal x = load(z + k);
            vmask passed = at_most(gather_keys(keys, out + k), x);
            store_index(out + k, with_above(e, x, increment_if(passed, load_index(out + k) + (lane)e.base)));
        }
    }
}

// Where one test after another fails, the second pass takes ever more queries by itself.
KERNEL(uniform) {
    const struct uniform u = t->p->uniform;
    const real scale = t->p->linear.scale;
    for (size_t n, skip = u.doubt ? TESTED_TOGETHER : LONGEST_SKIP; m > 0; z += n, out += n, m -= n) {
        if (u.doubt && !by_position(u, scale, z, out, n = least(m, TESTED_TOGETHER))) {
            skip = TESTED_TOGETHER;
            continue;
        }
        by_key(t, z, out, n = least(m, skip));
        skip = least(4 * skip, LONGEST_SKIP);
    }
}
