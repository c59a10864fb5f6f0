package interp

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/shapes"
)

func TestDerivative(t *testing.T) {
	line := must(t, NewLinear, []float64{0, 1, 1, 3}, []float64{0, 2, 7, 6})
	spline := must(t, NewCubic, []float64{0, 1, 2}, []float64{0, 1, 0}) // 1.5x - 0.5x³ on [0, 1]
	for x, want := range map[float64][2]float64{
		-inf: {0, 0}, -1: {0, 0}, 0: {2, 1.5}, 0.5: {2, 1.125}, 1: {-0.5, 0}, 1.5: {-0.5, -1.125}, 2: {-0.5, -1.5}, 3: {-0.5, 0}, 4: {0, 0}, inf: {0, 0},
	} {
		assert.Equal(t, want[0], line.PredictDerivative(x), "at %v", x)
		assert.InDelta(t, want[1], spline.PredictDerivative(x), 1e-15, "at %v", x)
	}
	assert.True(t, math.IsNaN(line.PredictDerivative(nan)) && math.IsNaN(spline.PredictDerivative(nan)))

	for name, build := range builders[float64]() {
		c := must(t, build, []float64{0, 1, 2}, []float64{0, 1, 2})
		assert.Equal(t, []float64{1, 0}, []float64{c.PredictDerivative(2), c.PredictDerivative(math.Nextafter(2, 3))}, name)
	}
	endsInAStep := must(t, NewLinear, []float64{0, 1, 1, 1}, []float64{0, 3, 9, 5})
	assert.Equal(t, []float64{3, 3}, []float64{endsInAStep.PredictDerivative(1), endsInAStep.Extrapolated().PredictDerivative(1)})
	assert.Zero(t, must(t, NewLinear, []float64{1, 1}, []float64{0, 3}).PredictDerivative(1))

	rising := must(t, NewMonotone, []float64{0, 1, 2, 3}, []float64{0, 0.2, 1, 1})
	for gap := 1.0; gap > 1e-17; gap /= 3 {
		assert.GreaterOrEqual(t, rising.PredictDerivative(2-gap), 0.0)
	}
}

func TestExtrapolated(t *testing.T) {
	spline := must(t, NewCubic, []float64{0, 1, 2}, []float64{0, 1, 0})
	on := spline.Extrapolated()
	assertValues(t, on, map[float64]float64{-inf: inf, -2: 1, 0: 0, 0.5: 0.6875, 2: 0, 4: 1, 1e200: inf, inf: inf})
	assert.InDeltaSlice(t, []float64{-4.5, -1.5, 4.5}, []float64{on.PredictDerivative(-2), on.PredictDerivative(2), on.PredictDerivative(4)}, 1e-14)
	assertValues(t, spline, map[float64]float64{-2: 0, 4: 0})
	assert.Equal(t, on, on.Extrapolated())

	for name, build := range builders[float64]() {
		line := must(t, build, []float64{0, 1, 2}, []float64{1, 3, 5}).Extrapolated()
		assert.InDeltaSlice(t, []float64{-3, 21, 2}, []float64{line.Predict(-2), line.Predict(10), line.PredictDerivative(10)}, 1e-11, name)
		assertValues(t, must(t, build, []float64{0, 1, 2}, []float64{7, 7, 7}).Extrapolated(), map[float64]float64{-inf: 7, 9: 7, inf: 7})
	}
	assertValues(t, must(t, NewLinear, []float64{0, 1}, []float64{1, 3}).Extrapolated(), map[float64]float64{-inf: -inf, inf: inf})
	assertValues(t, must(t, NewLinear, []float64{0, 0, 1, 2}, []float64{5, 1, 2, inf}).Extrapolated(), map[float64]float64{-1: 5, 3: inf})
	assertValues(t, must(t, NewLinear, []float64{-1e308, -0.5e308}, []float64{0, 1}).Extrapolated(), map[float64]float64{1.5e308: 5})
}

func TestTangents(t *testing.T) {
	spline := must(t, NewCubic, []float64{0, 1, 2}, []float64{0, 1, 0})
	for _, c := range []*Curve[float64]{spline.Tangents(), spline.Extrapolated().Tangents()} {
		assertValues(t, c, map[float64]float64{-inf: -inf, -2: -3, 0.5: 0.6875, 2: 0, 4: -3, 1e300: -1.5e300})
		assert.Equal(t, []float64{1.5, -1.5}, []float64{c.PredictDerivative(-1e9), c.PredictDerivative(1e9)})
	}
	assert.Equal(t, spline.Extrapolated(), spline.Tangents().Extrapolated())
	levelsOff := must(t, NewMonotone, []float64{0, 0.3, 1.1}, []float64{0, 0.7, 0.71}).Tangents()
	assert.Equal(t, []float64{0.71, 0.71}, levelsOff.PredictBatch(nil, []float64{1e300, inf}))
	assertValues(t, must(t, NewLinear, []float64{0, 1, 2}, []float64{0, 1, 3}).Tangents(), map[float64]float64{-1: -1, 3: 5})
}

func TestKnotsOnALine(t *testing.T) {
	for name, build := range builders[float64]() {
		for _, xs := range [][]float64{{0, 1, 2}, {0, 0x1p-30, 0x1p-29}, {0, 0x1p-1074, 0x1p-1072}, {-1e308, 1e308, 1.5e308}} {
			far := map[float64]float64{-1.7e308: -1.7e308, 1.7e308: 1.7e308, -inf: -inf}
			assertValues(t, must(t, build, xs, xs).Extrapolated(), far)
		}
		tiny := []float64{0, 0x1p-30, 0x1p-29}
		assert.Equal(t, 1e300, must(t, build, tiny, tiny).Extrapolated().Predict(1e300), name)
		assert.Equal(t, 1e9, must(t, build, []float64{0, 1, 2}, []float64{0, 1, 2}).Extrapolated().Predict(1e9), name)
	}

	// These lie on their lines exactly, but neither their differences nor their slopes are floats.
	r := shapes.Rand(1)
	for range 300 {
		across, up := float64(1+r.IntN(999)), float64(r.IntN(999)-500)
		xs, ys := make([]float64, 3+r.IntN(9)), make([]float64, 0, 12)
		for i := range xs {
			xs[i] = math.Ldexp(float64(1<<40+r.Int64N(1<<40)), 20*i-100)
			xs[i], ys = across*xs[i], append(ys, up*xs[i])
		}
		for name, build := range builders[float64]() {
			c := must(t, build, xs, ys).Extrapolated()
			for _, x := range []float64{-1e300, -1e90, 1e90, 1e300} {
				require.InDelta(t, up/across, c.Predict(x)/x, 1e-12, "%s through %v, at %v", name, xs, x)
				require.InDelta(t, up/across, c.PredictDerivative(x), 1e-12, "%s through %v, at %v", name, xs, x)
			}
		}
	}
}

// A monotone piece depends only on the knots next to it.
func TestStraightEndsOfABentCurve(t *testing.T) {
	xs, ys := []float64{0, 3, 9, 10, 17, 38}, []float64{0, 1, 3, 20, 21, 24}
	assertValues(t, must(t, NewMonotone, xs, ys).Extrapolated(), map[float64]float64{-3e200: -1e200, 7e200: 1e200})
	for i := range xs {
		xs[i], ys[i] = xs[i]*0x1p-40, ys[i]*0x1p-40
	}
	c := must(t, NewMonotone, xs, ys).Extrapolated()
	assertValues(t, c, map[float64]float64{-3e300: -1e300, 7e300: 1e300})
	assert.InEpsilon(t, 1.0/7, c.PredictDerivative(1e308), 1e-15)
}

func TestOnlyTheResultHasToFit(t *testing.T) {
	// Beyond the last knot, this spline is 1e-300 * (u³/2 - 1.5u), with u = (x - 2e-150) / 1e-150.
	assertValues(t, must(t, NewCubic, []float64{0, 1e-150, 2e-150}, []float64{0, 1e-300, 0}).Extrapolated(), map[float64]float64{1e50: 0.5e300})
	assertValues(t, must(t, NewLinear, []float64{0, 0x1p-100}, []float64{0, 0x1p-1074 * 3}).Extrapolated(), map[float64]float64{0x1p1000: 3 * 0x1p26})
	assertValues(t, must(t, NewLinear, []float64{0, 1}, []float64{-1.5e308, -0.5e308}).Extrapolated(), map[float64]float64{3: 1.5e308})

	// The piece 1e308 * t³ has coefficients that overflow once it starts at the last knot.
	c := must(t, NewCubic, []float64{0, 1, 2}, []float64{0, 0, 1})
	c.pieces.cubics[2].B, c.pieces.cubics[2].C, c.pieces.cubics[2].D, c.pieces.cubics[3].Y = 0, 0, 1e308, 1e308
	assertValues(t, c.Extrapolated(), map[float64]float64{2: 1e308, 2.125: 1.423828125e308})
}
