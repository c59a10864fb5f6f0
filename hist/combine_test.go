package hist

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/shapes"
)

func TestEdgesIsACopy(t *testing.T) {
	h := filled(t, []float64{0, 1, inf}, nil, fbs.WithRightClosed())
	clear(h.Edges())
	assert.Equal(t, []float64{0, 1, inf}, h.Edges())
}

func TestSub(t *testing.T) {
	edges := []float64{0, 1, 2}
	before, after := filled(t, edges, []float64{0, 5, nan}), filled(t, edges, []float64{-1, 0, 0, 5, nan})
	before.AddWeighted([]float64{1}, []float64{0.5})
	require.ErrorContains(t, before.Sub(after), "a count of 1 from 0")
	assert.Equal(t, []float64{0, 1, 0.5, 1, 1}, slots(before))
	require.NoError(t, after.Sub(before))
	assert.Equal(t, []float64{1, 1, -0.5, 0, 0}, slots(after))
	require.ErrorContains(t, after.Sub(filled(t, edges, nil, fbs.WithClamp())), "options differ")
	require.ErrorContains(t, after.Sub(nil), "did not build")
}

func TestRebinEqualsFilling(t *testing.T) {
	r, rebinned := shapes.Rand(1), 0
	for round := range 800 {
		rules := search.Rules{RightClosed: round&1 != 0, ClosedEnds: round&2 != 0, Clamp: round&4 != 0}
		edges := make([]float64, 2+r.IntN(7))
		for i := range edges {
			edges[i] = []float64{-inf, -2, 0, 1, 3, 4, 9, inf}[r.IntN(8)]
		}
		slices.Sort(edges)
		kept := slices.DeleteFunc(slices.Clone(edges), func(float64) bool { return r.IntN(3) == 0 })
		if len(kept) < 2 {
			continue
		}
		zs := shapes.Probes(edges, 99)
		h, want := filled(t, edges, zs, optionsFor(rules)...), filled(t, kept, zs, optionsFor(rules)...)
		h.AddWeighted(edges, slices.Repeat([]float64{0.25}, len(edges)))
		want.AddWeighted(edges, slices.Repeat([]float64{0.25}, len(edges)))
		got, err := h.Rebin(kept)
		if err != nil {
			require.ErrorContains(t, err, "closed end")
			movesTheEnd := rules.RightClosed && kept[0] != edges[0] || !rules.RightClosed && kept[len(kept)-1] != edges[len(edges)-1]
			require.True(t, rules.ClosedEnds && !rules.Clamp && movesTheEnd, "%v to %v, %+v", edges, kept, rules)
			continue
		}
		require.Equal(t, slots(want), slots(got), "%v to %v, %+v", edges, kept, rules)
		require.NoError(t, got.Merge(want))
		rebinned++
	}
	assert.Greater(t, rebinned, 500)
}

func TestBadRebin(t *testing.T) {
	h := filled(t, []float64{0, 1, 2, 3}, nil, fbs.WithClosedEnds())
	h.table.counts[1], h.table.counts[2] = math.MaxUint64, 1
	for says, edges := range map[string][]float64{
		"edges[1] = 1.5 is not an edge": {0, 1.5, 3}, "not sorted": {3, 0}, "too few": {3}, "2 would be a closed end": {0, 1, 2}, "overflow": {0, 3},
	} {
		_, err := h.Rebin(edges)
		assert.ErrorContains(t, err, says)
	}
}

func TestRebinForgivesRounding(t *testing.T) {
	steps := func(first, step float64, n int) (edges []float64) {
		for i := range n + 1 {
			edges = append(edges, first+float64(float64(i)*step))
		}
		return edges
	}
	twentieths, aroundZero := steps(0, 0.05, 20), steps(-0.7, 0.1, 14)
	h := filled(t, twentieths, []float64{0.6, twentieths[12], 0.7})
	got, err := h.Rebin([]float64{0, 0.6, 1})
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 0.6000000000000001, 1}, got.Edges())
	assert.Equal(t, []float64{1, 2}, got.Counts())

	got, err = filled(t, aroundZero, nil).Rebin([]float64{-0.1, 0, 0.7})
	require.NoError(t, err)
	assert.Equal(t, []float64{aroundZero[6], aroundZero[7], aroundZero[14]}, got.Edges())
	assert.NotZero(t, aroundZero[7])

	for says, c := range map[string][2][]float64{
		"0.62 is not an edge of the histogram, whose nearest is 0.6000000000000001": {twentieths, {0, 0.62, 1}},
		"0.600000001 is not": {twentieths, {0, 0.600000001}},
		"1e-300 is not":      {twentieths, {1e-300, 1}},
		"+Inf is not":        {twentieths, {0, inf}},
		"nearest is 0":       {{-math.MaxFloat64, 0, math.MaxFloat64}, {0, 1}},
		"nearest is 1":       {{-1e30, -1, 0, 1, inf}, {0, 1.0001}},
		"nearest is 1e+15":   {{0, 1e15, 1e15 + 1}, {0, 1e15 + 0.375}},
	} {
		_, err := filled(t, c[0], nil).Rebin(c[1])
		assert.ErrorContains(t, err, says)
	}
}

func TestRebinBlamesTheClamp(t *testing.T) {
	_, err := filled(t, []float64{0, 1, 2}, nil, fbs.WithClamp()).Rebin([]float64{0, 0, 2})
	require.ErrorContains(t, err, "clamp")
	assert.NotContains(t, err.Error(), "closed")
}

func TestRebinMeasuresFloat32EdgesInFloat32(t *testing.T) {
	h, err := New([]float32{-1, 1})
	require.NoError(t, err)
	_, err = h.Rebin([]float32{-1, -1e-10}) // In float64, -1 would be nearer.
	require.ErrorContains(t, err, "whose nearest is 1")
}
