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

func newGrid[T fbs.Float](t testing.TB, axes [][]T, values []T) *Grid[T] {
	g, err := NewGrid(axes, values)
	require.NoError(t, err)
	return g
}

// weighCorners returns the sum over the corners that have weight, and their range.
func weighCorners[T fbs.Float](axes [][]T, values, point []T) (sum, low, high float64) {
	if len(axes) == 0 {
		return float64(values[0]), float64(values[0]), float64(values[0])
	}
	knots, step := axes[0], len(values)/len(axes[0])
	x := min(max(point[0], knots[0]), knots[len(knots)-1])
	i, onKnot := slices.BinarySearch(knots, x)
	sum, low, high = weighCorners(axes[1:], values[i*step:][:step], point[1:])
	if onKnot {
		return sum, low, high
	}
	before, lower, higher := weighCorners(axes[1:], values[(i-1)*step:][:step], point[1:])
	w := (float64(x) - float64(knots[i-1])) / (float64(knots[i]) - float64(knots[i-1]))
	return (1-w)*before + w*sum, min(low, lower), max(high, higher)
}

func TestGrid(t *testing.T) {
	t.Run("float32", testGrid[float32])
	t.Run("float64", testGrid[float64])
}

func testGrid[T fbs.Float](t *testing.T) {
	const points = 1100
	r := shapes.Rand(1)
	for round := range 32 {
		t.Setenv("FBS_ISA", fbs.ISAs()[round/8%len(fbs.ISAs())].String())
		var axes, columns [][]T
		nodes := 1
		for range 1 + round%8 {
			knots := shapes.Edges[T](shapes.Paper, 1+r.IntN(2+12/(1+round%8)), r)
			pool := slices.Concat(shapes.Probes(knots, 99), slices.Repeat(knots, 9), shapes.Queries(knots, 99, r))
			column := make([]T, points)
			for k := range column {
				column[k] = pool[r.IntN(len(pool))]
			}
			axes, columns, nodes = append(axes, knots), append(columns, column), nodes*len(knots)
		}
		values := make([]T, nodes)
		for i := range values {
			if values[i] = T(r.IntN(9)) / 10; round%3 == 0 && r.IntN(9) == 0 {
				values[i] = T(nan)
			}
		}
		g := newGrid(t, axes, values)
		inPlace := slices.Clone(columns[0])
		for k, y := range g.PredictBatch(inPlace, slices.Concat([][]T{inPlace}, columns[1:])...) {
			var point []T
			for _, column := range columns {
				point = append(point, column[k])
			}
			require.Equal(t, number.Bits(g.Predict(point...)), number.Bits(y), "at %v", point)
			want, low, high := nan, nan, nan
			if !slices.ContainsFunc(point, number.IsNaN) {
				want, low, high = weighCorners(axes, values, point)
			}
			if math.IsNaN(want) != number.IsNaN(y) || math.Abs(want-float64(y)) > 1e-7 || float64(y) < low || float64(y) > high {
				t.Fatalf("%v at %v, where its corners give %v from %v to %v", y, point, want, low, high)
			}
		}
	}
}

func TestGridAtAnyScale(t *testing.T) {
	const top, tiny = math.MaxFloat64, math.SmallestNonzeroFloat64
	g := newGrid(t, [][]float64{{-top, top}, {0, 4 * tiny}}, []float64{-top, top, top, top})
	assert.Equal(t, []float64{0, -top / 2, top / 2, top}, g.PredictBatch(nil, []float64{0, -inf, 0, top}, []float64{0, tiny, 2 * tiny, 1}))
	infinite := newGrid(t, [][]float64{{0, 1, 2}}, []float64{1, inf, 3})
	assert.Equal(t, []float64{1, inf, inf, inf, 3}, infinite.PredictBatch(nil, []float64{0, tiny, 1, 1.5, 2}))
}

func TestBadGrids(t *testing.T) {
	two, many := []float64{0, 1}, make([]float64, 2000)
	for says, axes := range map[string][][]float64{
		"got 0 axes": nil, "got 9 axes": slices.Repeat([][]float64{{0}}, 9), "axis 1: fbs: too few": {two, {}},
		"axis 2: fbs: too many": {many, many, many}, "got 2 values, and axes of [2 2] knots need 4": {two, two},
		"axis 1: fbs: edges are not sorted": {{0}, {1, 0}}, "axis 0: fbs: edges are not sorted: knots[1] repeats 1": {{1, 1}},
		"axis 0: knots[1] = +Inf": {{0, inf}}, "axis 0: fbs: an edge is NaN": {{0, nan}},
	} {
		_, err := NewGrid(axes, two)
		require.ErrorContains(t, err, says)
	}
	g := newGrid(t, [][]float64{two, {0}}, two)
	for says, use := range map[string]func(){
		"interp: Predict got 3 coordinates for 2 axes":                                      func() { g.Predict(0, 0, 0) },
		"interp: PredictBatch got 1 columns for 2 axes":                                     func() { g.PredictBatch(nil, two) },
		"interp: PredictBatch got 2 values in column 0 and 2000 in column 1":                func() { g.PredictBatch(nil, two, many) },
		"interp: PredictBatch got a dst that would overlap and overwrite later coordinates": func() { g.PredictBatch(many[1:], two, many[:2]) },
	} {
		assert.PanicsWithValue(t, says, use)
	}
}

func BenchmarkGrid(b *testing.B) {
	const knots, points = 100, 1 << 16
	r := shapes.Rand(1)
	across, up := shapes.Edges[float64](shapes.Paper, knots, r), shapes.Edges[float64](shapes.Log, knots, r)
	xs, ys, dst := shapes.Queries(across, points, r), shapes.Queries(up, points, r), make([]float64, points)
	values := wave[float64](knots * knots)
	two, three := newGrid(b, [][]float64{across, up}, values), newGrid(b, [][]float64{across, up, across[:9]}, wave[float64](9*knots*knots))
	run := func(name string, predict func()) {
		b.Run("via="+name, func(b *testing.B) {
			for b.Loop() {
				predict()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*points), "ns/point")
		})
	}
	run("PredictBatch", func() { two.PredictBatch(dst, xs, ys) })
	run("slices.BinarySearch", func() {
		locate := func(knots []float64, x float64) (int, float64) {
			i, _ := slices.BinarySearch(knots, x)
			i = min(max(i, 1), len(knots)-1)
			return i - 1, (x - knots[i-1]) / (knots[i] - knots[i-1])
		}
		for k := range dst {
			i, t := locate(across, xs[k])
			j, u := locate(up, ys[k])
			v := values[i*knots+j:]
			dst[k] = (1-t)*((1-u)*v[0]+u*v[1]) + t*((1-u)*v[knots]+u*v[knots+1])
		}
	})
	run("PredictBatch-three-axes", func() { three.PredictBatch(dst, xs, ys, xs) })
	run("Predict", func() {
		for k := range dst {
			dst[k] = two.Predict(xs[k], ys[k])
		}
	})
}
