package interp

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

var inf, nan = math.Inf(1), math.NaN()

type builder[T fbs.Float] func(xs, ys []T) (*Curve[T], error)

func builders[T fbs.Float]() map[string]builder[T] {
	return map[string]builder[T]{
		"linear": NewLinear[T], "cubic": NewCubic[T], "monotone": NewMonotone[T], "not-a-knot": NewNotAKnot[T], "akima": NewAkima[T],
	}
}

func must[T fbs.Float](t *testing.T, build builder[T], xs, ys []T) *Curve[T] {
	c, err := build(xs, ys)
	require.NoError(t, err)
	return c
}

func assertValues(t *testing.T, c *Curve[float64], want map[float64]float64) {
	t.Helper()
	for x, y := range want {
		for _, got := range []float64{c.Predict(x), c.PredictBatch(nil, []float64{x})[0]} {
			if got != y {
				assert.InEpsilon(t, y, got, 1e-14, "at %v", x)
			}
		}
	}
}

func TestEveryCurve(t *testing.T) {
	t.Run("float32", testEveryCurve[float32])
	t.Run("float64", testEveryCurve[float64])
}

func testEveryCurve[T fbs.Float](t *testing.T) {
	r := shapes.Rand(1)
	xs, ys := shapes.Edges[T](shapes.Log, 200, r), make([]T, 200)
	for i := range ys {
		ys[i] = T(r.NormFloat64())
	}
	zs := slices.Concat(shapes.Queries(xs, 2000, r), shapes.Probes(xs, 200))
	for name, build := range builders[T]() {
		assert.Equal(t, []T{75}, must(t, build, []T{10, 20}, []T{50, 100}).PredictBatch(nil, []T{15}), name)

		c := must(t, build, xs, ys)
		assert.Equal(t, ys, c.PredictBatch(nil, xs), "%s at its knots", name)
		assert.Equal(t, []T{ys[0], ys[0], ys[199], ys[199]}, c.PredictBatch(nil, []T{T(-inf), 0, 1e30, T(inf)}), name)
		inPlace := slices.Clone(zs)
		for k, y := range c.PredictBatch(inPlace, inPlace) {
			require.Equal(t, number.IsNaN(zs[k]), number.IsNaN(y))
			require.True(t, y == c.Predict(zs[k]) || number.IsNaN(y), "%s at %v", name, zs[k])
		}

		line := must(t, build, []T{0, 1, 4, 6}, []T{1, 3, 9, 13})
		assert.InDelta(t, 6, float64(line.Predict(2.5)), 1e-14, "%s through a straight line", name)
	}
}

func TestLinear(t *testing.T) {
	const top, tiny = math.MaxFloat64, math.SmallestNonzeroFloat64
	for _, c := range []struct {
		xs, ys []float64
		want   map[float64]float64
	}{
		{[]float64{1, 2, 3, 4}, []float64{1, 2, inf, 4}, map[float64]float64{1.5: 1.5, 2: 2, 2.5: inf, 3: inf, 3.5: inf, 4: 4}},
		{[]float64{0, 0, 1, 1, 1, 2, 2}, []float64{9, 0, 1, 7, 5, 6, 8}, map[float64]float64{-1: 9, 0: 0, 0.5: 0.5, 1: 5, 1.5: 5.5, 2: 8, 3: 8}},
		{[]float64{-top, top}, []float64{0, 4}, map[float64]float64{-top: 0, 0: 2, top / 2: 3}},
		{[]float64{0, 4}, []float64{-top, top}, map[float64]float64{0: -top, 2: 0, 3: top / 2}},
		{[]float64{0, 4 * tiny}, []float64{0, 1e300}, map[float64]float64{tiny: 2.5e299}},
		{[]float64{-top, -top / 2}, []float64{1, 2}, map[float64]float64{top: 2}},
	} {
		assertValues(t, must(t, NewLinear, c.xs, c.ys), c.want)
	}
}

func TestCubic(t *testing.T) {
	// On [0, 1] this spline is 1.5x - 0.5x³.
	assertValues(t, must(t, NewCubic, []float64{0, 1, 2}, []float64{0, 1, 0}), map[float64]float64{0.5: 0.6875, 1.5: 0.6875})

	// Matching derivatives at the knots and straight ends define the spline.
	r := shapes.Rand(2)
	xs, ys := shapes.Edges[float64](shapes.Paper, 50, r), shapes.Queries([]float64{-1, 1}, 50, r)
	slope, bend := nan, 0.0
	for i, p := range must(t, NewCubic, xs, ys).pieces.cubics[1:50] {
		if i > 0 {
			require.InDelta(t, slope, p.B*p.Scale, 1e-12)
		}
		require.InDelta(t, bend, 2*p.C*p.Scale*p.Scale, 1e-12)
		require.InDelta(t, ys[i+1], onCubic(&p, xs[i+1]), 1e-12)
		slope, bend = (p.B+2*p.C+3*p.D)*p.Scale, (2*p.C+6*p.D)*p.Scale*p.Scale
	}
	assert.InDelta(t, 0, bend, 1e-12)
}

func TestFewKnots(t *testing.T) {
	parabola := map[float64]float64{-1: 1, 0.5: 0.25, 2: 4, 5: 25}
	assertValues(t, must(t, NewNotAKnot, []float64{0, 1, 3}, []float64{0, 1, 9}).Extrapolated(), parabola)
	assertValues(t, must(t, NewAkima, []float64{0, 1, 2}, []float64{0, 1, 4}).Extrapolated(), parabola)
	cube := map[float64]float64{-1: -1, 0.5: 0.125, 3: 27}
	assertValues(t, must(t, NewNotAKnot, []float64{0, 1, 2, 4}, []float64{0, 1, 8, 64}).Extrapolated(), cube)
	c, err := NewHermite([]float64{0, 2}, []float64{0, 8}, []float64{0, 12})
	require.NoError(t, err)
	assertValues(t, c.Extrapolated(), cube)
}

func TestNotAKnotBesideAWidePiece(t *testing.T) {
	xs := []float64{-4096, 0, 1, 2, 3}
	c := must(t, NewNotAKnot, xs, []float64{0, 0, 1, 0, 1})
	assert.Greater(t, math.Abs(c.PredictDerivative(-4096)), 1000.0, "far steeper than any chord")
	assert.InDelta(t, c.pieces.cubics[1].D/4096/4096/4096, c.pieces.cubics[2].D, 1e-9)
}

func TestHermite(t *testing.T) {
	xs, ys, slopes := []float64{0, 1e-200, 3e-200}, []float64{1, 2, 0}, []float64{0, -5e200, 7}
	c, err := NewHermite(xs, ys, slopes)
	require.NoError(t, err)
	for i, x := range xs {
		assert.Equal(t, ys[i], c.Predict(x))
		assert.InDelta(t, slopes[i], c.PredictDerivative(x), 1e-15*math.Abs(slopes[i]))
	}
	line, err := NewHermite([]float64{0, 3, 9}, []float64{0, 1, 3}, []float64{1.0 / 3, 1.0 / 3, 1.0 / 3})
	require.NoError(t, err)
	assertValues(t, line.Extrapolated(), map[float64]float64{3e300: 1e300})
	for says, slopes := range map[string][]float64{"3 xs and 1 slopes": {1}, "slopes[1] = NaN": {0, nan, 0}, "slopes[2] = +Inf": {0, 0, inf}} {
		_, err := NewHermite(xs, ys, slopes)
		assert.ErrorContains(t, err, says)
	}
}

func TestMonotone(t *testing.T) {
	// The slopes at the knots are 1/2, 15/11 and 7/2; a piece's middle is its mean + width*(m0-m1)/8.
	assertValues(t, must(t, NewMonotone, []float64{0, 1, 3}, []float64{0, 1, 6}),
		map[float64]float64{0.5: 0.5 + (0.5-15.0/11)/8, 2: 3.5 + (15.0/11-3.5)/4})

	r := shapes.Rand(3)
	xs, ys := shapes.Edges[float64](shapes.Log, 300, r), make([]float64, 300)
	for i := range ys {
		ys[i] = float64(r.IntN(4))
	}
	c := must(t, NewMonotone, xs, ys)
	for i := range len(xs) - 1 {
		for previous, step := ys[i], 1.0; step <= 8; step++ {
			y := c.Predict(min(xs[i]+step/8*(xs[i+1]-xs[i]), xs[i+1]))
			require.InDelta(t, math.Abs(ys[i+1]-previous), math.Abs(ys[i+1]-y)+math.Abs(y-previous), 1e-12, "piece %d turns", i)
			previous = y
		}
	}
}

func TestBadKnots(t *testing.T) {
	for _, c := range []struct {
		xs, ys   []float64
		says     string
		kind     error
		linearOK bool
	}{
		{[]float64{1, 2}, []float64{1}, "2 xs and 1 ys", nil, false},
		{[]float64{1}, []float64{1}, "got 1 knots", fbs.ErrTooFewEdges, false},
		{[]float64{2, 1}, []float64{1, 2}, "descending", fbs.ErrUnsorted, false},
		{[]float64{1, nan}, []float64{1, 2}, "[1] = NaN", fbs.ErrNaN, false},
		{[]float64{1, 2}, []float64{nan, 2}, "interp: ys[0] = NaN", fbs.ErrNaN, false},
		{[]float64{1, inf}, []float64{1, 2}, "xs[1] = +Inf", nil, false},
		{[]float64{1, 1}, []float64{1, 2}, "xs[1] repeats 1", fbs.ErrUnsorted, true},
		{[]float64{1, 2}, []float64{1, inf}, "ys[1] = +Inf", nil, true},
		{[]float64{0, 1, 2}, []float64{-1e308, 1e308, 0}, "overflows", nil, true},
		{[]float64{0, 1e-300, 1e300}, []float64{1e300, 0, 1e-300}, "underflows", nil, true},
	} {
		for name, build := range builders[float64]() {
			_, err := build(c.xs, c.ys)
			if c.linearOK && name == "linear" {
				require.NoError(t, err)
				continue
			}
			require.ErrorContains(t, err, c.says, name)
			assert.NotRegexp(t, "edge.*ys", err.Error())
			if c.kind != nil {
				require.ErrorIs(t, err, c.kind)
			}
		}
	}
}

// Two straight runs meet at the third knot. In decimals, they are straight only up to rounding.
func TestAkimaIgnoresRoundingNoise(t *testing.T) {
	assert.InDelta(t, 20.19375, must(t, NewAkima, []float64{0, 1, 2, 3, 4}, []float64{20.1, 20.2, 20.3, 21.3, 22.3}).Predict(1.5), 1e-12)
	narrow, err := NewAkima([]float32{0, 1, 2, 3, 4}, []float32{20.1, 20.2, 20.3, 21.3, 22.3})
	require.NoError(t, err)
	assert.InDelta(t, 20.19375, narrow.Predict(1.5), 1e-5)
	for _, offset := range []float64{7.7, 1e5, 1e10} { // in xs and in ys
		c := must(t, NewAkima, []float64{offset, offset + 0.1, offset + 0.2, offset + 0.3, offset + 0.4},
			[]float64{offset + 0.1, offset + 0.2, offset + 0.3, offset + 1.3, offset + 2.3})
		assert.InDelta(t, 5.5, c.PredictDerivative(offset+0.2), 1e-3, "at %v", offset)
	}
	// A real bend on one side still gives the other side's slope, however large the knots are.
	const far = 1 << 52
	assert.InDelta(t, 1, must(t, NewAkima, []float64{far, far + 1, far + 2, far + 3, far + 4}, []float64{0, 1, 2, 12, 23}).PredictDerivative(far+2), 1e-12)
}
