package binary

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
)

func TestForms(t *testing.T) {
	for form := range ByBits + 1 {
		searchtest.Shapes(t, 1, func(r *search.Request[float32]) (search.Plan, error) { return Plan(r, form) })
	}
}

func TestLeadBitPadsToQ(t *testing.T) {
	for n, q := range map[int]int{1: 1, 7: 7, 8: 12, 11: 12, 12: 14, 14: 15, 15: 15, 16: 24} {
		r := searchtest.Request(make([]float64, n), search.Rules{})
		p, err := Plan(r, LeadBit)
		require.NoError(t, err)
		assert.Len(t, searchtest.Build(t, r, p).Keys, q, "%d edges", n)
	}
}

// The first eight levels of a search probe 255 keys. A first-level cache has 64 sets of at least eight lines.
func TestProbesSpreadOverTheCache(t *testing.T) {
	const lineKeys, sets, levels = 8, 64, 8
	for _, n := range []int{1<<14 - 1, 1 << 16, 3 << 17, 1 << 20, 1<<22 + 1, 1_000_000, 1 << 30, math.MaxInt32} {
		left := FirstSplit(n)
		require.True(t, n/2 <= left && left <= n/2+n/32, "%d of %d", left, n)
		var lines [sets]int
		for starts, level := []int{0, n - left}, 1; level < levels; left, level = left/2, level+1 {
			for _, start := range starts {
				lines[(start+left/2)/lineKeys%sets]++
				starts = append(starts, start+left-left/2)
			}
		}
		assert.LessOrEqual(t, slices.Max(lines[:]), 16, "among %d keys", n)
	}
}
