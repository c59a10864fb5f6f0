package compare

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	gonum "gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
)

var _ gonum.Predictor = (*interp.Curve[float64])(nil)

type pair struct {
	name   string
	ours   *interp.Curve[float64]
	theirs gonum.FittablePredictor
}

func fit(t testing.TB, xs, ys []float64) []pair {
	pairs := []pair{
		{name: "linear", theirs: &gonum.PiecewiseLinear{}},
		{name: "cubic", theirs: &gonum.NaturalCubic{}},
		{name: "monotone", theirs: &gonum.FritschButland{}},
	}
	for i, build := range []func(xs, ys []float64) (*interp.Curve[float64], error){
		interp.NewLinear[float64], interp.NewCubic[float64], interp.NewMonotone[float64],
	} {
		var err error
		pairs[i].ours, err = build(xs, ys)
		require.NoError(t, err)
		require.NoError(t, pairs[i].theirs.Fit(xs, ys))
	}
	return pairs
}

func TestCurves(t *testing.T) {
	for seed := range uint64(100) {
		r := shapes.Rand(seed)
		xs := shapes.Edges[float64](shapes.Paper, 3+r.IntN(60), r)
		zs := append(shapes.Queries(xs, 500, r), -1, 1e9)
		for _, p := range fit(t, xs, shapes.Queries([]float64{-1, 1}, len(xs), r)) {
			for k, y := range p.ours.PredictBatch(nil, zs) {
				require.InDelta(t, p.theirs.Predict(zs[k]), y, 1e-11, "%s at %v, seed %d", p.name, zs[k], seed)
			}
		}
	}
}

func TestHistogramAndWithin(t *testing.T) {
	r := shapes.Rand(1)
	edges := shapes.Edges[float64](shapes.Log, 255, r)
	zs, weights := shapes.Queries(edges, 10000, r), shapes.Queries([]float64{0, 1}, 10000, r)
	slices.Sort(zs) // for gonum
	h, err := hist.New(edges)
	require.NoError(t, err)
	h.AddWeighted(zs, weights)
	assert.InDeltaSlice(t, stat.Histogram(nil, edges, zs, weights), h.Counts(), 1e-12)

	ix, err := fbs.New(edges)
	require.NoError(t, err)
	for _, z := range zs {
		require.Equal(t, floats.Within(edges, z), ix.Search(z))
	}
}

func BenchmarkPredict(b *testing.B) {
	xs := shapes.Edges[float64](shapes.Log, 255, shapes.Rand(1))
	zs, ys, dst := shapes.Queries(xs, 65536, shapes.Rand(2)), make([]float64, len(xs)), make([]float64, 65536)
	for i, x := range xs {
		ys[i] = math.Sin(math.Log(x))
	}
	for _, p := range fit(b, xs, ys) {
		b.Run("curve="+p.name+"/via=fbs", func(b *testing.B) {
			for b.Loop() {
				p.ours.PredictBatch(dst, zs)
			}
		})
		b.Run("curve="+p.name+"/via=gonum", func(b *testing.B) {
			for b.Loop() {
				for k, z := range zs {
					dst[k] = p.theirs.Predict(z)
				}
			}
		})
	}
}
