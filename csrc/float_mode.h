// The floating-point mode of the calling thread. Other C code in the process may have switched subnormals
// off, as loading a library built with -ffast-math does. Kernels run in the default mode, and then put the
// caller's back.
#pragma once

#include <stdint.h>

#ifdef __aarch64__
typedef uint64_t float_mode; // FPCR
enum { IEEE_MODE = 0, STATUS_BITS = 0 };

static inline float_mode get_float_mode(void) {
    float_mode mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
static inline void set_float_mode(float_mode mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}
#else
#include <xmmintrin.h>

typedef uint32_t float_mode; // MXCSR
enum { IEEE_MODE = 0x1f80, STATUS_BITS = 0x3f };

static inline float_mode get_float_mode(void) { return _mm_getcsr(); }
static inline void set_float_mode(float_mode mode) { _mm_setcsr(mode); }
#endif
