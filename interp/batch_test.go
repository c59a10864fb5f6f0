package interp

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// orders returns the same kind of queries at random, sorted, and as a slow walk across the knots.
func orders[T fbs.Float](xs []T, m int) map[string][]T {
	r := shapes.Rand(5)
	random := shapes.Queries(xs, m, r)
	sorted, walk := slices.Sorted(slices.Values(random)), make([]T, m)
	for k, at := 0, m/2; k < m; k++ {
		at = min(max(at+r.IntN(41)-20, 0), m-1)
		walk[k] = sorted[at]
	}
	return map[string][]T{"random": random, "sorted": sorted, "walk": walk}
}

func wave[T fbs.Float](n int) []T {
	ys := make([]T, n)
	for i := range ys {
		ys[i] = T(math.Sin(float64(i) / 3))
	}
	return ys
}

func TestBatchEqualsPredict(t *testing.T) {
	t.Run("float32", testBatchEqualsPredict[float32])
	t.Run("float64", testBatchEqualsPredict[float64])
}

func testBatchEqualsPredict[T fbs.Float](t *testing.T) {
	for _, isa := range fbs.ISAs() {
		t.Setenv("FBS_ISA", isa.String())
		xs, ys := shapes.Edges[T](shapes.Paper, 30, shapes.Rand(1)), wave[T](30)
		ys[3], ys[4], ys[5], ys[6] = 0, T(math.Copysign(0, -1)), 0, number.Next(T(0))
		for name, build := range builders[T]() {
			held := must(t, build, xs, ys)
			for order, zs := range orders(xs, 3000) {
				for i, z := range shapes.Probes(xs, 30) {
					zs[1000+13*i] = z
				}
				for _, c := range []*Curve[T]{held, held.Extrapolated()} {
					inPlace := slices.Clone(zs)
					for k, y := range c.PredictBatch(inPlace, inPlace) {
						if number.Bits(y) != number.Bits(c.Predict(zs[k])) {
							t.Fatalf("%s, %s on %v: %v at %v, not %v", name, order, isa, y, zs[k], c.Predict(zs[k]))
						}
					}
				}
			}
		}
	}
}

func TestOverlappingDst(t *testing.T) {
	xs := shapes.Edges[float64](shapes.Paper, 30, shapes.Rand(1))
	for name, build := range builders[float64]() {
		c := must(t, build, xs, wave[float64](30))
		for order, zs := range orders(xs, 600) {
			for _, shift := range []int{-600, -599, -17, -1, 0, 1, 3, 300, 599, 600} {
				b := make([]float64, 1800)
				copy(b[600:], zs)
				require.Equal(t, c.PredictBatch(nil, zs), c.PredictBatch(b[600+shift:], b[600:1200]), "%s, %s, %d on", name, order, shift)
			}
		}
	}
}

func BenchmarkPredictBatch(b *testing.B) {
	benchPredictBatch[float32](b)
	benchPredictBatch[float64](b)
}

func benchPredictBatch[T fbs.Float](b *testing.B) {
	xs := shapes.Edges[T](shapes.Log, 255, shapes.Rand(1))
	for _, name := range []string{"linear", "cubic", "monotone"} {
		c, err := builders[T]()[name](xs, wave[T](len(xs)))
		require.NoError(b, err)
		for _, order := range []string{"random", "sorted", "walk"} {
			zs, dst := orders(xs, 1<<16)[order], make([]T, 1<<16)
			b.Run(fmt.Sprintf("type=%T/curve=%s/order=%s", T(0), name, order), func(b *testing.B) {
				for b.Loop() {
					c.PredictBatch(dst, zs)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(zs)), "ns/value")
			})
		}
	}
}
