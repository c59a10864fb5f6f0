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
	h.counts[1], h.counts[2] = math.MaxUint64, 1
	for says, edges := range map[string][]float64{
		"edges[1] = 1.5 is not an edge": {0, 1.5, 3}, "not sorted": {3, 0}, "too few": {3}, "2 would be a closed end": {0, 1, 2}, "overflow": {0, 3},
	} {
		_, err := h.Rebin(edges)
		assert.ErrorContains(t, err, says)
	}
}
