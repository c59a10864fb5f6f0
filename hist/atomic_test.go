package hist

import (
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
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

func newAtomic(t *testing.T) *Atomic[float64] {
	a, err := NewAtomic([]float64{1, 2, 3})
	require.NoError(t, err)
	return a
}

// With only the values 1 and 2, the counts say what the sum must be.
func isWhole(h *Histogram[float64], sum float64) bool { return h.count(1)+2*h.count(2) == sum }

func TestEveryValueIsDrainedOnce(t *testing.T) {
	for _, processors := range []int{1, 2, 64} {
		const adders, rounds = 64, 3000
		previous := runtime.GOMAXPROCS(processors)
		a := newAtomic(t)
		var adding, reading sync.WaitGroup
		var stop atomic.Bool
		start := func(group *sync.WaitGroup, f func()) {
			group.Add(1)
			go func() {
				defer group.Done()
				f()
			}()
		}
		drained := []*Histogram[float64]{over(a.index), over(a.index)}
		for _, total := range drained {
			start(&reading, func() {
				for !stop.Load() {
					h, sum := a.Drain()
					assert.True(t, isWhole(h, sum) && isWhole(a.Snapshot()) && total.Merge(h) == nil)
					runtime.Gosched()
				}
			})
		}
		for range adders {
			start(&adding, func() {
				for range rounds {
					a.Add(1)
					a.AddN(2, 3)
					a.Add(nan)
				}
			})
		}
		adding.Wait()
		stop.Store(true)
		reading.Wait()
		runtime.GOMAXPROCS(previous)

		rest, _ := a.Drain()
		require.NoError(t, rest.Merge(drained[0]))
		require.NoError(t, rest.Merge(drained[1]))
		assert.Equal(t, []float64{0, adders * rounds, 3 * adders * rounds, 0, adders * rounds}, slots(rest))
		if p := a.shards.spread.Load(); p != nil {
			assert.LessOrEqual(t, len(p.shards), 2*processors)
		}
	}
}

// Shards stay claimed, as by goroutines that were descheduled, while a reader waits for them.
func TestAddNeverWaits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	a := newAtomic(t)
	held, added := []*shard{&a.shards.first}, 0.0
	claim := func(s *shard) { release(&s.state, claimed) }
	claim(held[0])
	for ; added == 0 || len(held) <= 128; added++ {
		a.Add(1)
		for _, s := range a.shards.spread.Load().shards[len(held)-1:] {
			claim(s)
			held = append(held, s)
		}
	}
	read := make(chan bool)
	go func() { read <- isWhole(a.Snapshot()) }()
	var adding sync.WaitGroup
	for range 8 {
		adding.Add(1)
		go func() {
			defer adding.Done()
			for range 1000 {
				a.AddN(2, 2)
			}
		}()
	}
	adding.Wait()
	assert.Len(t, a.shards.spread.Load().shards, 128)
	for _, s := range held {
		release(&s.state, 0)
	}
	assert.True(t, <-read)
	h, sum := a.Drain()
	assert.Equal(t, []float64{0, added, 16000, 0, 0, added + 32000}, append(slots(h), sum))
	h, sum = a.Snapshot()
	assert.Equal(t, make([]float64, 6), append(slots(h), sum))
}

func TestOpenShardIsReadWhole(t *testing.T) {
	s, total := &openShard{counts: make([]atomic.Uint64, 2)}, make([]uint64, 1)
	for range 4 {
		go func() {
			for range 5000 {
				s.add(0, 1, 1)
			}
		}()
	}
	for sum := 0.0; total[0] < 20000; runtime.Gosched() {
		sum += s.readSide(total, true)
		require.Equal(t, float64(total[0]), sum)
	}
}

func TestReadersDoNotMakeItGrow(t *testing.T) {
	a, done := newAtomic(t), make(chan bool)
	go func() {
		for range 2000 {
			a.Snapshot()
		}
		close(done)
	}()
	for range 200_000 {
		a.Add(1)
	}
	<-done
	assert.Nil(t, a.shards.spread.Load())
}

func TestAddN(t *testing.T) {
	a := newAtomic(t)
	a.AddN(inf, 0)
	a.AddN(nan, 4)
	a.AddN(1.5, 2)
	h, sum := a.Drain()
	assert.Equal(t, []float64{0, 2, 0, 0, 4, 3}, append(slots(h), sum))
	a.AddN(1, math.MaxUint64)
	a.Add(1)
	h, _ = a.Snapshot()
	assert.Equal(t, uint64(math.MaxUint64), h.counts[1], "a count stops at the largest")
}

func TestTheManualsExporterIsTheExample(t *testing.T) {
	manual, err := os.ReadFile("../docs/histograms.md")
	require.NoError(t, err)
	examples, err := os.ReadFile("example_test.go")
	require.NoError(t, err)
	code := regexp.MustCompile("(?s)```go(\\s+export :=.*?)```").FindSubmatch(manual)
	require.NotNil(t, code)
	words := func(text []byte) string { return strings.Join(strings.Fields(string(text)), " ") }
	assert.Contains(t, words(examples), words(code[1]))
}
