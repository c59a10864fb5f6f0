package hist

import (
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
)

func TestAtomicLosesNothing(t *testing.T) {
	const adders, rounds = 4, 2000
	edges, zs := []float64{0, 1, 2}, []float64{-3, 0, 0.5, 1, 2, 7, nan}
	a, err := NewAtomic(edges, fbs.WithRightClosed())
	require.NoError(t, err)
	var adding sync.WaitGroup
	for range adders {
		adding.Add(1)
		go func() {
			defer adding.Done()
			for _, z := range slices.Repeat(zs, rounds) {
				a.Add(z)
			}
		}()
	}
	for previous, i := make([]float64, 5), 0; i < 200; i++ {
		h, _ := a.Snapshot()
		for slot, count := range slots(h) {
			require.GreaterOrEqual(t, count, previous[slot])
		}
		previous = slots(h)
	}
	adding.Wait()

	h, sum := a.Snapshot()
	want := filled(t, edges, slices.Repeat(zs, adders*rounds), fbs.WithRightClosed())
	assert.Equal(t, slots(want), slots(h))
	assert.Equal(t, 7.5*adders*rounds, sum)
	require.NoError(t, want.Merge(h))

	fork := a.Fork()
	fork.Add(inf)
	h, sum = fork.Snapshot()
	assert.Equal(t, []float64{0, 0, 0, 1, 0, inf}, append(slots(h), sum))

	_, err = NewAtomic([]float32{1})
	require.ErrorIs(t, err, fbs.ErrTooFewEdges)
}
