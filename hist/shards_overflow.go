package hist

import (
	"math"
	"sync/atomic"
)

// An overflowShard takes the Adds that find no other shard free. Any number may write to it at once, at the price of
// four atomic operations each.
//
// It has to exist before the first collision, since the Add that is allocating other shards may be descheduled.
// Few Atomics ever use it, so its counts are in pages that are allocated on first use.
type overflowShard struct {
	begun atomic.Uint64    // the hot side in the top bit, and below it how many Adds have begun on either side
	ended [2]atomic.Uint64 // how many Adds have ended on each side
	sums  [2]atomic.Uint64 // the bits of a float64 for each side
	pages []atomic.Pointer[page]
}

const sideBit = 1 << 63

// A page holds both sides of a few slots. It is small, since Adds that race to allocate it each make one.
type page [slotsPerPage][2]atomic.Uint64

const slotsPerPage = 32

func (s *overflowShard) add(slot int, n uint64, sum float64) {
	p := &s.pages[slot/slotsPerPage]
	if p.Load() == nil {
		p.CompareAndSwap(nil, new(page))
	}
	side := s.begun.Add(1) / sideBit
	update(&p.Load()[slot%slotsPerPage][side], func(count uint64) uint64 { return plus(count, n) })
	update(&s.sums[side], func(old uint64) uint64 { return math.Float64bits(math.Float64frombits(old) + sum) })
	s.ended[side].Add(1)
}

func update(word *atomic.Uint64, f func(uint64) uint64) {
	for old := word.Load(); !word.CompareAndSwap(old, f(old)); {
		old = word.Load()
	}
}

// swapSides turns the hot side cold, and returns how many Adds have ever begun on that side.
func (s *overflowShard) swapSides() uint64 {
	onTheColdSide := s.ended[1-s.begun.Load()/sideBit].Load() // The last reader waited for all of these to end.
	return s.begun.Add(sideBit)%sideBit - onTheColdSide
}

// readSide is [shards.readSide] for this shard.
func (s *overflowShard) readSide(side uint32, total *tally, drain bool) (sum float64) {
	take := (*atomic.Uint64).Load
	if drain {
		take = func(word *atomic.Uint64) uint64 { return word.Swap(0) }
	}
	for slot := range total.counts {
		if p := s.pages[slot/slotsPerPage].Load(); p != nil {
			total.add(slot, take(&p[slot%slotsPerPage][side]))
		}
	}
	return math.Float64frombits(take(&s.sums[side]))
}
