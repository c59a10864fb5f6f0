// What Go and the kernels share.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "float_mode.h"

typedef struct fbs_unit fbs_unit;
struct order; // in params.h

// An index, for the length of one call. Package internal/kernel documents its parts, which are Go memory.
typedef struct {
    const fbs_unit *unit;
    size_t kernel;
    const void *params, *keys, *cells;
    const uint32_t *sections;
    const int32_t *ranks;
    const void *sorted; // the sorted keys, or NULL if the order of the queries is to be ignored
    struct order *order;
} fbs_index;

// A job, for the length of one call. Package internal/kernel documents this too.
typedef struct {
    uint32_t kind;
    int32_t nan_answer;
    uint32_t slots;
    void *out;
    const void *data;
    size_t out_bytes, data_bytes;
} fbs_job;

// A unit is what one .c file compiles to: every kernel for one instruction set and one type of key.
// Its functions take a batch of any length m. A job may stop early, so run returns how many queries it did.
struct fbs_unit {
    size_t vector_bytes, lane_bytes;
    bool integers;
    const char *(*name)(size_t kernel);                                         // NULL past the last
    void (*search)(const fbs_index *ix, const void *z, int32_t *out, size_t m); // for the curves of float32
    size_t (*run)(const fbs_index *ix, const fbs_job *job, const void *z, size_t m);
};

// A unit is named for the bytes of its vectors and of its lanes, and for whether its keys are integers.
#define FBS_NAME(vector_bytes, lane_bytes, integers) fbs_unit_##vector_bytes##_##lane_bytes##_##integers
#define FBS_UNIT(...) FBS_NAME(__VA_ARGS__) // This step expands arguments that are macros.

#define FBS_TYPES(X, vector) X(vector, 4, 0) X(vector, 8, 0) X(vector, 4, 1) X(vector, 8, 1)
#ifdef __aarch64__
#define FBS_UNITS(X) FBS_TYPES(X, 16)
#else
#define FBS_UNITS(X) FBS_TYPES(X, 16) FBS_TYPES(X, 32) FBS_TYPES(X, 64)
#endif
#define FBS_DECLARE(...) extern const fbs_unit FBS_UNIT(__VA_ARGS__);
#define FBS_ADDRESS(...) &FBS_UNIT(__VA_ARGS__),
FBS_UNITS(FBS_DECLARE)

// fbs_unit_at returns each unit in turn, and then NULL.
static inline const fbs_unit *fbs_unit_at(size_t i) {
    static const fbs_unit *const units[] = {FBS_UNITS(FBS_ADDRESS) NULL};
    return units[i];
}

static inline const char *fbs_name(const fbs_unit *unit, size_t kernel) { return unit->name(kernel); }

// This is the one call from Go. The arrays are separate arguments because Go may not pass memory that
// holds Go pointers. Typed pointers spare cgo its run-time checks.
static inline size_t fbs_run(uintptr_t unit, size_t kernel, const char *params, const char *keys,
                             const char *cells, const uint32_t *sections, const int32_t *ranks,
                             const char *sorted, char *order, const char *z, size_t m, uint32_t kind,
                             int32_t nan_answer, uint32_t slots, char *out, const char *data,
                             size_t out_bytes, size_t data_bytes) {
    const fbs_index ix = {(const fbs_unit *)unit, kernel, params, keys, cells, sections, ranks, sorted,
                          (struct order *)order};
    // Setting the mode stalls the pipeline, so the usual caller pays only for reading it.
    const float_mode callers = get_float_mode();
    const bool unusual = (callers | STATUS_BITS) != (IEEE_MODE | STATUS_BITS);
    if (unusual) set_float_mode(IEEE_MODE);
    m = ix.unit->run(&ix, &(fbs_job){kind, nan_answer, slots, out, data, out_bytes, data_bytes}, z, m);
    if (unusual) set_float_mode(callers);
    return m;
}
