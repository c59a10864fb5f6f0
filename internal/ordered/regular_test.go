package ordered

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/shapes"
)

const scrape = 15_000

// answered returns how many queries Regular takes.
func answered(hasKernel bool, keys, zs []int64) int {
	return Regular(hasKernel, make([]int32, len(zs)), keys, zs)
}

func TestRegularTakesWholeSeries(t *testing.T) {
	r := shapes.Rand(1)
	for _, step := range []int64{1000, 10_000, scrape, 22_500, 60_000, 600_000} {
		for _, m := range []int{32, 120, 5000} {
			for _, oddsOfAGap := range []int{0, 500} {
				keys := shapes.Ticks[int64](max(int(int64(m)*step/scrape), 2), 7000, scrape, 4, oddsOfAGap, r)
				assert.Equal(t, m, answered(false, keys, shapes.Ticks[int64](m, 0, step, 0, 0, r)), "%d queries, %d apart", m, step)
			}
		}
	}
}

func TestRegularLeavesOtherQueriesAlone(t *testing.T) {
	r := shapes.Rand(1)
	even, uneven := shapes.Ticks[int64](1000, 0, scrape, 0, 0, r), shapes.Ticks[int64](1000, 0, scrape, scrape-1, 0, r)
	assert.Zero(t, answered(false, even, uneven), "uneven queries")
	assert.Zero(t, answered(false, uneven, even), "uneven keys")
	assert.Zero(t, answered(false, even, shapes.Arrange(even, shapes.Descending, 1, r)), "descending queries")
	assert.Zero(t, answered(false, even, slices.Repeat(even[:1], 1000)), "equal queries")
	assert.Zero(t, answered(true, even, shapes.Ticks[int64](2000, 0, 100, 0, 0, r)), "a kernel's fill is quicker")
}

// Each batch starts evenly and goes on in jumps that are within reach, so only the account can end it.
func TestRegularGivesUp(t *testing.T) {
	const start, m = 16, 5000
	r := shapes.Rand(1)
	keys := shapes.Ticks[int64](1000, 0, scrape, 0, 0, r)
	for step, jump := range map[int64]int64{scrape / 10: 20, scrape: 100} {
		zs := shapes.Ticks[int64](m, 0, step, 0, 0, r)
		for k := start; k < m; k++ {
			zs[k] = int64(k%2) * jump * scrape
		}
		done := answered(false, keys, zs)
		assert.True(t, start <= done && done < m/50, "%d queries were answered, %d apart", done, step)
	}
}
