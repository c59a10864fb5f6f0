package index

import (
	"fmt"
	"math"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// exactIntegers is the magnitude below which float64 tells all integers apart.
const exactIntegers = 1 << 53

// Converted is a table of integers that answers through an inner index, over a copy of the keys in another type U.
// That is int32 for integers that are narrower than a kernel's lanes, and float64 for an algorithm that only floats have.
//
// Converting to float64 can make two integers equal, but it never swaps them. So the inner index never counts too few
// keys, and comparing the integers corrects a count that is too high.
type Converted[T number.Integer, U int32 | float64] struct {
	keys search.Keys[T]

	// To convert z, its ordinal is clamped to [low, high], and origin is subtracted. The clamp keeps that from overflowing.
	origin, low, high int64
	rounds            bool // the conversion may make a key equal to a smaller query

	Plan  interface{ Build() *Core } // of the inner index, until that is built
	inner *Core
}

// Convert returns the table, which still needs its Plan, and the converted keys. If another table has converted them
// already, it takes those. It puts the origin where floats best tell apart the integers from first to last.
func Convert[T number.Integer, U int32 | float64](keys search.Keys[T], first, last T, converted []U) (*Converted[T, U], []U) {
	t := &Converted[T, U]{keys: keys}
	t.origin = number.Order(T(0)) // An origin of zero keeps geometric edges geometric.
	if float64(first) <= -exactIntegers || float64(last) >= exactIntegers {
		t.origin = number.Order(first)
		if uint64(number.Order(last)-t.origin) > math.MaxInt64 { // The last must stay within reach of an int64.
			t.origin = number.Order(last) - math.MaxInt64
		}
	}
	t.low, t.high = max(t.origin, 0)+math.MinInt64, min(t.origin, 0)+math.MaxInt64
	if converted == nil {
		converted = search.MakeKeys[U](len(keys.At))
		t.convert(converted, keys.At)
	}
	t.rounds = float64(converted[0]) <= -exactIntegers || float64(converted[len(converted)-1]) >= exactIntegers
	return t, converted
}

func (t *Converted[T, U]) convert(dst []U, zs []T) {
	origin, low, high := t.origin, t.low, t.high
	for k, z := range zs[:len(dst)] {
		dst[k] = U(min(max(number.Order(z), low), high) - origin)
	}
}

// correct returns the answer for z, given the inner index's answer i.
func (t *Converted[T, U]) correct(i int, z T) int {
	count := i + 1
	if t.rounds && count > 0 && z < t.keys.At[i] {
		count = search.Bisect(t.keys.At, 0, count, z)
	}
	return int(t.keys.Base) + count
}

// Build implements [search.Table].
func (t *Converted[T, U]) Build(*kernel.Table[T]) { t.inner, t.Plan = t.Plan.Build(), nil }

func (t *Converted[T, U]) String() string {
	batch, _, _ := t.inner.Describe()
	return fmt.Sprintf("%s, on a copy of the edges as %v", batch, t.inner.Key)
}

// Search implements [search.Table].
func (t *Converted[T, U]) Search(z T) int {
	return t.correct(t.inner.Search(number.Bits(U(min(max(number.Order(z), t.low), t.high)-t.origin))), z)
}

// Batch implements [search.Table].
func (t *Converted[T, U]) Batch(dst []int32, zs []T) {
	var buffer [search.Block]U
	converted := buffer[:len(zs)]
	t.convert(converted, zs)
	t.inner.Batch(dst, mem.Untype(converted))
	if t.rounds || t.keys.Base != -1 { // Otherwise the inner answers are the true ones.
		for k, z := range zs {
			dst[k] = int32(t.correct(int(dst[k]), z))
		}
	}
}
