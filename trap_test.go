//go:build amd64

package fbs_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/floatmode"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

// These tests unmask the exception for a division by zero, as a numerical library in the same process can.

func TestSearchesDoNotDivideByZero(t *testing.T) {
	grids := [][]float64{{0}, {5, 5}, {0, 0, 0, 0, 0}, {1, 2, 2, 3}, {math.Inf(-1), 0, math.Inf(1)}}
	for _, s := range shapes.All() {
		grids = append(grids, shapes.Edges[float64](s, 300, shapes.Rand(1)))
	}
	for _, isa := range fbs.ISAs() {
		t.Setenv("FBS_ISA", isa.String())
		for _, edges := range grids {
			whole := shapes.Convert[int64](slices.DeleteFunc(slices.Clone(edges), func(x float64) bool { return math.Abs(x) > 1e18 }))
			zs := slices.Sorted(slices.Values(shapes.Probes(edges, 3000)))
			want := must(fbs.New(edges)).SearchBatch(nil, zs)
			floatmode.TrappingDivision(func() {
				for _, n := range []int{1, 20, len(zs)} {
					assert.True(t, slices.Equal(want[len(zs)-n:], fbs.SearchSorted(nil, edges, zs[len(zs)-n:])))
				}
				for _, a := range fbs.Algorithms() {
					if ix, err := fbs.New(edges, fbs.WithAlgorithm(a)); err == nil {
						assert.True(t, slices.Equal(want, ix.SearchBatch(nil, zs)), ix.Info().Reason)
					}
					if ix, err := fbs.NewInt(whole, fbs.WithAlgorithm(a)); err == nil {
						assert.Equal(t, len(whole)-1, ix.Search(math.MaxInt64), ix.Info().Reason)
					}
				}
			})
		}
	}
}

func TestJobsDoNotDivideByZero(t *testing.T) {
	xs, zs := []float64{0, 1, 2, 4, 5}, slices.Repeat([]float64{-1, 0, 0.5, 2, 4.5, 5, 6, math.NaN()}, 20)
	run := func() (results [][]float64) {
		for _, ys := range [][]float64{{0, 0, 0, 0, 0}, {0, 0, 1, 1, 0}, {3, 3, 3, 7, 7}, {0, 1, 1, 0, 9}} {
			for _, c := range []*interp.Curve[float64]{
				must(interp.NewLinear(xs, ys)), must(interp.NewLinear([]float64{0, 1, 1, 5, 5}, ys)), must(interp.NewCubic(xs, ys)),
				must(interp.NewNotAKnot(xs, ys)), must(interp.NewMonotone(xs, ys)), must(interp.NewAkima(xs, ys)), must(interp.NewHermite(xs, ys, ys)),
			} {
				results = append(results, c.PredictBatch(nil, zs), c.Extrapolated().PredictBatch(nil, zs), []float64{c.PredictDerivative(5)})
			}
			results = append(results, must(interp.NewGrid([][]float64{xs, {1}}, ys)).PredictBatch(nil, zs, zs))
		}
		_, err := interp.NewGrid([][]float64{{1, 1}}, []float64{1, 2})
		require.ErrorIs(t, err, fbs.ErrUnsorted)
		for _, xs := range [][]float64{{-1e300, 0, 1e-300, 1e300}, {-1e20, 0, 1, 1e20}} { // The shares of such widths round to 0 and 1.
			if c, err := interp.NewNotAKnot(xs, []float64{0, 1, 1, 3}); err == nil {
				results = append(results, c.PredictBatch(nil, zs))
			}
		}
		h, book := must(hist.New([]float64{0, 0, 2, 2, 5})), must(quantize.New([]float64{0, 0, 2}))
		results = append(results, []float64{h.CDF(1), h.Quantile(0.5)})
		h.AddBatch(zs)
		return append(results, []float64{h.CDF(0), h.CDF(2), h.Quantile(0), h.Quantile(0.5), h.Quantile(1)}, book.Decode(nil, book.Encode(nil, zs)))
	}
	want := fmt.Sprint(run())
	floatmode.TrappingDivision(func() { assert.Equal(t, want, fmt.Sprint(run())) })
}
