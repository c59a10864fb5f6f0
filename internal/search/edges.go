package search

import (
	"math/big"
	"sort"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
)

// Rules say which interval an edge itself belongs to, and what becomes of values beyond the ends.
type Rules struct{ RightClosed, ClosedEnds, Clamp bool }

// Raised returns the range of the n edges that belong to the interval on their left.
func (r Rules) Raised(n int) (from, to int) {
	switch {
	case r.RightClosed:
		return hot.Bit[int](r.ClosedEnds), n
	case r.ClosedEnds:
		return n - 1, n
	}
	return 0, 0
}

// Edges is an index's only copy of the edges, held as keys. The key of an edge is the smallest z that has
// passed it: the edge itself or, if it is raised, the next float. A raised +Inf becomes NaN, which nothing passes.
type Edges[T floats.Float] struct {
	keys  []T
	Rules Rules

	// Both zeros have the same next float. Bit i says that raised edge firstZero+i was -0.
	firstZero     int32
	negativeZeros *big.Int
}

// NewEdges copies edges, which must be valid for the rules.
func NewEdges[T floats.Float](edges []T, r Rules) Edges[T] {
	e := Edges[T]{keys: mem.Exact[T](len(edges)), Rules: r}
	for i, x := range edges { //nolint:staticcheck // copy cannot be preempted, and would hold up the collector
		e.keys[i] = x
	}
	e.firstZero = int32(reach(edges, 0))
	from, to := r.Raised(len(edges))
	for i := to - 1; i >= from; i-- { // downward, so that the bit set grows once
		e.keys[i] = floats.Next(edges[i])
		switch {
		case edges[i] == floats.Inf[T]():
			e.keys[i] = floats.NaN[T]()
		case floats.Bits(edges[i]) == floats.SignBit[T]():
			if e.negativeZeros == nil {
				e.negativeZeros = new(big.Int)
			}
			e.negativeZeros.SetBit(e.negativeZeros, i-int(e.firstZero), 1)
		}
	}
	return e
}

// Len returns the number of edges.
func (e *Edges[T]) Len() int { return len(e.keys) }

// At recovers edge i, bit for bit.
func (e *Edges[T]) At(i int) T {
	x := e.keys[i]
	if from, to := e.Rules.Raised(len(e.keys)); i < from || i >= to {
		return x
	}
	if floats.IsNaN(x) {
		return floats.Inf[T]()
	}
	x = floats.Prev(x)
	if floats.Bits(x) == 0 && e.negativeZeros != nil && e.negativeZeros.Bit(i-int(e.firstZero)) == 1 {
		return -x
	}
	return x
}

// OneAnswer reports whether every query has the answer 0. Keys cannot say so, since there is at least one.
func (e *Edges[T]) OneAnswer() bool { return e.Rules.Clamp && len(e.keys) == 2 }

// Keys returns the keys that can change an answer.
func (e *Edges[T]) Keys() Keys[T] {
	if e.Rules.Clamp {
		return Whole(e.keys[1:max(len(e.keys)-1, 2)], 0)
	}
	return Whole(e.keys, -1)
}

// Whole returns keys for which every answer is base + count, and NaN has passed them all.
func Whole[T floats.Float](keys []T, base int32) Keys[T] {
	last, inf := keys[len(keys)-1], floats.Inf[T]()
	ends := kernel.Ends[T]{Low: keys[0], High: floats.Prev(last), Base: base, Below: base, Above: base + int32(len(keys))}
	switch {
	case last == -inf: // every query is Above
		ends.High = floats.NaN[T]()
	case floats.IsNaN(last): // only NaN is
		ends.High = inf
	}
	return Keys[T]{Ends: ends}.With(keys)
}

// reach returns how many of the keys are below that floats.Order.
func reach[T floats.Float](keys []T, order int64) int {
	return sort.Search(len(keys), func(i int) bool { return floats.Order(keys[i]) >= order })
}
