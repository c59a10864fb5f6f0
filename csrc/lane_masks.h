// The operations of simd.h that SSE, AVX2 and NEON share. None of them has mask registers, so a mask is an
// ordinary vector.
#pragma once

typedef vint vmask; // Each lane is all ones or all zeros.

// x86 compares integers only by >. The compiler can cancel this negation against another, and not that of <=.
INLINE vmask at_most(vnumber a, vnumber b) { return INTEGERS ? ~(vmask)(a > b) : (vmask)(a <= b); }
INLINE vmask below(vreal a, vreal b) { return (vmask)(a < b); }
INLINE vmask has_sign(vint i) { return (vmask)((vsigned)i < 0); }
INLINE vmask unless(vmask m, vmask n) { return m & ~n; }
INLINE vint add_if(vmask m, vint i, vint j) { return i + (j & m); }
INLINE vint increment_if(vmask m, vint i) { return i - m; }
INLINE vint decrement_if(vmask m, vint i) { return i + m; }
INLINE vint flip_if(vmask m, vint i) { return i ^ m; }
