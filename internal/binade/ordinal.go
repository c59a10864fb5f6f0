package binade

import (
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// ordinals number the floats around a set of keys with unsigned integers, such that
// key <= z exactly when ordinal(key) <= ordinal(z).
//
// Positive floats are in the order of their bits. Other keys need a fold: the two signs count away
// from the middle of the integers, and sizes up to a floor, among which there is no key to tell
// apart, share the ordinal next to the middle. That saves cells for the hundreds of binades around zero.
type ordinals[T floats.Float] struct {
	middle uint64 // the sign bit of a T, or 0 if there is no fold
	floor  uint64 // as bits
	split  uint64 // the bits of the first float in the upper half: zero, or the float after it
}

// needsFold reports whether the float below that first key is not positive.
func needsFold[T floats.Float](first T) bool { return number.Order(first) <= 1 }

func newOrdinals[T floats.Float](keys search.Keys[T]) ordinals[T] {
	if !needsFold(keys.First) {
		return ordinals[T]{}
	}
	o := ordinals[T]{middle: floats.SignBit[T]()}
	// The fold itself tells one key from the floats below it: zero if that is a key, or else a raised zero.
	negatives := keys.Reach(0)
	o.split = hot.Bit[uint64](keys.Passed(0) == negatives)
	nearest := number.Order(floats.Inf[T]())
	if negatives > 0 {
		nearest = -number.Order(keys.At[negatives-1])
	}
	if i := keys.Passed(number.FromBits[T](o.split)); i < len(keys.At) {
		nearest = min(nearest, number.Order(keys.At[i]))
	}
	o.floor = uint64(nearest-1) & number.Bits(floats.Inf[T]()) // a power of two, so that binades stay aligned
	return o
}

// Ordinal returns the ordinal of the float with those bits. That of a NaN, or of a negative float if there is
// no fold, is beyond the keys.
func (o *ordinals[T]) Ordinal(bits uint64) uint64 {
	return hot.InlinePart(func() uint64 {
		sign := o.middle
		if sign == 0 {
			return bits
		}
		size := bits&^sign - o.floor
		size &^= uint64(int64(size) >> 63)                      // up to the floor, it is 0
		lower := hot.Bit[uint64](bits-o.split > sign-2*o.split) // it is below split, which for a split of 1 both zeros are
		return (sign + size) ^ (2*sign-1)&-lower
	})
}

func (o *ordinals[T]) of(z T) uint64 { return o.Ordinal(number.Bits(z)) }
