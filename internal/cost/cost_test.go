package cost

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMoreWorkCostsMore(t *testing.T) {
	for _, vectorBytes := range []int{0, 16, 32, 64} {
		m := &Machine{VectorBytes: vectorBytes, KeyBytes: 8, Caches: [3]float64{32 << 10, 1 << 20, 32 << 20}}
		base := m.Work().Steps(10)
		ascending := []Work{base, base.Load(1 << 10), base.Load(2 << 10), base.Load(1 << 20), base.Load(1 << 30), base.Load(1<<30).Window(32, 1<<30)}
		for i, w := range ascending[1:] {
			assert.Less(t, ascending[i].BatchCycles(), w.BatchCycles(), "%d on %d bytes", i, vectorBytes)
		}
		assert.Equal(t, base.BatchCycles(), base.Price(Batches, 32<<10, false))
		m.Frugal = true
		assert.Greater(t, base.Price(Batches, 32<<10, false), base.Price(Batches, 200, false), "a small index settles a tie for the smaller table")
	}
}
