package interp

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

func TestStaysWithinTheKnots(t *testing.T) {
	xs := []float64{0, 1, 2, 3}
	assert.GreaterOrEqual(t, must(t, NewMonotone, xs, []float64{0.1, 0.1, 0, 0}).Predict(1.99999999), 0.0)
	assert.LessOrEqual(t, must(t, NewMonotone, xs, []float64{0, 0.2, 1, 1}).Predict(1.999999999), 1.0)
	assert.LessOrEqual(t, must(t, NewLinear, []float64{-1, 0}, []float64{0.3, 0.9}).Predict(-1e-17), 0.9)
	t.Run("float32", testStaysWithinTheKnots[float32])
	t.Run("float64", testStaysWithinTheKnots[float64])
}

func testStaysWithinTheKnots[T fbs.Float](t *testing.T) {
	r := shapes.Rand(4)
	for round := range 150 {
		xs, ys := make([]T, 8), make([]T, 8)
		for i := range xs {
			xs[i], ys[i] = T(float64(i-4)*(1+r.Float64()/5)), T(float64(r.IntN(10))/10)
			if number.Size[T]() == 8 { // beyond the range of slopes too
				xs[i], ys[i] = xs[i]*T(math.Pow10(round%3*200-200)), ys[i]*T(math.Pow10(round/3%3*200-200))
			}
		}
		for _, build := range []builder[T]{NewLinear[T], NewMonotone[T]} {
			c := must(t, build, xs, ys)
			for i := range len(xs) - 1 {
				zs := []T{number.Prev(xs[i+1])}
				for gap := xs[i+1] - xs[i]; len(zs) < 64; {
					gap /= 4
					zs = append(zs, xs[i]+gap, xs[i+1]-gap)
				}
				got := c.PredictBatch(nil, zs)
				if slices.Min(got) < min(ys[i], ys[i+1]) || !(slices.Max(got) <= max(ys[i], ys[i+1])) {
					t.Fatalf("piece %d through %v and %v gave %v", i, xs, ys, got)
				}
			}
		}
	}
}

func TestScalingScalesTheCurve(t *testing.T) {
	xs, ys, zs := []float64{-1, 0, 1, 2, 4.5}, []float64{0.5, 0, 1, 4, -2}, []float64{-3, -0.3, 0.5, 1.1, 4, 6}
	times := func(values []float64, by float64) (out []float64) {
		for _, v := range values {
			out = append(out, v*by)
		}
		return out
	}
	for name, build := range builders[float64]() {
		want := must(t, build, xs, ys).Extrapolated().PredictBatch(nil, zs)
		for _, across := range []float64{1e-310, 1e-200, 1, 1e200, 1e307} {
			for _, up := range []float64{1e-305, 1e-200, 1, 1e200, 1e305} {
				got := must(t, build, times(xs, across), times(ys, up)).Extrapolated().PredictBatch(nil, times(zs, across))
				assert.InEpsilonSlice(t, times(want, up), got, 1e-10, "%s, scaled by %v and %v", name, across, up)
			}
		}
		if name == "cubic" || name == "monotone" {
			assertValues(t, must(t, build, []float64{0, 1e200, 2e200}, []float64{0, 1e-200, 4e-200}), map[float64]float64{0.5e200: 0.3125e-200})
		}
	}
}
