package direct

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
	"github.com/fbs/fbs/internal/shapes"
)

func TestShapes(t *testing.T) {
	for _, fused := range []bool{false, true} {
		searchtest.Shapes(t, 0.6, func(r *search.Request[float32]) (search.Plan, error) { return PlanCache(r, fused) })
		searchtest.Shapes(t, 0.6, func(r *search.Request[float64]) (search.Plan, error) {
			return PlanGap(r.Machine, r.Keys, 2, fused, r.Budget)
		})
	}
	searchtest.Shapes(t, 1, PlanSmallestGap[float64])
}

func smallestGap(t *testing.T, edges []float64, budget int64) (shape kernel.Shape, bytes int64) {
	r := searchtest.Request(edges, search.Rules{})
	r.Budget = budget
	p, err := PlanSmallestGap(r)
	require.NoError(t, err)
	return searchtest.Build(t, r, p).Shape, p.Bytes
}

func TestStartsAreAsNarrowAsTheEdgesAllow(t *testing.T) {
	for n, size := range map[int]uint32{256: 1, 257: 2, 65536: 2, 65537: 4} {
		shape, _ := smallestGap(t, shapes.Edges[float64](shapes.Paper, n, shapes.Rand(1)), 4<<20)
		assert.EqualValues(t, size, shape.StartBytes, "%d edges", n)
	}
}

func TestGapTakesTheSmallestQ(t *testing.T) {
	for run := 1; run < 12; run++ {
		var edges []float64
		for x := range 20 {
			edges = append(edges, slices.Repeat([]float64{float64(x)}, run)...)
		}
		shape, _ := smallestGap(t, edges, 1<<20)
		assert.Equal(t, uint32(run), shape.Width)
	}
	edges := shapes.Edges[float64](shapes.Paper, 1000, shapes.Rand(1))
	for q, budget := uint32(1), int64(1<<20); q < 6; q++ { // a byte less than q takes calls for q+1
		shape, bytes := smallestGap(t, edges, budget)
		assert.Equal(t, q, shape.Width)
		budget = bytes - 1
	}
}

func TestZerosOfBothSignsAreRefused(t *testing.T) {
	assert.False(t, Find([]float64{0, math.Copysign(0, -1), 0}, 1, false, 1000).OK)
}
