// Package searchtest checks a family's Go searches against a plain comparison. Its kernels are checked from
// the top level, through the API.
package searchtest

import (
	"sort"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/shapes"
)

// Request returns a request for these edges on a machine with AVX-512, with a generous budget.
func Request[T number.Any](edges []T, rules search.Rules) *search.Request[T] {
	e := search.NewEdges(edges, rules)
	m := &cost.Machine{VectorBytes: 64, KeyBytes: number.Size[T](), Caches: [3]float64{32 << 10, 1 << 20, 32 << 20}}
	r := search.NewRequest(&e, m, 4<<20)
	return &r
}

// Build builds a plan for r, checks its answers, and returns what it told the kernel.
func Build[T number.Any](t *testing.T, r *search.Request[T], p search.Plan) (k kernel.Table[T]) {
	t.Helper()
	require.NotNil(t, p.Table)
	table := p.Table.(search.Table[T])
	table.Build(&k)
	Check(t, r, table)
	return k
}

// Check checks the answers around r's keys.
func Check[T number.Any](t *testing.T, r *search.Request[T], s search.Table[T]) {
	t.Helper()
	keys, zs := r.Keys.At, shapes.Probes(r.Keys.At, 300)
	batch := make([]int32, len(zs))
	for k := 0; k < len(zs); k += search.Block {
		end := min(k+search.Block, len(zs))
		s.Batch(batch[k:end], zs[k:end])
	}
	for k, z := range zs {
		want := int(r.Keys.Base) + sort.Search(len(keys), func(i int) bool { return !(keys[i] <= z) && !number.IsNaN(z) })
		for _, got := range []int{s.Search(z), int(batch[k])} {
			if got != want {
				require.Equal(t, want, got, "at %v among %d keys: %v", z, len(keys), s)
			}
		}
	}
}

// Shapes checks a family on every shape of edges, and requires it to accept at least that share of them.
func Shapes[T number.Float](t *testing.T, share float64, plan func(*search.Request[T]) (search.Plan, error)) {
	t.Helper()
	tried, accepted := 0.0, 0.0
	for _, s := range shapes.All() {
		for i, n := range []int{1, 3, 20, 700} {
			r := Request(shapes.Edges[T](s, n, shapes.Rand(1)), search.Rules{RightClosed: i%2 == 1, Clamp: n == 20})
			if p, err := plan(r); err == nil {
				require.LessOrEqual(t, p.Bytes, r.Budget)
				Build(t, r, p)
				accepted++
			}
			tried++
		}
	}
	require.GreaterOrEqual(t, accepted, share*tried)
}

// IntShapes checks a family on every shape of integers, all of which it must accept.
func IntShapes[T number.Integer](t *testing.T, plan func(*search.Request[T]) (search.Plan, error)) {
	t.Helper()
	for _, s := range shapes.AllInts() {
		for i, n := range []int{1, 3, 20, 700, 9000} {
			r := Request(shapes.IntEdges[T](s, n, shapes.Rand(1)), search.Rules{RightClosed: i%2 == 1, Clamp: n == 20})
			p, err := plan(r)
			require.NoError(t, err)
			Build(t, r, p)
		}
	}
}
