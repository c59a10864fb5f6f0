// Package floats gives generic code the few bit-level operations on floats that it needs.
//
// They work on the bits, so they stay right in a thread that has subnormals switched off: see [Flushing].
package floats

import (
	"math"
	"unsafe"
)

// Float is float32, float64 or a type defined from one.
type Float interface{ ~float32 | ~float64 }

// Size returns the bytes in a T.
func Size[T Float]() int { return int(unsafe.Sizeof(T(0))) }

// MantissaBits returns the stored bits of a T's mantissa.
func MantissaBits[T Float]() int {
	if Size[T]() == 4 {
		return 23
	}
	return 52
}

// SignBit returns the bits of -0.
func SignBit[T Float]() uint64 { return 1 << (8*unsafe.Sizeof(T(0)) - 1) }

// Bits returns the IEEE 754 encoding of x.
func Bits[T Float](x T) uint64 {
	if unsafe.Sizeof(x) == 4 {
		return uint64(*(*uint32)(unsafe.Pointer(&x)))
	}
	return *(*uint64)(unsafe.Pointer(&x))
}

// BitsAt is Bits(*p), loaded straight into an integer register.
func BitsAt[T Float](p *T) uint64 {
	if unsafe.Sizeof(*p) == 4 {
		return uint64(*(*uint32)(unsafe.Pointer(p)))
	}
	return *(*uint64)(unsafe.Pointer(p))
}

// Signed is Bits, moved to the top of a signed integer. It grows with x from +0 up, and is negative for the other sign.
func Signed[T Float](x T) int64 {
	if unsafe.Sizeof(x) == 4 {
		return int64(*(*uint32)(unsafe.Pointer(&x))) << 32
	}
	return *(*int64)(unsafe.Pointer(&x))
}

// FromBits is the inverse of Bits.
func FromBits[T Float](b uint64) T {
	if low := uint32(b); unsafe.Sizeof(T(0)) == 4 {
		return *(*T)(unsafe.Pointer(&low))
	}
	return *(*T)(unsafe.Pointer(&b))
}

// Order returns how many floats x is from zero, so it compares as x does. NaNs lie beyond the infinities.
func Order[T Float](x T) int64 {
	negative := Signed(x) >> 63
	return int64(Bits(x)&^SignBit[T]()) ^ negative - negative
}

// Rounded returns x, and costs no instruction. Go may fuse a product with the next sum, even across an inlined
// call, but not across this. So every exported function passes its float arguments and results through it.
func Rounded[T Float](x T) T { return T(x) } //nolint:unconvert // an explicit conversion rounds

// Inf returns +Inf.
func Inf[T Float]() T { return T(math.Inf(1)) }

// NaN returns a quiet NaN with the sign bit clear.
func NaN[T Float]() T { return FromBits[T](SignBit[T]() - 1) }

// MinNormal returns the smallest positive T that is not subnormal.
func MinNormal[T Float]() T { return FromBits[T](1 << MantissaBits[T]()) }

// IsNaN reports whether x is a NaN.
func IsNaN[T Float](x T) bool { return x != x } //nolint:gocritic // that is the definition

// IsNumber is !IsNaN(x). A branch on it takes one jump on amd64, where one on IsNaN takes two.
func IsNumber[T Float](x T) bool { return x >= x } //nolint:gocritic,staticcheck // false only for NaN

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite[T Float](x T) bool { return x-x >= 0 } //nolint:gocritic,staticcheck // Inf-Inf is NaN

// Next returns the smallest float above x. It leaves +Inf and NaN as they are.
func Next[T Float](x T) T {
	switch order := Order(x); {
	case x*0 != 0 && !(x < 0):
		return x
	case order < 0:
		return FromBits[T](Bits(x) - 1)
	default:
		return FromBits[T](uint64(order) + 1)
	}
}

// Prev returns the largest float below x. It leaves -Inf and NaN as they are.
func Prev[T Float](x T) T { return -Next(-x) }

// tiny is a variable so that the compiler leaves the sum in Flushing to the CPU.
var tiny = math.SmallestNonzeroFloat64

// Flushing reports whether this thread treats subnormals as zero. Go never asks for that, but C code in the
// same process can: x86's FTZ and DAZ flags, or arm64's FZ.
func Flushing() bool { return Bits(tiny+tiny) == 0 }

// FlushProof reports whether floor((z - origin) * scale) is the same with subnormals on and off.
// It is if even the largest float that a subnormal can change, times scale, is less than one.
func FlushProof[T Float](scale T) bool {
	return scale*FromBits[T](uint64(MantissaBits[T]()+4)<<MantissaBits[T]()) < 1
}
