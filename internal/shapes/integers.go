package shapes

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fbs/fbs/internal/number"
)

// An IntShape is a kind of integer edges.
type IntShape struct {
	Name string
	// edge returns one of n edges of that many bits, in any order, given the one before it. It may wrap around.
	edge func(r *rand.Rand, n, bits int, previous uint64) uint64
}

// The integer shapes that others refer to by name.
var (
	// Hashes are the points of a hash ring.
	Hashes = IntShape{"hashes", func(r *rand.Rand, _, _ int, _ uint64) uint64 { return r.Uint64() }}
	// Bursts are the times of events, of whose gaps about one in 200 is 300,000 times as long.
	Bursts = IntShape{"bursts", func(r *rand.Rand, n, bits int, previous uint64) uint64 {
		gap := min(1e6, math.Ldexp(1, bits-12)/float64(n))
		if r.IntN(200) == 0 {
			gap *= 3e5
		}
		return max(previous, 1<<(bits-4)) + uint64(gap*r.ExpFloat64())
	}}
	// Nested keys cluster at every scale, so equal cells cannot separate them. Only every third bit is ever set.
	Nested = IntShape{"nested", func(r *rand.Rand, _, bits int, _ uint64) uint64 {
		return r.Uint64() & (0x9249249249249249 >> (64 - bits))
	}}
)

// AllInts returns every integer shape.
func AllInts() []IntShape {
	return []IntShape{
		Hashes,
		Bursts,
		{"ids", func(r *rand.Rand, _, _ int, previous uint64) uint64 { // runs of consecutive numbers, with gaps
			return previous + 1 + uint64(r.IntN(20)/19*r.IntN(1000))
		}},
		{"addresses", func(r *rand.Rand, n, bits int, _ uint64) uint64 { // objects in five regions of different sizes
			region := r.IntN(5)
			return uint64(2*region+3)<<(bits*3/4-4) + r.Uint64N(uint64(n)<<region)*16
		}},
		{"sizes", func(r *rand.Rand, _, bits int, _ uint64) uint64 {
			return uint64(math.Exp2(float64(bits-2) * r.Float64()))
		}},
		{"repeats", func(r *rand.Rand, n, _ int, _ uint64) uint64 { // a third are zero
			return uint64(max(r.ExpFloat64()-0.4, 0)*float64(n)/64) * 1000
		}},
		{"steps", func(_ *rand.Rand, _, _ int, previous uint64) uint64 { return previous + 60 }},
		Nested,
	}
}

// IntEdges returns n sorted edges of shape s.
func IntEdges[T number.Integer](s IntShape, n int, r *rand.Rand) []T { return intEdges[T](s, n, r) }

func intEdges[T number.Any](s IntShape, n int, r *rand.Rand) []T {
	edges, x := make([]T, n), uint64(0)
	for i := range edges {
		x = s.edge(r, n, 8*number.Size[T](), x)
		edges[i] = T(x)
	}
	slices.Sort(edges)
	return edges
}

// IntQueries returns m values, each anywhere in an interval picked with equal odds.
func IntQueries[T number.Integer](edges []T, m int, r *rand.Rand) []T {
	zs := make([]T, m)
	for k := range zs {
		i := r.IntN(max(len(edges)-1, 1))
		zs[k] = between(edges[i], edges[min(i+1, len(edges)-1)], r)
	}
	return zs
}
