package number

import (
	"math"
	"unsafe"
)

// This file has what only floats need: the parts of their encoding, fused operations, and subnormals that are switched off.

// Float is float32, float64 or a type defined from one.
type Float interface{ ~float32 | ~float64 }

// MantissaBits returns the stored bits of a T's mantissa.
func MantissaBits[T Any]() int {
	if Size[T]() == 4 {
		return 23
	}
	return 52
}

// SignBit returns the bits of -0.
func SignBit[T Float]() uint64 { return 1 << (8*unsafe.Sizeof(T(0)) - 1) }

// Signed returns the bits of x at the top of an int64, so that the float's sign is the integer's.
// The result grows with x from +0 up. It is negative for -0 and all below.
func Signed[T Float](x T) int64 {
	if unsafe.Sizeof(x) == 4 {
		return int64(*(*uint32)(unsafe.Pointer(&x))) << 32
	}
	return *(*int64)(unsafe.Pointer(&x))
}

// Rounded returns x, and costs no instruction. Go may fuse a product with the next sum, even across an inlined
// call, but not across this. So it stands wherever a caller's arithmetic could fuse with that of this module.
func Rounded[T Float](x T) T { return T(x) } //nolint:unconvert // an explicit conversion rounds

// NaN returns a quiet NaN with the sign bit clear.
func NaN[T Float]() T { return Padding[T]() }

// MinNormal returns the smallest positive T that is not subnormal.
func MinNormal[T Any]() T { return FromBits[T](1 << MantissaBits[T]()) }

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite[T Float](x T) bool { return x-x >= 0 } //nolint:gocritic,staticcheck // Inf-Inf is NaN

// Quotient is a / b for a b that may be zero. Dividing by that would panic in a thread where C code has unmasked the exception.
func Quotient[T Float](a, b T) T {
	if b == 0 {
		return a * T(math.Copysign(math.Inf(1), float64(b)))
	}
	return a / b
}

// tiny is a variable so that the compiler leaves the sum in Flushing to the CPU.
var tiny = math.SmallestNonzeroFloat64

// Flushing reports whether this thread treats subnormals as zero. Go never asks for that, but C code in the
// same process can: x86's FTZ and DAZ flags, or arm64's FZ.
func Flushing() bool { return Bits(tiny+tiny) == 0 }

// FlushProof reports whether the cell floor((z - origin) * scale) is the same with subnormals on and off.
// A subnormal is lost in any sum with a float whose exponent is a mantissa and a few bits larger. So only smaller
// floats can change, and it is enough that all of those lie in cell 0.
func FlushProof[T Float](scale T) bool {
	return scale*FromBits[T](uint64(MantissaBits[T]()+4)<<MantissaBits[T]()) < 1
}
