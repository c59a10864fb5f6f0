// The jobs of packages hist and quantize.
// Each searches a block of queries into a buffer that stays cached, and then uses those answers up.
#pragma once

enum {
    // So many queries repay a search's set-up, and still stay cached together with their answers.
    JOB_BLOCK = 2048,

    // Values that crowd a few bins would wait on each other's stores. So a long batch counts into several
    // sets of counters in turn, if those are small enough to stay cached.
    SETS = 4,
    // A set holds 1,024 bins and their ends. Its size is no multiple of 4 KiB, where addresses alias.
    SET_SLOTS = 1040,
    // The counters of a set are sure to hold this many queries.
    SET_BATCH = 1 << 30,
    // With fewer queries for each slot, clearing and summing the sets costs more than they save.
    QUERIES_PER_SLOT = 8,
};

// encode stores each answer as a byte.
static void encode(const fbs_index *ix, uint8_t *codes, const real *z, size_t m) {
    _Alignas(64) int32_t answers[JOB_BLOCK];
    const bool is_uniform = kernels[ix->kernel].search == uniform;
    for (size_t n, k; m > 0; z += n, codes += n, m -= n) {
        if (is_uniform && (n = bytes_by_position(ix->params, z, codes, m)) > 0) continue;
        search(ix, z, answers, n = smaller(m, JOB_BLOCK));
        for (k = 0; k + VECTOR_BYTES <= n; k += VECTOR_BYTES)
            store_bytes(codes + k, (const vint *)(answers + k));
        for (; k < n; k++) codes[k] = (uint8_t)answers[k];
    }
}

// A slot is an answer plus one. The last slot is for NaN, which a search does not tell from large values.
INLINE size_t slot(int32_t answer) { return (size_t)((ptrdiff_t)answer + 1); }

// move_nans gives each NaN the answer of the last slot.
NOINLINE void move_nans(const real *z, int32_t *restrict answers, size_t m, size_t slots) {
    size_t k = 0;
    for (; k + LANES <= m; k += LANES) {
        vreal x = load(z + k);
        store_index(answers + k, choose(at_most(x, x), load_index(answers + k), splat_int((lane)slots - 2)));
    }
    for (; k < m; k++)
        if (z[k] != z[k]) answers[k] = (int32_t)slots - 2;
}

NOINLINE size_t count_nans(const real *z, size_t m) {
    size_t k = 0, nans = m - m % LANES;
    vint numbers = {0};
    for (; k + LANES <= m; k += LANES) numbers = increment_if(at_most(load(z + k), load(z + k)), numbers);
    for (int j = 0; j < LANES; j++) nans -= numbers[j];
    for (; k < m; k++) nans += z[k] != z[k];
    return nans;
}

// count_in_sets is count for whole groups of queries and few slots.
static void count_in_sets(const fbs_index *ix, const fbs_job *job, const real *z, size_t m) {
    _Alignas(64) int32_t answers[JOB_BLOCK];
    uint32_t sets[SETS][SET_SLOTS];
    uint64_t *counts = job->out;
    const size_t slots = job->out_bytes / sizeof *counts, nan_slot = slot(job->nan_answer);
    size_t nans = 0, with_nans = 0;
    for (int s = 0; s < SETS; s++) __builtin_memset(sets[s], 0, slots * sizeof **sets);
    for (size_t n; m > 0; z += n, m -= n) {
        search(ix, z, answers, n = smaller(m, JOB_BLOCK));
        for (size_t k = 0; k < n; k += GROUP) {
            UNROLL
            for (int j = 0; j < GROUP; j++) sets[j % SETS][slot(answers[k + j])]++;
        }
        const size_t before = with_nans; // Only a block that added to NaN's answer can hold a NaN.
        with_nans = 0;
        for (int s = 0; s < SETS; s++) with_nans += sets[s][nan_slot];
        if (with_nans != before) nans += count_nans(z, n);
    }
    for (size_t i = 0; i < slots; i++)
        for (int s = 0; s < SETS; s++) counts[i] += sets[s][i];
    counts[nan_slot] -= nans, counts[slots - 1] += nans;
}

// count adds one to the slot of each query. NaNs are first counted with the largest values, and then moved.
static void count(const fbs_index *ix, const fbs_job *job, const real *z, size_t m) {
    _Alignas(64) int32_t answers[JOB_BLOCK];
    uint64_t *counts = job->out;
    const size_t slots = job->out_bytes / sizeof *counts, nan_slot = slot(job->nan_answer);
    for (size_t n; slots <= SET_SLOTS && m >= QUERIES_PER_SLOT * slots; z += n, m -= n)
        count_in_sets(ix, job, z, n = smaller(m - m % GROUP, SET_BATCH));
    for (size_t n, k; m > 0; z += n, m -= n) {
        const uint64_t before = counts[nan_slot];
        search(ix, z, answers, n = smaller(m, JOB_BLOCK));
        for (k = 0; k + 4 <= n; k += 4) {
            UNROLL
            for (int j = 0; j < 4; j++) counts[slot(answers[k + j])]++;
        }
        for (; k < n; k++) counts[slot(answers[k])]++;
        const size_t nans = counts[nan_slot] == before ? 0 : count_nans(z, n);
        counts[nan_slot] -= nans, counts[slots - 1] += nans;
    }
}

// weigh adds in the order of the batch, so that the sums are those of the Go loop to the bit.
static void weigh(const fbs_index *ix, const fbs_job *job, const real *z, size_t m) {
    _Alignas(64) int32_t answers[JOB_BLOCK];
    double *sums = job->out;
    const double *weights = job->data;
    for (size_t n, k; m > 0; z += n, weights += n, m -= n) {
        search(ix, z, answers, n = smaller(m, JOB_BLOCK));
        move_nans(z, answers, n, job->out_bytes / sizeof *sums);
        for (k = 0; k + 4 <= n; k += 4) {
            prefetch_ahead(weights + k, QUERIES_AHEAD * sizeof *weights);
            UNROLL
            for (int j = 0; j < 4; j++) sums[slot(answers[k + j])] += weights[k + j];
        }
        for (; k < n; k++) sums[slot(answers[k])] += weights[k];
    }
}

// join_axis adds an axis to each point's position in a grid. It takes whole groups, and at most a block.
// It looks for NaNs only if some query got the answer that NaN gets.
static size_t join_axis(const fbs_index *ix, const fbs_job *job, const real *z, size_t m) {
    _Alignas(64) int32_t answers[JOB_BLOCK];
    const uint32_t slots = job->slots, nan_answer = (uint32_t)job->nan_answer;
    uint32_t *joined = job->out;
    vdword distance = (vdword){0} + UINT32_MAX;
    search(ix, z, answers, m);
    for (size_t k = 0; k < m; k += DWORDS) {
        const vdword i = *(vdword *)(answers + k);
        *(vdword *)(joined + k) = *(vdword *)(joined + k) * slots + i + 1;
        distance = (vdword)min_dwords((vint)distance, (vint)(i - nan_answer));
    }
    if (dword_signs((vdword)(distance == 0)) && count_nans(z, m) > 0)
        for (size_t k = 0; k < m; k++) joined[k] += z[k] != z[k] ? slots - 2 - nan_answer : 0;
    return m;
}

static size_t run_job(const fbs_index *ix, const fbs_job *job, const void *z, size_t m) {
    switch (job->kind) {
    case ENCODE: encode(ix, job->out, z, m); return m;
    case COUNT: count(ix, job, z, m); return m;
    case JOIN: return join_axis(ix, job, z, smaller(m - m % GROUP, JOB_BLOCK));
    case WEIGH: weigh(ix, job, z, m); return m;
    }
#if LANE_BYTES == 8
    return evaluate(ix, job, z, m);
#else
    return FBS_UNIT(VECTOR_BYTES, 8, 0).run(ix, job, z, m); // Curves work in doubles: see curve.h.
#endif
}
