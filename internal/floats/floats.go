// Package floats gives generic code the few bit-level operations on floats that it needs.
package floats

import (
	"math"
	"unsafe"
)

// Float is float32, float64 or a type defined from one.
type Float interface{ ~float32 | ~float64 }

// Size returns the bytes in a T.
func Size[T Float]() int { return int(unsafe.Sizeof(T(0))) }

// Bits returns the IEEE 754 encoding of x.
func Bits[T Float](x T) uint64 {
	if unsafe.Sizeof(x) == 4 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(float64(x))
}

// BitsAt is Bits(*p), loaded straight into an integer register.
func BitsAt[T Float](p *T) uint64 {
	if unsafe.Sizeof(*p) == 4 {
		return uint64(*(*uint32)(unsafe.Pointer(p)))
	}
	return *(*uint64)(unsafe.Pointer(p))
}

// FromBits is the inverse of Bits.
func FromBits[T Float](b uint64) T {
	if Size[T]() == 4 {
		return T(math.Float32frombits(uint32(b)))
	}
	return T(math.Float64frombits(b))
}

// Inf returns +Inf.
func Inf[T Float]() T { return T(math.Inf(1)) }

// NaN returns a quiet NaN with the sign bit clear.
func NaN[T Float]() T { return FromBits[T](1<<(8*Size[T]()-1) - 1) }

// IsNaN reports whether x is a NaN.
func IsNaN[T Float](x T) bool { return x != x } //nolint:gocritic // that is the definition

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite[T Float](x T) bool { return x*0 == 0 }

// Next returns the smallest float above x. Next(+Inf) is +Inf.
func Next[T Float](x T) T { return toward(x, Inf[T]()) }

// Prev returns the largest float below x. Prev(-Inf) is -Inf.
func Prev[T Float](x T) T { return toward(x, -Inf[T]()) }

func toward[T Float](x, end T) T {
	if Size[T]() == 4 {
		return T(math.Nextafter32(float32(x), float32(end)))
	}
	return T(math.Nextafter(float64(x), float64(end)))
}
