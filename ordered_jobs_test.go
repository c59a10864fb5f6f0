package fbs_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

func TestJobsOnOrderedValues(t *testing.T) {
	r := shapes.Rand(1)
	edges := shapes.Edges[float64](shapes.Clustered, 250, r)
	block := slices.Sorted(slices.Values(shapes.Queries(edges, 20_000, r)))
	tally := index.CoreOfFloats((*index.Floats[float64])(must(fbs.New(edges)))).Tables.(*index.Typed[float64]).Routed(make([]int32, len(block)), block)
	require.Positive(t, tally.Swept, "these edges must leave the ordered search a chance")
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
