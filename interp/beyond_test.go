package interp

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDerivative(t *testing.T) {
	line := must(t, NewLinear, []float64{0, 1, 1, 3}, []float64{0, 2, 7, 6})
	spline := must(t, NewCubic, []float64{0, 1, 2}, []float64{0, 1, 0}) // 1.5x - 0.5x³ on [0, 1]
	for x, want := range map[float64][2]float64{
		-inf: {0, 0}, -1: {0, 0}, 0: {2, 1.5}, 0.5: {2, 1.125}, 1: {-0.5, 0}, 1.5: {-0.5, -1.125}, 2: {-0.5, 0}, 3: {0, 0}, inf: {0, 0},
	} {
		assert.Equal(t, want[0], line.PredictDerivative(x), "at %v", x)
		assert.InDelta(t, want[1], spline.PredictDerivative(x), 1e-15, "at %v", x)
	}
	assert.True(t, math.IsNaN(line.PredictDerivative(nan)) && math.IsNaN(spline.PredictDerivative(nan)))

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
