// Package number gives generic code the few operations that it needs on floats and integers alike.
//
// On floats they work on the bits, so they stay right in a thread that has subnormals switched off.
// Each test of the type is a constant once T is known, and leaves nothing in the machine code.
//
// The functions that run for each query spell out IsFloat, IsUnsigned and Size, since calling them would cost speed:
// see package hot.
package number

import (
	"math"
	"math/bits"
	"unsafe"
)

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// Any is a float or an integer.
type Any interface{ ~float32 | ~float64 | Integer }

// Size returns the bytes in a T.
func Size[T Any]() int { return int(unsafe.Sizeof(T(0))) }

// IsFloat reports whether T is a float type. Only a float can hold one half.
func IsFloat[T Any]() bool { return T(1)/2 != 0 }

// IsUnsigned reports whether T is an unsigned integer type.
func IsUnsigned[T Any]() bool { return T(0)-1 > 0 }

// IsNaN reports whether x is a NaN.
func IsNaN[T Any](x T) bool { return x != x } //nolint:gocritic // that is the definition

// IsNumber is !IsNaN(x). A branch on it takes one jump on amd64, where one on IsNaN takes two.
func IsNumber[T Any](x T) bool { return x >= x } //nolint:gocritic,staticcheck // false only for NaN

// Bits returns the IEEE 754 encoding of a float, or the two's complement of an integer.
func Bits[T Any](x T) uint64 {
	switch {
	case T(1)/2 == 0:
		return uint64(x)
	case unsafe.Sizeof(x) == 4:
		return uint64(*(*uint32)(unsafe.Pointer(&x)))
	}
	return *(*uint64)(unsafe.Pointer(&x))
}

// BitsAt is Bits(*p), loaded straight into an integer register.
func BitsAt[T Any](p *T) uint64 {
	switch {
	case T(1)/2 == 0:
		return uint64(*p)
	case unsafe.Sizeof(*p) == 4:
		return uint64(*(*uint32)(unsafe.Pointer(p)))
	}
	return *(*uint64)(unsafe.Pointer(p))
}

// FromBits is the inverse of Bits.
func FromBits[T Any](b uint64) T {
	switch low := uint32(b); {
	case T(1)/2 == 0:
		return T(b)
	case unsafe.Sizeof(T(0)) == 4:
		return *(*T)(unsafe.Pointer(&low))
	}
	return *(*T)(unsafe.Pointer(&b))
}

// Order returns the ordinal of x: a signed integer of x's size that compares as x does, and grows by one from each value
// to the next. For a float, it is how many floats x is from zero. Both zeros give 0, and NaNs lie beyond the infinities.
func Order[T Any](x T) int64 {
	var bits int64
	sign := uint64(1) << (8*unsafe.Sizeof(x) - 1)
	switch {
	case T(0)-1 > 0:
		return int64(uint64(x) - sign)
	case T(1)/2 == 0:
		return int64(x)
	case unsafe.Sizeof(x) == 4:
		bits = int64(*(*int32)(unsafe.Pointer(&x)))
	default:
		bits = *(*int64)(unsafe.Pointer(&x))
	}
	negative := bits >> 63 // All ones negate the magnitude below, and zero leaves it.
	magnitude := bits & int64(sign-1)
	return (magnitude ^ negative) - negative
}

// Top returns the largest T, which for floats is +Inf.
func Top[T Any]() T {
	switch { // Spelling these out lets it be inlined.
	case T(0)-1 > 0:
		return T(0) - 1
	case T(1)/2 == 0:
		return T(uint64(1)<<(8*unsafe.Sizeof(T(0))-1) - 1)
	}
	return T(math.Inf(1))
}

// Bottom returns the smallest T, which for floats is -Inf.
func Bottom[T Any]() T {
	if IsFloat[T]() {
		return -Top[T]()
	}
	return Top[T]() + 1
}

// Next returns the smallest T above x. It leaves Top and NaN as they are.
func Next[T Any](x T) T {
	switch order := Order(x); {
	case !(x < Top[T]()):
		return x
	case !IsFloat[T]():
		return x + 1
	case order < 0:
		return FromBits[T](Bits(x) - 1)
	default:
		return FromBits[T](uint64(order) + 1)
	}
}

// Prev returns the largest T below x. It leaves Bottom and NaN as they are.
func Prev[T Any](x T) T {
	switch {
	case IsFloat[T]():
		return -Next(-x)
	case x == Bottom[T]():
		return x
	}
	return x - 1
}

// Padding returns what fills a table past its keys. For floats, that is a quiet NaN with the sign bit clear, which
// no query passes. For integers it is Top, so a search must keep its query below that.
func Padding[T Any]() T {
	if IsFloat[T]() {
		return FromBits[T](1<<(8*Size[T]()-1) - 1)
	}
	return Top[T]()
}

// Bit returns 1 for true and 0 for false. It compiles to a read of the CPU's flags, and not to a branch.
func Bit[N Integer](b bool) N {
	if b {
		return 1
	}
	return 0
}

// ClampedDistance clamps x to the range from low to high, and returns its distance from low.
//
// The compiler turns min and max into branches if their result leads to a load, but it does not look through bits.Sub64.
// So this clamp takes two conditional moves, which gains up to 1.4×, and more where queries often lie beyond the range.
func ClampedDistance[N ~int64](x, low, high N) uint64 {
	distance, _ := bits.Sub64(uint64(min(max(x, low), high)), uint64(low), 0)
	return distance
}
