package fbs

import (
	"math"
	"math/big"
	"slices"

	"github.com/fbs/fbs/internal/floats"
)

// rules say which interval an edge itself belongs to.
type rules struct{ rightClosed, closedEnds, clamp bool }

// raised returns the range of the n edges that belong to the interval on their left.
func (r rules) raised(n int) (from, to int) {
	switch {
	case r.rightClosed:
		return b2i(r.closedEnds), n
	case r.closedEnds:
		return n - 1, n
	}
	return 0, 0
}

// bounds are the edges with the rules built in: at[i] is the smallest z that has passed edge i,
// so every search counts the bounds <= z. A raised edge becomes the next float, and a raised +Inf
// becomes NaN, which nothing passes. This is the index's only copy of the edges.
type bounds[T Float] struct {
	at    []T
	rules rules

	// Both zeros have the same next float. Bit i says that raised edge firstZero+i was -0.
	firstZero     int
	negativeZeros *big.Int
}

func newBounds[T Float](edges []T, r rules) bounds[T] {
	b := bounds[T]{at: allocateExact[T](len(edges)), rules: r, negativeZeros: new(big.Int)}
	copy(b.at, edges)
	b.firstZero, _ = slices.BinarySearch(edges, 0)
	from, to := r.raised(len(edges))
	for i := to - 1; i >= from; i-- { // downward, so that the bit set grows once
		b.at[i] = floats.Next(edges[i])
		switch x := float64(edges[i]); {
		case math.IsInf(x, 1):
			b.at[i] = floats.NaN[T]()
		case x == 0 && math.Signbit(x):
			b.negativeZeros.SetBit(b.negativeZeros, i-b.firstZero, 1)
		}
	}
	return b
}

// edge recovers edge i, bit for bit.
func (b *bounds[T]) edge(i int) T {
	x := b.at[i]
	if from, to := b.rules.raised(len(b.at)); i < from || i >= to {
		return x
	}
	if floats.IsNaN(x) {
		return floats.Inf[T]()
	}
	if x = floats.Prev(x); x == 0 && b.negativeZeros.Bit(i-b.firstZero) == 1 {
		return T(math.Copysign(0, -1))
	}
	return x
}

// problem returns the search over all the bounds that can change an answer.
func (b *bounds[T]) problem() problem[T] {
	n, keys := len(b.at), b.at
	f := frame[T]{Base: -1, Below: -1, Above: n - 1}
	if b.rules.clamp {
		keys, f = keys[1:max(n-1, 2)], frame[T]{Above: n - 2}
	}
	last, inf := keys[len(keys)-1], floats.Inf[T]()
	f.Low, f.High = keys[0], floats.Prev(last)
	switch {
	case last == -inf || f.Below == f.Above: // every query is Above
		f.High = floats.NaN[T]()
	case floats.IsNaN(last): // only NaN is
		f.High = inf
	}
	return newProblem(keys, f)
}
