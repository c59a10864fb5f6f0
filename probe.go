package fbs

import (
	"math/bits"
	"unsafe"

	"github.com/fbs/fbs/internal/floats"
)

// A probe is a query in a form that compares with keys as integers. That shortens each step of a deep
// search in Go, which can add an integer compare's carry directly, but not a float compare's.
//
// Flipping the sign bit puts the floats from +0 up in the order of unsigned integers, with all negative
// floats before them. Flipping every bit does so for the negative floats, with all others after them.
// The query's own sign picks the flip that orders the keys around it. Padding is a positive NaN,
// which comes last either way.
type probe[T Float] struct{ flip, limit uint64 }

func newProbe[T Float](z T) probe[T] {
	if z != z { //nolint:gocritic // the frame answers NaN, but it must not pass the padding
		z = 0
	}
	u, sign := floats.Bits(z+0), uint64(1)<<(8*unsafe.Sizeof(z)-1) // -0 + 0 is +0
	flip := sign | (u&sign - u/sign)
	return probe[T]{flip, (u ^ flip) + 1}
}

// passes returns 1 if key <= the query, and otherwise 0.
func (p probe[T]) passes(key *T) uint64 {
	_, borrow := bits.Sub64(floats.BitsAt(key)^p.flip, p.limit, 0)
	return borrow
}

// plus returns a + b + carry, which compiles to one instruction if carry comes from passes.
func plus(a, b, carry uint64) uint64 {
	sum, _ := bits.Add64(a, b, carry)
	return sum
}
