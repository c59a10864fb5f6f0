package ordered

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/shapes"
)

const scrape = 15_000

// answered returns how many queries Regular takes.
func answered(keys, zs []int64) int {
	return Regular(make([]int32, len(zs)), keys, zs)
}

func TestRegularTakesWholeSeries(t *testing.T) {
	r := shapes.Rand(1)
	for _, step := range []int64{1000, 10_000, scrape, 22_500, 60_000, 600_000} {
		for _, m := range []int{32, 120, 1000, 5000} {
			if m == 5000 && step == 1000 { // So many queries among sparse keys are left to the sweep.
				continue
			}
			for _, oddsOfAGap := range []int{0, 500} {
				keys := shapes.Ticks[int64](max(int(int64(m)*step/scrape), 2), 7000, scrape, 4, oddsOfAGap, r)
				assert.Equal(t, m, answered(keys, shapes.Ticks[int64](m, 0, step, 0, 0, r)), "%d queries, %d apart", m, step)
			}
		}
	}
}

func TestRegularLeavesOtherQueriesAlone(t *testing.T) {
	r := shapes.Rand(1)
	even, uneven := shapes.Ticks[int64](1000, 0, scrape, 0, 0, r), shapes.Ticks[int64](1000, 0, scrape, scrape-1, 0, r)
	assert.Zero(t, answered(even, uneven), "uneven queries")
	assert.Zero(t, answered(uneven, even), "uneven keys")
	assert.Zero(t, answered(slices.Concat(even[:5], even[7:9], even[10:505], even[508:]), even), "keys with many gaps")
	assert.Zero(t, answered(even, shapes.Arrange(even, shapes.Descending, 1, r)), "descending queries")
	assert.Zero(t, answered(even, slices.Repeat(even[:1], 1000)), "equal queries")
	assert.Zero(t, answered(even, shapes.Ticks[int64](2000, 0, 100, 0, 0, r)), "a sweep is quicker")
}

// Each batch starts evenly and goes on in jumps that are within reach, so only the budget or a descent can end it.
func TestRegularGivesUp(t *testing.T) {
	const start, m = 16, 1000
	r := shapes.Rand(1)
	keys := shapes.Ticks[int64](10_000, 0, scrape, 0, 0, r)
	for name, c := range map[string]struct {
		step    int64
		scrapes func(k int) int // the time of each later query
		most    int
	}{
		"to and fro":         {scrape, func(k int) int { return 150 + k%2*100 }, m / 20},
		"sparse, to and fro": {scrape / 10, func(k int) int { return k % 2 * 20 }, m / 50},
		"uneven steps":       {scrape, func(k int) int { return 4*k + k%2*3 }, m / 5},
		"dense at once":      {scrape / 10, func(k int) int { return k % (m - 1) * 2 }, m / 8}, // The last query hides that.
	} {
		zs := shapes.Ticks[int64](m, 0, c.step, 0, 0, r)
		for k := start; k < m; k++ {
			zs[k] = int64(c.scrapes(k)) * scrape
		}
		done := answered(keys, zs)
		assert.True(t, start <= done && done < c.most, "%s: %d queries were answered", name, done)
	}
}
