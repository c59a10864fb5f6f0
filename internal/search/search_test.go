package search

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCounts(t *testing.T) {
	keys := []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19}
	for n := 1; n <= 17; n++ {
		for count := 2; count <= 2+n; count++ {
			z := float64(count - 1)
			assert.Equal(t, count, Bisect(keys, 2, n, z))
			assert.Equal(t, count, CountWindow(keys, 2, n, z))
		}
	}
}

func TestRulesBecomeKeys(t *testing.T) {
	inf := math.Inf(1)
	e := NewEdges([]float64{-1, 0, 1, inf}, Rules{RightClosed: true, ClosedEnds: true})
	keys := newKeys(e.counted())
	assert.Equal(t, []float64{-1, 5e-324, math.Nextafter(1, 2)}, keys.At[:3])
	assert.True(t, math.IsNaN(keys.Last) && keys.NearZero())
	assert.Equal(t, keys.At[1:3], keys.inner().At)
	assert.Equal(t, []float64{0, inf}, []float64{e.At(1), e.At(3)})
}

func TestFillStarts(t *testing.T) {
	starts := make([]uint8, 30)
	FillStarts(starts, []float64{0, 2, 2, 20}, 0, 3, func(key float64) int { return int(key) })
	assert.Equal(t, slices.Concat([]uint8{0, 1, 1}, slices.Repeat([]uint8{3}, 27)), starts)
}
