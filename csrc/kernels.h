// Every algorithm and job, for the instruction set and the type of key that the including file has chosen.
#pragma once

#include "gather.h"
#include "driver.h"
#include "count.h"

#include "binary.h"
#include "register.h"
#include "tree.h"
#include "fingerprint.h"
#include "sweep.h"
#include "ordered.h"
#if !INTEGERS
#include "kary.h"
#include "pipeline.h"
#include "window.h"
#include "direct.h"
#include "binade.h"
#include "uniform.h"
#endif

// Go finds a kernel by the name of its Algorithm.
static const struct kernel {
    const char *name;
    void (*search)(const table *t, const number *z, int32_t *out, size_t m);
    size_t most; // the most queries that one call may take
} kernels[] = {
    {"Offset", offset, BLOCK},
    {"Eytzinger", eytzinger, BLOCK},
    {"Register", in_registers, STREAM},
    {"Tree", tree, BLOCK},
    {"Fingerprint", fingerprint, PRINT_BLOCK},
#if !INTEGERS
    {"ClassicMod", classic_mod, BLOCK},
    {"LeadBit", lead_bit, BLOCK},
    {"LeadBitNoPad", lead_bit_no_pad, BLOCK},
    {"Ternary", ternary, BLOCK},
#if HAS_PENTARY
    {"Pentary", pentary, BLOCK},
#endif
#if HAS_NONARY
    {"Nonary", nonary, BLOCK},
#endif
    {"Direct", direct_gap, BLOCK},
    {"DirectCache", direct_cache, STREAM},
    {"DirectGap2", direct_gap, BLOCK},
    {"DirectGap", direct_gap, BLOCK},
#if HAS_FMA
    {"DirectFMA", direct_gap_fma, BLOCK},
    {"DirectCacheFMA", direct_cache_fma, STREAM},
    {"DirectGap2FMA", direct_gap_fma, BLOCK},
#endif
    {"DirectWindow", direct_gap, BLOCK},
    {"Binade", binade, STREAM},
    {"BinadeWindow", binade_window, BLOCK},
    {"Uniform", uniform, STREAM},
#endif
    {NULL, NULL, 0},
};

static const char *name(size_t kernel) { return kernels[kernel].name; }

// search_table answers whole groups of queries. For a table of distinct keys, it also applies the ranks.
NOINLINE void search_table(const fbs_index *ix, const number *z, int32_t *out, size_t m) {
    const struct kernel *kernel = &kernels[ix->kernel];
    const table t = {ix->params, ix->keys, ix->cells, ix->sections};
    for (size_t n; m > 0; z += n, out += n, m -= n) {
        kernel->search(&t, z, out, n = smaller(m, kernel->most));
        if (ix->ranks) translate(ix->ranks, sizeof *ix->ranks, out, n);
    }
}

// search pads the tail of a batch, so that a kernel only ever sees whole groups.
NOINLINE void search(const fbs_index *ix, const void *queries, int32_t *out, size_t m) {
    const number *z = queries;
    const size_t tail = m % GROUP, whole = m - tail;
    if (ix->sorted && whole >= BLOCK) // A curve searches a few queries at a time, which no sweep repays.
        search_ordered(ix, z, out, whole);
    else
        search_table(ix, z, out, whole);
    if (tail > 0) {
        _Alignas(64) number group[GROUP];
        _Alignas(64) int32_t answers[GROUP];
        for (size_t k = 0; k < GROUP; k++) group[k] = z[whole + (k < tail ? k : 0)];
        search_table(ix, group, answers, GROUP);
        __builtin_memcpy(out + whole, answers, tail * sizeof *out);
    }
}

// search_in_place takes a batch whose answers replace its queries. Kernels work in out while they still read
// the queries, so each block is answered into a buffer.
NOINLINE void search_in_place(const fbs_index *ix, const number *z, int32_t *out, size_t m) {
    enum { BUFFERED = 2048 }; // So many repay a kernel's set-up, and still stay cached.
    _Alignas(64) int32_t answers[BUFFERED];
    for (size_t n; m > 0; z += n, out += n, m -= n) {
        search(ix, z, answers, n = smaller(m, BUFFERED));
        __builtin_memcpy(out, answers, n * sizeof *out);
    }
}

#if !INTEGERS
#if LANE_BYTES == 8
#include "curve.h"
#endif
#include "jobs.h"
#endif

static size_t run(const fbs_index *ix, const fbs_job *job, const void *z, size_t m) {
#if !INTEGERS
    if (job->kind != SEARCH) return run_job(ix, job, z, m);
#endif
    if ((uintptr_t)z - (uintptr_t)job->out < job->out_bytes) // Go has refused every other overlap.
        search_in_place(ix, z, job->out, m);
    else
        search(ix, z, job->out, m);
    return m;
}

const fbs_unit FBS_UNIT(VECTOR_BYTES, LANE_BYTES, INTEGERS) = {VECTOR_BYTES, LANE_BYTES, INTEGERS,
                                                               name,         search,     run};

TARGET_END
