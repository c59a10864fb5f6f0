// The job of package interp. Its arithmetic is in doubles for both float types, so only the unit for
// doubles compiles it.
// Each operation is rounded as in the Go loop, which is the specification.
#pragma once

// The loops are compiled once for each kind of curve.
typedef struct {
    bool cubic;  // the pieces are cubics, and not lines
    bool single; // the queries and the values are floats, and not doubles
} curve_kind;

enum { MOST_FIELDS = sizeof(struct cubic) / sizeof(double) };

// A vpiece has a piece for each lane. Its fields are those of struct line or of struct cubic.
typedef union {
    vreal fields[MOST_FIELDS];
    struct {
        vreal x, y, slope;
    } line;
    struct {
        vreal x, scale, y, b, c, d, low, high;
    } cubic;
} vpiece;

INLINE unsigned fields(curve_kind f) {
    return (f.cubic ? sizeof(struct cubic) : sizeof(struct line)) / sizeof(double);
}

INLINE vreal load_query(curve_kind f, const void *z, size_t k) {
    return f.single ? load_floats((const float *)z + k) : load((const double *)z + k);
}

// store_value evaluates the pieces at z, and stores the values. If a query other than NaN gets a value that
// is not finite, it stores nothing and fails. Only Go has the careful formula for that.
INLINE bool store_value(curve_kind f, const vpiece *p, vreal z, void *out, size_t k) {
    vreal y;
    if (f.cubic) {
        vreal t = (z - p->cubic.x) * p->cubic.scale;
        y = p->cubic.y + rounded(t * (p->cubic.b + rounded(t * (p->cubic.c + rounded(t * p->cubic.d)))));
        y = minimum(p->cubic.high, maximum(p->cubic.low, y));
    } else {
        y = p->line.y + rounded((z - p->line.x) * p->line.slope);
    }
    vmask finite = at_most((vreal)((vint)y & INT64_MAX), splat(__DBL_MAX__));
    if (__builtin_expect(!all(finite), 0) && any(unless(at_most(z, z), finite))) return false;
    if (f.single)
        store_floats((float *)out + k, y);
    else
        *(vreal *)((double *)out + k) = y;
    return true;
}

// follow_piece evaluates piece i, from query k on, for as long as whole vectors lie in it.
// It returns where it stopped.
INLINE size_t follow_piece(curve_kind f, const fbs_job *job, size_t i, const void *z, size_t k, size_t m) {
    const double *piece = (const double *)job->data + i * fields(f), *next = piece + fields(f);
    const vreal from = splat(i == 0 ? -__builtin_inf() : *piece);
    const vreal to =
        splat((const char *)next == (const char *)job->data + job->data_bytes ? __builtin_inf() : *next);
    void *const out = job->out;
    vpiece p;
    UNROLL
    for (unsigned j = 0; j < fields(f); j++) p.fields[j] = splat(piece[j]);
    for (; k < m; k += LANES) {
        vreal x = load_query(f, z, k);
        if (!all(at_most(from, x) & below(x, to)) || !store_value(f, &p, x, out, k)) break;
    }
    return k;
}

// gather_pieces evaluates n queries from k on, each in the piece after its answer.
// It returns how many it did.
INLINE size_t gather_pieces(curve_kind f, const fbs_job *job, int32_t *at, const void *z, size_t k,
                            size_t n) {
    const double *pieces = job->data;
    void *const out = job->out;
    for (size_t j = 0; j < n; j += DWORDS) *(vdword *)(at + j) = (*(vdword *)(at + j) + 1) * fields(f);
    const size_t size = f.single ? sizeof(float) : sizeof(double);
    for (size_t j = 0; j < n; j += 64 / size) prefetch_ahead(out, (k + j + QUERIES_AHEAD) * size);
    EACH_VECTOR (j, n) {
        vpiece p;
        UNROLL
        for (unsigned field = 0; field < fields(f); field += 2) {
            vpair two = gather_pairs(pieces + field, sizeof(double), at + j);
            p.fields[field] = (vreal)two.left, p.fields[field + 1] = (vreal)two.right;
        }
        if (!store_value(f, &p, load_query(f, z, k + j), out, k + j)) return j;
    }
    return n;
}

enum {
    // After a run this long in one piece, another is likely, so the next search takes only one group.
    LONG_RUN = 2 * GROUP,
    // After a search of so many queries, trying their last piece costs next to nothing.
    LONGEST_SEARCH = 2 * BLOCK,
};

// Sorted and slowly changing queries stay in one piece for a while, and need no search there. So after each
// search, evaluate_as goes on in the piece of the last query for as long as it can. While that gains little,
// it searches ever more queries at a time.
INLINE size_t evaluate_as(curve_kind f, const fbs_index *ix, const fbs_job *job, const void *z, size_t m) {
    _Alignas(64) int32_t answers[LONGEST_SEARCH];
    size_t k = 0;
    for (size_t n = GROUP; m - k >= GROUP;) {
        n = smaller(n, (m - k) / GROUP * GROUP);
        ix->unit->search(ix, (const char *)z + k * (f.single ? sizeof(float) : sizeof(double)), answers, n);
        const size_t last_piece = (size_t)(answers[n - 1] + 1);
        const size_t done = gather_pieces(f, job, answers, z, k, n);
        if (done < n) return k + done;
        const size_t searched = k + n;
        k = follow_piece(f, job, last_piece, z, searched, m - m % LANES);
        n = k - searched >= LONG_RUN ? GROUP : smaller(2 * n, LONGEST_SEARCH);
    }
    return k;
}

// evaluate returns how many queries it did: all but less than a group,
// unless it met one that it leaves to Go.
static size_t evaluate(const fbs_index *ix, const fbs_job *job, const void *z, size_t m) {
    const bool single = ix->unit->lane_bytes == sizeof(float);
    if (job->kind == CUBICS)
        return single ? evaluate_as((curve_kind){true, true}, ix, job, z, m)
                      : evaluate_as((curve_kind){true, false}, ix, job, z, m);
    return single ? evaluate_as((curve_kind){false, true}, ix, job, z, m)
                  : evaluate_as((curve_kind){false, false}, ix, job, z, m);
}
