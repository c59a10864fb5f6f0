// The search of queries that mostly ascend. It reads the sorted keys themselves, so it serves any table, and
// none. Package internal/ordered does this job in Go, by another method.
//
// It takes nothing on trust. run_of checks the order of the queries, merge.h answers the groups that pass,
// and search_between those that lie near. Both start from the answer to the query before, so no state lasts.
// The index's usual kernel answers the rest.
#pragma once

// ascends reports whether no query of a group is NaN or below the one before it. It reads z[-1].
INLINE bool ascends(struct ends e, const number *z) {
    vmask in_order = passes(e, load(z), load(z - 1));
    UNROLL
    for (size_t k = LANES; k < GROUP; k += LANES) in_order &= passes(e, load(z + k), load(z + k - 1));
    return all(in_order);
}

// run_of returns how many of m queries, in whole groups from the first on, all ascend or all do not.
INLINE size_t run_of(bool ascending, struct ends e, const number *z, size_t m) {
    size_t k = 0;
    for (; k < m && ascends(e, z + k) == ascending; k += GROUP) {
        // The merge before has fetched these queries, but they may have left the first-level cache since.
        UNROLL
        for (size_t j = 0; j < GROUP; j += LINE_KEYS) prefetch_ahead(z + k + j, MERGE_AHEAD);
    }
    return k;
}

// count_near returns the count of z. It doubles its step from the count at, either way, and then bisects.
NOINLINE size_t count_near(const sorted_keys *s, size_t at, number z) {
    size_t low = at, high = at; // The count lies in [low, high], once these loops are done.
    for (size_t step = 1; low > 0 && !has_passed(*s, low - 1, z); step *= 2)
        high = low - 1, low -= smaller(step, low);
    for (size_t step = 1; has_passed(*s, high, z); step *= 2)
        low = high + 1, high = smaller(high + step, (size_t)s->e.count);
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (has_passed(*s, middle, z))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// find_bounds finds the least and the greatest of m queries. It fails if one is NaN.
INLINE bool find_bounds(struct ends e, const number *z, size_t m, number *least, number *greatest) {
    vnumber low = as_signed(e, load(z)), high = low;
    vmask numbers = at_most(low, low);
    EACH_VECTOR (k, m) {
        const vnumber x = as_signed(e, load(z + k));
        low = (vnumber)choose(at_most(low, x), (vint)low, (vint)x);
        high = (vnumber)choose(at_most(x, high), (vint)high, (vint)x);
        numbers &= at_most(x, x);
    }
    number a = low[0], b = high[0];
    for (int j = 1; j < LANES; j++) a = low[j] < a ? low[j] : a, b = high[j] > b ? high[j] : b;
    *least = flipped(a, sign_flip(e)), *greatest = flipped(b, sign_flip(e));
    return all(numbers);
}

// search_between answers up to a block of queries in any order, if all their counts lie within reach of at.
// It bisects only the keys between the least query and the greatest.
NOINLINE bool search_between(const table *t, const sorted_keys *s, size_t at, size_t reach, const number *z,
                             int32_t *restrict out, size_t m) {
    number least, greatest;
    if (!find_bounds(s->e, z, m, &least, &greatest) || has_passed(*s, at + reach, greatest) ||
        (at > reach && !has_passed(*s, at - reach, least)))
        return false;
    const size_t low = count_near(s, at, least), last = count_near(s, low, greatest);
    for (size_t k = 0; k < m; k += DWORDS) *(vdword *)(out + k) = (vdword){0};
    for (size_t size = last > low ? last - low + 1 : 1; size > 1; size -= size / 2)
        advance(t, s->keys + low + size / 2 - 1, out, (uint32_t)size / 2, z, out, m);
    for (size_t k = 0; k < m; k += DWORDS) *(vdword *)(out + k) += (uint32_t)low + s->e.base;
    return true;
}

NOINLINE void search_table(const fbs_index *ix, const number *z, int32_t *out, size_t m);

// search_ordered answers whole groups of queries. It leaves to search_table the first group, and those that
// lie far apart. A real table beats a bisection of more than a few levels. Without one, search_table is
// a binary search of all the keys, and any shorter bisection pays.
NOINLINE void search_ordered(const fbs_index *ix, bool has_table, const number *z, int32_t *out, size_t m) {
    enum { REACH_WITH_TABLE = 16, REACH_PER_QUERY = 256 };
    const table t = {.p = ix->params};
    const sorted_keys s = {
        {.count = ix->sorted.count, .base = ix->sorted.base, .is_unsigned = t.p->ends.is_unsigned},
        ix->sorted.keys,
        false};
    search_table(ix, z, out, smaller(m, GROUP));
    for (size_t k = GROUP; k < m;) {
        const size_t ascending = run_of(true, s.e, z + k, smaller(m - k, RUN));
        const size_t end = k + (ascending ? ascending : run_of(false, s.e, z + k, smaller(m - k, BLOCK)));
        // What a merge leaves is mostly one group, with a jump or the last keys. If it goes on, the queries
        // lie far apart.
        for (size_t n, unmerged = ascending ? GROUP : BLOCK; k < end; k += n) {
            const size_t at = (size_t)(out[k - 1] - s.e.base);
            if (ascending && (n = merge(&s, at, z + k, out + k, end - k)) > 0) continue;
            n = smaller(end - k, unmerged), unmerged = smaller(4 * unmerged, BLOCK);
            const size_t reach = has_table ? REACH_WITH_TABLE : REACH_PER_QUERY * n;
            if (!search_between(&t, &s, at, reach, z + k, out + k, n)) search_table(ix, z + k, out + k, n);
        }
    }
}
