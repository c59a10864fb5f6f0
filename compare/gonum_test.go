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

var _ gonum.DerivativePredictor = (*interp.Curve[float64])(nil)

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
		{name: "akima", theirs: &gonum.AkimaSpline{}},
		{name: "not-a-knot", theirs: &gonum.NotAKnotCubic{}},
	}
	for i, build := range []func(xs, ys []float64) (*interp.Curve[float64], error){
		interp.NewLinear[float64], interp.NewCubic[float64], interp.NewMonotone[float64], interp.NewAkima[float64], interp.NewNotAKnot[float64],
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
		xs := shapes.Edges[float64](shapes.Paper, 4+r.IntN(60), r)
		zs := append(shapes.Queries(xs, 500, r), -1, 1e9)
		for _, p := range fit(t, xs, shapes.Queries([]float64{-1, 1}, len(xs), r)) {
			for k, y := range p.ours.PredictBatch(nil, zs) {
				require.InDelta(t, p.theirs.Predict(zs[k]), y, 1e-11, "%s at %v, seed %d", p.name, zs[k], seed)
			}
			if theirs, ok := p.theirs.(gonum.DerivativePredictor); ok { // within the knots: past them, gonum keeps the end's slope
				for _, z := range slices.Concat(zs[:500], xs) {
					require.InDelta(t, theirs.PredictDerivative(z), p.ours.PredictDerivative(z), 1e-11, "%s at %v, seed %d", p.name, z, seed)
				}
			}
		}
	}
}

// docs/interpolation.md lists these, and says that the curves agree otherwise.
func TestWhereGonumDiffers(t *testing.T) {
	xs, ys := []float64{0, 1, 2, 3, 4}, []float64{20.1, 20.2, 20.3, 21.3, 22.3}
	for _, p := range fit(t, xs, ys) {
		differs := math.Abs(p.theirs.Predict(1.5)-p.ours.Predict(1.5)) > 1e-9
		assert.Equal(t, p.name == "akima", differs, p.name)
		if theirs, ok := p.theirs.(gonum.DerivativePredictor); ok {
			assert.Equal(t, theirs.PredictDerivative(4), theirs.PredictDerivative(9), p.name)
			assert.Zero(t, p.ours.PredictDerivative(9), p.name)
		}
	}
	require.Error(t, new(gonum.NotAKnotCubic).Fit(xs[:3], ys[:3]))
	assert.Panics(t, func() { _ = new(gonum.NotAKnotCubic).Fit(xs[:2], ys[:2]) })
	assert.Panics(t, func() { _ = new(gonum.PiecewiseLinear).Fit([]float64{0, 1, 1}, ys[:3]) })
}

func TestHermite(t *testing.T) {
	r := shapes.Rand(1)
	xs := shapes.Edges[float64](shapes.Paper, 40, r)
	ys, slopes := shapes.Queries([]float64{-1, 1}, 40, r), shapes.Queries([]float64{-3, 3}, 40, r)
	ours, err := interp.NewHermite(xs, ys, slopes)
	require.NoError(t, err)
	var theirs gonum.PiecewiseCubic
	theirs.FitWithDerivatives(xs, ys, slopes)
	for _, z := range append(shapes.Queries(xs, 500, r), xs...) {
		require.InDelta(t, theirs.Predict(z), ours.Predict(z), 1e-12)
		require.InDelta(t, theirs.PredictDerivative(z), ours.PredictDerivative(z), 1e-12)
	}
}

// gonum does not extrapolate. But the cubic through four of its values on an end piece is that piece.
func TestExtrapolated(t *testing.T) {
	xs := []float64{0, 3, 4, 6, 9}
	for _, p := range fit(t, xs, []float64{1, 2, 4, 3, -1}) {
		for _, end := range []struct{ knot, inward float64 }{{0, 1}, {9, -1}} {
			at := func(steps float64) float64 { return p.theirs.Predict(end.knot + steps*end.inward) }
			assert.InDelta(t, 4*at(0)-6*at(1)+4*at(2)-at(3), p.ours.Extrapolated().Predict(end.knot-end.inward), 1e-12, p.name)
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
