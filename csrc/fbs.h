// What Go and the kernels share.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The scalars of a table. Package internal/kernel documents each of them.
typedef struct {
    double low, high, first, last, scale, origin, pivot, floor;
    int32_t base, below, above;
    uint32_t count, depth, top_depth, width, cell_size;
    uint32_t segment_shift, segment_mask, word_shift;
    bool folded, deep, large;
} fbs_params;

// A table for the length of one call. The arrays are Go memory.
typedef struct {
    fbs_params p;
    const void *keys, *cells;
    const uint32_t *guide;
    const int32_t *ranks;
} fbs_table;

// A kernel answers m queries, where m is a whole number of groups and at most block.
typedef struct {
    const char *name;
    void (*search)(const fbs_table *t, const void *z, int32_t *out, size_t m);
    size_t block;
} fbs_kernel;

// A unit holds the kernels of one instruction set and float type, up to one without a name,
// and the driver that runs any of them on a batch of any length.
typedef struct {
    const fbs_kernel *kernels;
    void (*run)(const fbs_kernel *kernel, const fbs_table *t, const void *z, int32_t *out, size_t m);
} fbs_unit;

extern const fbs_unit fbs_sse_f32, fbs_sse_f64, fbs_avx2_f32, fbs_avx2_f64, fbs_avx512_f32, fbs_avx512_f64;

// The arrays are separate arguments because Go may not pass memory that holds Go pointers.
// Typed pointers spare cgo its run-time checks.
static inline void fbs_search(uintptr_t unit, size_t kernel, const fbs_params *p, const char *keys,
                              const uint8_t *cells, const uint32_t *guide, const int32_t *ranks,
                              const char *z, int32_t *out, size_t m) {
    const fbs_unit *u = (const fbs_unit *)unit;
    const fbs_table t = {*p, keys, cells, guide, ranks};
    u->run(u->kernels + kernel, &t, z, out, m);
}

static inline const char *fbs_name(const fbs_unit *u, size_t kernel) { return u->kernels[kernel].name; }
