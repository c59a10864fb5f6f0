package hist

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// weighted returns a histogram with these weights in its bins.
func weighted(t *testing.T, edges, weights []float64) *Histogram[float64] {
	h := filled(t, edges, nil)
	h.AddWeighted(edges[:len(weights)], weights)
	return h
}

func TestDistribution(t *testing.T) {
	const top = math.MaxFloat64
	for _, c := range []struct {
		edges, zs     []float64
		cdf, quantile map[float64]float64
	}{
		{
			[]float64{-5, 0, 10, 20, 40, 50}, []float64{1, 25, 30, 35, nan},
			map[float64]float64{-9: 0, 0: 0, 5: 0.125, 15: 0.25, 30: 0.625, 40: 1, inf: 1},
			map[float64]float64{0: 0, 0.125: 5, 0.25: 10, 0.625: 30, 1: 40},
		},
		{
			[]float64{0, 10}, []float64{-1, 3, 4, 99},
			map[float64]float64{-0.5: 0, 0: 0.25, 5: 0.5, 10: 0.75, 11: 1},
			map[float64]float64{0.1: 0, 0.5: 5, 0.9: 10},
		},
		{
			[]float64{-inf, 0, 10, inf}, []float64{-7, 3, 4, 99},
			map[float64]float64{-1: 0, 0: 0.25, 5: 0.5, 10: 0.75, 11: 1, inf: 1},
			map[float64]float64{0: 0, 0.5: 5, 1: 10},
		},
		{[]float64{-top, top}, []float64{0}, map[float64]float64{0: 0.5}, map[float64]float64{0.5: 0, 1: top}},
	} {
		h := filled(t, c.edges, c.zs)
		for x, p := range c.cdf {
			assert.InDelta(t, p, h.CDF(x), 1e-15, "CDF(%v) over %v", x, c.edges)
		}
		for p, x := range c.quantile {
			assert.InDelta(t, x, h.Quantile(p), 1e-14, "Quantile(%v) over %v", p, c.edges)
		}
		undefined := []float64{h.CDF(nan), h.Quantile(nan), h.Quantile(-0.1), h.Quantile(1.1), h.Fork().CDF(1), h.Fork().Quantile(0.5)}
		for i, x := range undefined {
			assert.True(t, math.IsNaN(x), "case %d", i)
		}
	}
}

func TestInfiniteEdgeChangesNoShare(t *testing.T) {
	for _, edges := range [][]float64{{1, 2, 3}, {1, 2, 3, inf}, {-inf, 1, 2, 3, inf, inf}} {
		h := filled(t, edges, nil, fbs.WithRightClosed())
		h.AddWeighted([]float64{0, 2, 3, 4}, []float64{1, 2, 3, 94})
		assert.Equal(t, []float64{0, 0.01, 0.03, 0.06, 1}, []float64{h.CDF(0), h.CDF(1), h.CDF(2), h.CDF(3), h.CDF(inf)}, "%v", edges)
		assert.Equal(t, 3.0, h.Quantile(1))
	}
}

func TestInfiniteValuesLieAtTheFiniteEdges(t *testing.T) {
	assert.Equal(t, 1.0, filled(t, []float64{0, 1, inf}, []float64{0.5, inf}).Quantile(1))
	for _, option := range []fbs.Option{nil, fbs.WithRightClosed(), fbs.WithClosedEnds(), fbs.WithClamp()} {
		h := filled(t, []float64{-inf, -inf, 0, 1, inf, inf}, []float64{-inf, 0.5, 0.5, inf}, option)
		assert.Equal(t, []float64{0, 0, 1, 1}, []float64{h.Quantile(0), h.Quantile(0.2), h.Quantile(0.8), h.Quantile(1)})
		assert.Equal(t, []float64{0, 0.25, 0.75, 1}, []float64{h.CDF(-1), h.CDF(0), h.CDF(1), h.CDF(2)})
	}
}

func TestQuantileInvertsCDFAtEdges(t *testing.T) {
	assert.Equal(t, 1.0, weighted(t, []float64{0, 1, 100, 1000}, []float64{7, 0, 93}).Quantile(0.07))

	r := shapes.Rand(1)
	for round := range 400 {
		edges := shapes.Edges[float64](shapes.Paper, 12, r)
		weights, total := make([]float64, 11), new(big.Rat)
		for i := range weights {
			weights[i] = []float64{0, float64(r.IntN(100)), r.Float64(), 1e16}[r.IntN(2+round%3)]
			weights[i] *= []float64{1, 1, 1e292, 5e-324}[round%4]
			total.Add(total, new(big.Rat).SetFloat64(weights[i]))
		}
		if total.Sign() == 0 {
			continue
		}
		h, below, previous := weighted(t, edges, weights), new(big.Rat), 0.0
		for i, w := range weights {
			share, _ := new(big.Rat).Quo(below.Add(below, new(big.Rat).SetFloat64(w)), total).Float64()
			require.Equal(t, share, h.CDF(edges[i+1]), "edge %d of %v", i+1, weights)
			require.LessOrEqual(t, h.CDF(math.Nextafter(edges[i+1], 0)), share)
			if share > previous && share < 1 {
				require.Equal(t, edges[i+1], h.Quantile(share), "edge %d of %v", i+1, weights)
			}
			previous = share
		}
	}
}

func TestLightEndBins(t *testing.T) {
	h := weighted(t, []float64{0, 1, 2, 3, 4, 5}, []float64{0, 5e-324, 1e308, 5e-324, 0})
	assert.Equal(t, []float64{1, 4}, []float64{h.Quantile(0), h.Quantile(1)})
}

func TestNoDistribution(t *testing.T) {
	for _, w := range []float64{-2, inf, nan} {
		h := weighted(t, []float64{0, 1, 2, 3}, []float64{3, w, 1})
		for _, x := range []float64{h.CDF(-1), h.CDF(1), h.Quantile(0), h.Quantile(0.1), h.Quantile(1)} {
			assert.True(t, math.IsNaN(x), "with a bin of %v", w)
		}
	}
}

// The sum was taken on amd64, which fuses nothing. CI also runs this on architectures that do.
func TestSameBitsEverywhere(t *testing.T) {
	h, sum := weighted(t, []float64{0.1, 0.7, 1.9, 33.3}, []float64{0.3, 7.1, 2.9}), uint64(0)
	for k := range 1000 {
		sum += math.Float64bits(h.Quantile(float64(k)/1000)) + math.Float64bits(h.CDF(float64(k)/30))
	}
	assert.Equal(t, uint64(0xb2de931bfc042571), sum)
}

func TestALeadingZeroWithClosedEndsGivesPrometheussQuantile(t *testing.T) {
	median := func(opts ...fbs.Option) float64 {
		h, err := New([]float64{0, 1, 2}, opts...)
		require.NoError(t, err)
		h.AddN(0, 8)
		h.AddN(1.5, 2)
		return h.Quantile(0.5)
	}
	assert.InDelta(t, 0.625, median(fbs.WithRightClosed(), fbs.WithClosedEnds()), 1e-15)
	assert.Zero(t, median(fbs.WithRightClosed()))
}
