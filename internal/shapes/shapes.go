// Package shapes makes seeded edges and queries for tests and benchmarks.
package shapes

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fbs/fbs/internal/number"
)

// A Shape is a kind of edges.
type Shape struct {
	Name string
	// edge returns one of n edges, in any order, given the one before it.
	edge func(r *rand.Rand, i, n, previous float64) float64
}

// The shapes that others refer to by name.
var (
	// Paper has the paper's gaps, drawn from U[1,5].
	Paper = Shape{"paper", func(r *rand.Rand, _, _, previous float64) float64 { return previous + 1 + 4*r.Float64() }}
	// Equal is equal bins as numpy.linspace computes them, with a step that no float holds.
	Equal = Shape{"equal", func(_ *rand.Rand, i, n, _ float64) float64 { return -3 + float64(i*(7.3/n)) }}
	// Log spans twelve decades in equal ratios.
	Log = Shape{"log", func(_ *rand.Rand, i, n, _ float64) float64 { return math.Pow(10, 12*i/n-6) }}
	// Clustered has ten narrow peaks, and a sixth of its edges spread over five decades.
	Clustered = Shape{"clustered", func(r *rand.Rand, _, _, _ float64) float64 {
		if peak := r.IntN(12); peak < 10 {
			return math.Pow(3, float64(peak)) * (1 + 1e-3*r.NormFloat64())
		}
		return math.Pow(10, 5*r.Float64())
	}}
)

// All returns every shape.
func All() []Shape {
	return []Shape{
		Paper,
		Log,
		{"quantiles", func(_ *rand.Rand, i, n, _ float64) float64 { return math.Erfinv(2*(i+1)/(n+1) - 1) }},
		Clustered,
		{"sample", func(r *rand.Rand, _, _, _ float64) float64 { return r.NormFloat64() }},
		{"cdf", func(_ *rand.Rand, i, n, _ float64) float64 { return math.Log1p(i) / math.Log1p(n) }}, // Zipf's
		{"timestamps", func(r *rand.Rand, _, _, previous float64) float64 {
			return max(previous, 1.7e9) + 60*r.ExpFloat64()
		}},
		{"repeats", func(r *rand.Rand, _, n, _ float64) float64 { // quantiles of counts, a third of them zero
			return math.Floor(max(r.ExpFloat64()-0.4, 0) * n / 8)
		}},
		{"nested", func(r *rand.Rand, _, _, _ float64) float64 { // clusters at every scale, which no cells can separate
			x := 1.0
			for digit := 0.5; digit > 1e-15; digit /= 8 {
				x += digit * float64(r.IntN(2))
			}
			return x
		}},
		Equal,
		{"whole", func(_ *rand.Rand, i, _, _ float64) float64 { return 5 * i }},
		{"summed", func(_ *rand.Rand, _, _, previous float64) float64 { return previous + 0.1 }},
	}
}

// Rand returns the generator for a seed.
func Rand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// Edges returns n sorted edges of shape s.
func Edges[T number.Float](s Shape, n int, r *rand.Rand) []T {
	edges, x := make([]T, n), 0.0
	for i := range edges {
		x = s.edge(r, float64(i), float64(n), x)
		edges[i] = T(x)
	}
	slices.Sort(edges)
	return edges
}

// Queries returns m values, each anywhere in an interval picked with equal odds.
func Queries[T number.Float](edges []T, m int, r *rand.Rand) []T {
	return within(edges, m, r, r.Float64)
}

// LogNormal returns m values like latencies: around a median, with that spread of their logarithm.
func LogNormal(median, sigma float64, m int, r *rand.Rand) []float64 {
	zs := make([]float64, m)
	for k := range zs {
		zs[k] = median * math.Exp(sigma*r.NormFloat64())
	}
	return zs
}

// Midpoints returns the middles of m intervals picked with equal odds, as the paper's queries are.
func Midpoints[T number.Float](edges []T, m int, r *rand.Rand) []T {
	return within(edges, m, r, func() float64 { return 0.5 })
}

func within[T number.Float](edges []T, m int, r *rand.Rand, part func() float64) []T {
	zs := make([]T, m)
	for k := range zs {
		i := r.IntN(max(len(edges)-1, 1))
		a, b := edges[i], edges[min(i+1, len(edges)-1)]
		if zs[k] = a + T(part())*(b-a); !number.IsFinite(zs[k]) {
			zs[k] = a
		}
	}
	return zs
}

// Probes returns the values at which searches go wrong: up to about limit of the edges with the values
// on either side of them, and the special values.
func Probes[T number.Any](edges []T, limit int) []T {
	zs := Specials[T]()
	for i := len(edges) - 1; ; i = max(i-1-len(edges)/limit, 0) {
		x := edges[i]
		zs = append(zs, number.Prev(x), x, number.Next(x), x/2+edges[max(i-1, 0)]/2)
		if i == 0 {
			return zs
		}
	}
}

// Specials returns NaNs, infinities, zeros, extremes, and values beyond an int32, in both signs.
// Of integers, it returns those at the ends and in the middle of their range.
func Specials[T number.Any]() (zs []T) {
	top, bottom := number.Top[T](), number.Bottom[T]()
	if !number.IsFloat[T]() {
		return []T{bottom, bottom + 1, T(0) - 1, 0, 1, top / 2, top/2 + 1, top - 1, top}
	}
	sign, signalling, beyond := number.Bits(bottom)^number.Bits(top), number.FromBits[T](number.Bits(top)+1), 3e9
	for _, z := range []T{number.Padding[T](), signalling, top, number.Prev(top), T(beyond), 1, number.Next(T(0)), 0} {
		zs = append(zs, z, number.FromBits[T](number.Bits(z)^sign))
	}
	return zs
}
