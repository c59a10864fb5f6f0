package fbs_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/interp"
)

// On arm64 and with GOAMD64=v3, Go fuses a product with the next sum, even across an inlined call.
// So these tests have arithmetic at the call site, and expect what the rounded values give.

// settled hides from the compiler how x was computed.
//
//go:noinline
func settled[T fbs.Float](x T) T { return x }

func TestSearchOfAProduct(t *testing.T) {
	ix, err := fbs.New([]float64{-50, -49, -48, -47, -46, -45, -44, -43, -42, -41, -40})
	require.NoError(t, err)
	assert.Equal(t, 1, ix.Search(settled(-490.0)*0.1))
	t.Run("float32", testSearchOfAProduct[float32])
	t.Run("float64", testSearchOfAProduct[float64])
}

func testSearchOfAProduct[T fbs.Float](t *testing.T) {
	for first := T(-100); first < 100; first++ {
		edges := make([]T, 11)
		for i := range edges {
			edges[i] = first + T(i)
		}
		ix, err := fbs.New(edges)
		require.NoError(t, err)
		h, err := hist.New(edges)
		require.NoError(t, err)
		want := h.Fork()
		for tenths := 10*first - 5; tenths < 10*first+105; tenths++ {
			z := settled(settled(tenths) * 0.1)
			i, found := ix.Find(z)
			j, alike := ix.Find(settled(tenths) * 0.1)
			if ix.Search(settled(tenths)*0.1) != ix.Search(z) || i != j || found != alike {
				t.Fatalf("%v * 0.1 among %v", tenths, edges)
			}
			h.Add(settled(tenths) * 0.1)
			want.Add(z)
		}
		require.Equal(t, want.Counts(), h.Counts(), "among %v", edges)
	}
}

func TestJobsBetweenProductsAndSums(t *testing.T) {
	xs, ys := []float64{-5, 0.3, 1.7, 9}, []float64{0.1, 7.3, 2.9, 3.3}
	h, err := hist.New(xs)
	require.NoError(t, err)
	h.AddWeighted(xs, ys)
	a, err := hist.NewAtomic(xs)
	require.NoError(t, err)
	line, err := interp.NewLinear(xs, ys)
	require.NoError(t, err)
	cubic, err := interp.NewCubic(xs, ys)
	require.NoError(t, err)
	table, err := interp.NewGrid([][]float64{xs, {0}}, ys)
	require.NoError(t, err)
	for k := -60.0; k < 100; k++ {
		z, p := settled(settled(k)*0.1), settled(settled(math.Abs(k))*0.01)
		same := func(name string, want, got float64) { require.Equal(t, want-1, got, "%s at %v", name, k) }
		same("CDF", settled(h.CDF(z)), h.CDF(settled(k)*0.1)-1)
		same("Quantile", settled(h.Quantile(p)), h.Quantile(settled(math.Abs(k))*0.01)-1)
		same("Grid", settled(table.Predict(z, 0)), table.Predict(settled(k)*0.1, 0)-1)
		for _, c := range []*interp.Curve[float64]{line, cubic, cubic.Extrapolated()} {
			same("Predict", settled(c.Predict(z)), c.Predict(settled(k)*0.1)-1)
			same("PredictDerivative", settled(c.PredictDerivative(z)), c.PredictDerivative(settled(k)*0.1)-1)
		}
		fork := a.Fork()
		fork.Add(z)
		fork.Add(settled(k) * -0.1)
		fork.AddN(z, 3)
		fork.AddN(settled(k)*-0.1, 3)
		_, sum := fork.Snapshot()
		require.Zero(t, sum, "at %v", k)
	}
}
