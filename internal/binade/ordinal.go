package binade

import (
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// ordinals number the floats around a set of keys with unsigned integers, such that
// key <= z exactly when ordinal(key) <= ordinal(z).
//
// These are not the ordinals of number.Order, since a kernel needs fewer steps for them. If the float below the first key
// is positive, the ordinal of a float is simply its bits. Otherwise the ordinals are folded: positive floats
// count up from the middle of the integers, and negative floats count down from there. Between zero and the nearest key
// lie hundreds of binades that would each take cells. So all magnitudes up to minMagnitude, which is below that key,
// share the ordinal next to the middle.
type ordinals[T number.Float] struct {
	middle       uint64 // the sign bit of a T, or 0 if there is no fold
	minMagnitude uint64 // as the bits of a float
	split        uint64 // the bits of the first float of the upper half, which is zero or the float after it
}

// needsFold reports whether the float below that first key is zero or negative.
func needsFold[T number.Float](first T) bool { return number.Order(first) <= 1 }

func newOrdinals[T number.Float](keys search.Keys[T]) ordinals[T] {
	if !needsFold(keys.First) {
		return ordinals[T]{}
	}
	o := ordinals[T]{middle: number.SignBit[T]()}
	// The tiny magnitudes of each half share one ordinal, so no key may lie among them. The exception is a key at the very start
	// of the upper half, since the split itself separates the queries below it from the others. If zero is a key, the upper
	// half therefore starts at zero. Otherwise it starts at the next float, which is the key of a right-closed edge at zero.
	negatives := keys.CountBelow(0)
	o.split = number.Bit[uint64](keys.CountAtMost(0) == negatives)
	nearest := number.Order(number.Top[T]()) // the smallest magnitude of any other key
	if negatives > 0 {
		nearest = -number.Order(keys.At[negatives-1])
	}
	if i := keys.CountAtMost(number.FromBits[T](o.split)); i < len(keys.At) {
		nearest = min(nearest, number.Order(keys.At[i]))
	}
	// Keeping only the exponent gives a power of two, so that binades stay aligned with segments.
	o.minMagnitude = uint64(nearest-1) & number.Bits(number.Top[T]())
	return o
}

// Ordinal returns the ordinal of the float with those bits. That of a NaN lies beyond the keys, as does that of
// a negative float if there is no fold. No branch depends on the float.
func (o *ordinals[T]) Ordinal(bits uint64) uint64 {
	sign := o.middle
	if sign == 0 {
		return bits
	}
	magnitude := bits&^sign - o.minMagnitude
	magnitude &^= uint64(int64(magnitude) >> 63) // A negative difference becomes 0.
	// One unsigned compare finds the floats below the split: the negative ones, and for a split of 1 also both zeros.
	lower := number.Bit[uint64](bits-o.split > sign-2*o.split)
	return (sign + magnitude) ^ ((2*sign - 1) & -lower) // Flipping every bit counts down from the middle.
}

func (o *ordinals[T]) of(z T) uint64 { return o.Ordinal(number.Bits(z)) }
