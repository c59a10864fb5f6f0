package fbs_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

func takesOrderedRoute(ix *fbs.Index[float64], zs []float64) bool {
	route := (*index.Index[float64])(ix).Route(zs)
	return route == index.ToOrderedInGo || route == index.ToOrderedKernel
}

func TestWhichBatchesTakeTheOrderedRoute(t *testing.T) {
	r := shapes.Rand(1)
	edges := shapes.Edges[float64](shapes.Clustered, 100_000, r)
	shuffled := shapes.Queries(edges[5000:5100], 8000, r)
	ascending := slices.Sorted(slices.Values(shuffled))
	late := slices.Clone(ascending)
	for k := 50; k < len(late); k += 100 {
		late[k] = late[k-30]
	}
	sparse := slices.Sorted(slices.Values(shapes.Queries(edges, 1100, r)))
	for _, isa := range fbs.ISAs() {
		ix := must(fbs.New(edges, fbs.WithISA(isa)))
		assert.True(t, takesOrderedRoute(ix, ascending), isa)
		assert.True(t, takesOrderedRoute(ix, late), isa)
		assert.False(t, takesOrderedRoute(ix, shuffled), isa)
		assert.False(t, takesOrderedRoute(ix, slices.Concat(ascending, shuffled)), isa)
		assert.False(t, takesOrderedRoute(ix, sparse), isa)
		assert.False(t, takesOrderedRoute(ix, ascending[:100]), isa)
		assert.False(t, takesOrderedRoute(must(fbs.New(edges, fbs.WithISA(isa), fbs.WithAlgorithm(fbs.Tree))), ascending), isa)
	}
}

func TestJobsOnOrderedValues(t *testing.T) {
	r := shapes.Rand(1)
	edges := shapes.Edges[float64](shapes.Clustered, 250, r)
	require.True(t, takesOrderedRoute(must(fbs.New(edges)), slices.Sorted(slices.Values(shapes.Queries(edges, 20_000, r)))))
	curve, book := must(interp.NewLinear(edges, edges)), must(quantize.New(edges))
	for range 30 {
		zs := shapes.DrawQueries(edges, 20_000+r.IntN(100), r)
		order := shapes.DrawOrder(zs, r)
		batched, weighted, single := must(hist.New(edges)), must(hist.New(edges)), must(hist.New(edges))
		grid := must(hist.NewGrid([][]float64{edges}))
		batched.AddBatch(zs)
		weighted.AddWeighted(zs, slices.Repeat([]float64{1}, len(zs)))
		grid.AddBatch(zs)
		ys, codes := curve.PredictBatch(nil, zs), book.Encode(nil, zs)
		for k, z := range zs {
			if single.Add(z); math.Float64bits(ys[k]) != math.Float64bits(curve.Predict(z)) || codes[k] != book.Encode(nil, zs[k:k+1])[0] {
				t.Fatalf("%s: %v gave the value %v and the code %d", order, z, ys[k], codes[k])
			}
		}
		for _, h := range []*hist.Histogram[float64]{batched, weighted, grid.Project(0)} {
			require.Equal(t, append(single.Counts(), single.Over(), single.NaN()), append(h.Counts(), h.Over(), h.NaN()), order)
		}
	}
}
