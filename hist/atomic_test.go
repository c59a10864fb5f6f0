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
	"github.com/fbs/fbs/internal/shapes"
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
func isWhole(h *Histogram[float64], sum float64) bool {
	return h.table.count(1)+2*h.table.count(2) == sum
}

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
		drained := []*Histogram[float64]{emptyLike(a), emptyLike(a)}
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
		assert.LessOrEqual(t, len(shardsOf(a).spreadShards()), 2*processors)
	}
}

// hold and letGo stand for the start and the end of an Add whose goroutine is descheduled in between.
func hold(s *shard)  { atomic.AddUint32(&s.sequence, 1) }
func letGo(s *shard) { atomic.AddUint32(&s.sequence, 1) }

// claimAll makes a grow as far as it can, claims every shard, and returns them. It adds the value 1 on the way.
func claimAll(a *Atomic[float64]) (held []*shard, added float64) {
	for fresh := []*shard{&shardsOf(a).first}; len(fresh) > 0; added++ {
		for _, s := range fresh {
			hold(s)
		}
		held = append(held, fresh...)
		a.Add(1)
		fresh = shardsOf(a).spreadShards()[len(held)-1:]
	}
	return held, added
}

func TestAddNeverWaits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	a := newAtomic(t)
	held, added := claimAll(a)
	require.Len(t, held, 1+128)
	h := emptyLike(a)
	sum := shardsOf(a).read(&h.table.tally, true, func() { // The reader waits, and every shard is taken.
		a.AddN(2, 2)
		for _, s := range held {
			letGo(s)
		}
	})
	assert.Equal(t, []float64{0, added, 0, 0, 0, added}, append(slots(h), sum))
	h, sum = a.Drain()
	assert.Equal(t, []float64{0, 0, 2, 0, 0, 4}, append(slots(h), sum))
}

// Asking for GOMAXPROCS would make an Add wait for the scheduler's lock, so it takes a reader to notice a change.
func TestOnlyReadersAskForTheProcessors(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for read, want := range map[bool]int{false: 2, true: 16} {
		runtime.GOMAXPROCS(1)
		a := newAtomic(t)
		if runtime.GOMAXPROCS(8); read {
			a.Snapshot()
		}
		claimAll(a)
		assert.Len(t, shardsOf(a).spreadShards(), want)
	}
}

func TestEveryShardSaturates(t *testing.T) {
	for name, prepare := range map[string]func(*shards){
		"first":    func(*shards) {},
		"spread":   func(s *shards) { hold(&s.first) },
		"overflow": func(s *shards) { hold(&s.first); s.growing.Store(true) },
	} {
		s, total := newShards(1), newTally(1)
		prepare(s)
		s.add(0, math.MaxUint64, 0)
		s.add(0, 2, 0)
		s.first.sequence = 0
		s.read(&total, false, runtime.Gosched)
		assert.Equal(t, uint64(math.MaxUint64), total.counts[0], name)
	}
}

// In each round of this scheduler every Add ends, and a new one takes its place at once. No shard is ever free.
func TestReaderWaitsOneRound(t *testing.T) {
	for _, drain := range []bool{false, true} {
		a := newAtomic(t)
		held, added := claimAll(a)
		overflow := &shardsOf(a).overflow
		side, rounds, h := overflow.begun.Add(1)/sideBit, 0, emptyLike(a)
		sum := shardsOf(a).read(&h.table.tally, drain, func() {
			rounds++
			require.Equal(t, 1, rounds)
			for _, s := range held {
				letGo(s)
				hold(s)
			}
			overflow.ended[side].Add(1)
			side = overflow.begun.Add(1) / sideBit
		})
		assert.Equal(t, 1, rounds)
		assert.Equal(t, []float64{0, added, 0, 0, 0, added}, append(slots(h), sum))
	}
}

func TestReaderWaitsForTheOverflowShard(t *testing.T) {
	s, total := newShards(1), newTally(1)
	for range 3 { // on both sides
		side := s.overflow.begun.Add(1) / sideBit
		assert.Equal(t, 5.0, s.read(&total, true, func() {
			s.overflow.sums[side].Store(math.Float64bits(5))
			s.overflow.ended[side].Add(1)
		}))
	}
}

func TestOverflowShardIsReadWhole(t *testing.T) {
	s, total := newShards(slotsPerPage+1), newTally(slotsPerPage+1)
	for range 4 {
		go func() {
			for range 5000 {
				s.overflow.add(slotsPerPage, 1, 1)
			}
		}()
	}
	for sum := 0.0; total.counts[slotsPerPage] < 20000; runtime.Gosched() {
		sum += s.read(&total, true, runtime.Gosched)
		require.Equal(t, float64(total.counts[slotsPerPage]), sum)
	}
}

func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestRacingAddsAllocateEachShardOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	const adders, adds = 1000, 10 // There are few adds, because -asan makes each of them allocate a few dozen bytes.
	a, err := NewAtomic(shapes.Edges[float64](shapes.Equal, 100_000, shapes.Rand(1)))
	require.NoError(t, err)
	hold(&shardsOf(a).first)

	shardsOf(a).growing.Store(true) // as by an Add that was descheduled while it allocated
	assert.Less(t, allocated(func() { a.Add(1) }), 64<<10)
	shardsOf(a).growing.Store(false)

	var adding sync.WaitGroup
	start := make(chan struct{})
	for range adders {
		adding.Add(1)
		go func() {
			defer adding.Done()
			<-start
			for range adds {
				a.Add(1)
			}
		}()
	}
	assert.Less(t, allocated(func() { close(start); adding.Wait() }), maxShardBytes)
	letGo(&shardsOf(a).first)
	_, sum := a.Snapshot()
	assert.Equal(t, float64(1+adders*adds), sum)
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
	assert.Nil(t, shardsOf(a).spread.Load())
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
	assert.Equal(t, uint64(math.MaxUint64), h.table.counts[1], "a count stops at the largest")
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

func shardsOf(a *Atomic[float64]) *shards { return a.counts.(*shards) }

func emptyLike(a *Atomic[float64]) *Histogram[float64] {
	h, _ := a.Fork().Snapshot()
	return h
}
