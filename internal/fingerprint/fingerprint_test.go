package fingerprint

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
	"github.com/fbs/fbs/internal/shapes"
)

func TestShapes(t *testing.T) {
	searchtest.Shapes(t, 1, Plan[float32, int32])
	searchtest.Shapes(t, 1, Plan[float64, int64])
	searchtest.IntShapes(t, Plan[int16, int32])
	searchtest.IntShapes(t, Plan[uint32, int32])
	searchtest.IntShapes(t, Plan[int64, int64])
}

// doubts returns the share of zs for which the cell does not settle the count.
func doubts(t *testing.T, edges, zs []int64) float64 {
	r := searchtest.Request(edges, search.Rules{})
	r.Budget = int64(8 * len(edges))
	p, err := Plan[int64, int64](r)
	require.NoError(t, err)
	searchtest.Build(t, r, p)
	table, unsure := p.Table.(*Table[int64, int64]), 0
	for _, z := range zs {
		if from, to := table.countRange(table.positions.of(z)); from < to {
			unsure++
		}
	}
	return float64(unsure) / float64(len(zs))
}

func TestFewQueriesReadTheKeys(t *testing.T) {
	for _, s := range shapes.AllInts() {
		if most, ok := map[string]float64{"hashes": 0.01, "addresses": 0.05, "sizes": 0.3, "bursts": 0.3}[s.Name]; ok {
			edges := shapes.IntEdges[int64](s, 50_000, shapes.Rand(1))
			assert.Less(t, doubts(t, edges, shapes.IntQueries(edges, 5000, shapes.Rand(2))), most, s.Name)
		}
	}
}

// Few keys lie in the tails of a bell curve. Geometric segments would spread them more evenly, but would crowd the cells.
func TestBellCurveGetsEqualSegments(t *testing.T) {
	r, edges := shapes.Rand(1), make([]int64, 60_000)
	for i := range edges {
		edges[i] = number.Order(r.NormFloat64())
	}
	slices.Sort(edges)
	assert.Less(t, doubts(t, edges, shapes.IntQueries(edges, 5000, r)), 0.15)
}

func TestDenseKeysNeverTie(t *testing.T) {
	edges := make([]int64, 1000)
	for i := range edges {
		edges[i] = 1<<60 + 999*int64(i)
	}
	assert.Zero(t, doubts(t, edges, edges))
}
