package shapes

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fbs/fbs/internal/number"
)

// Draw returns n sorted edges of a random shape, and words that describe them. Some draws are mirrored, so that
// they crowd toward the top of their range. Some have runs of equal edges, and some have the type's extreme values.
func Draw[T number.Any](n int, r *rand.Rand) (edges []T, description string) {
	if number.IsFloat[T]() {
		s := pick(All(), r)
		edges, description = Convert[T](Edges[float64](s, n, r)), s.Name
	} else {
		s := pick(AllInts(), r)
		edges, description = intEdges[T](s, n, r), s.Name
	}
	if r.IntN(3) == 0 {
		for i, x := range edges {
			edges[i] = -x
		}
		description += ", mirrored"
	}
	if n > 0 && r.IntN(4) == 0 {
		specials := slices.DeleteFunc(Specials[T](), number.IsNaN)
		for range 1 + r.IntN(4) {
			edges[r.IntN(n)] = pick(specials, r)
		}
		description += ", with special values"
	}
	slices.Sort(edges)
	if n > 0 && r.IntN(2) == 0 {
		addRuns(edges, r)
		description += ", with runs"
	}
	return edges, description
}

// addRuns turns sorted edges into runs of equal edges, either everywhere or in a few places.
func addRuns[E comparable](edges []E, r *rand.Rand) {
	longest, odds := 2<<r.IntN(6), pick([]int{1, 1, 8, len(edges)/2 + 1}, r)
	for i := 0; i < len(edges); i++ {
		if r.IntN(odds) > 0 {
			continue
		}
		for end := min(i+r.IntN(longest), len(edges)-1); i < end; i++ {
			edges[i+1] = edges[i]
		}
	}
}

// DrawQueries returns m queries for these edges: on them, next to them, between them, and anywhere in the type.
func DrawQueries[T number.Any](edges []T, m int, r *rand.Rand) []T {
	zs, specials := make([]T, m), Specials[T]()
	for k := range zs {
		if len(edges) == 0 || r.IntN(16) == 0 {
			zs[k] = pick([]T{pick(specials, r), number.FromBits[T](r.Uint64())}, r)
			continue
		}
		i := r.IntN(len(edges))
		if r.IntN(8) == 0 { // The ends of the edges have the most special cases.
			i = min(max(pick([]int{r.IntN(6), len(edges) - 1 - r.IntN(6)}, r), 0), len(edges)-1)
		}
		x, next := edges[i], edges[min(i+1, len(edges)-1)]
		zs[k] = pick([]T{x, number.Prev(x), number.Next(x), between(x, next, r)}, r)
	}
	return zs
}

// between returns a value from a up to b.
func between[T number.Any](a, b T, r *rand.Rand) T {
	if number.IsFloat[T]() {
		return a + T(r.Float64())*(b-a)
	}
	return a + T(r.Uint64N(max(uint64(b)-uint64(a), 1)))
}

// DrawSize returns a number from 0 to limit, with equal odds for each order of magnitude.
func DrawSize(limit int, r *rand.Rand) int {
	return int(math.Pow(float64(limit+2), r.Float64())) - 1
}

// Convert converts each of the values to U.
func Convert[U, T number.Any](values []T) []U {
	converted := make([]U, len(values))
	for i, x := range values {
		converted[i] = U(x)
	}
	return converted
}

func pick[E any](choices []E, r *rand.Rand) E { return choices[r.IntN(len(choices))] }
