package hist

import "sync/atomic"

// This file reads the counts of an Atomic while Adds go on.
//
// A reader takes the cold sides, which no Add is writing to. It then swaps the sides of all ordinary shards with
// one store, and next those of the overflow shard. Adds that start after a swap write to the other side, so the reader only
// has to wait for those that were under way. It then takes the sides that have just turned cold.
// It never competes with an Add, however many there are.

// read adds all counts to total, and returns the sum. To drain, it leaves zeros behind.
// It calls yield while an Add that it waits for has not ended.
func (s *shards) read(total *tally, drain bool, yield func()) float64 {
	s.reading.Lock()
	defer s.reading.Unlock()
	s.updateBound()
	wasHot := s.hot.Load()
	sum := s.readSide(1-wasHot, total, drain)

	s.hot.Store(1 - wasHot)
	overflowAdds := s.overflow.swapSides()
	// The reader notes every claim before it waits for any, so that all the waits pass in one round of the scheduler.
	// A shard that is added later can only be claimed after the swap.
	spread := s.spreadShards()
	s.each(spread, func(sh *shard) { sh.awaited = atomic.LoadUint32(&sh.sequence) })
	s.each(spread, func(sh *shard) {
		for sh.awaited%2 == 1 && atomic.LoadUint32(&sh.sequence) == sh.awaited {
			yield()
		}
	})
	for s.overflow.ended[wasHot].Load() != overflowAdds {
		yield()
	}
	return sum + s.readSide(wasHot, total, drain)
}

// each visits the first shard and those of the spread.
func (s *shards) each(spread []*shard, visit func(*shard)) {
	visit(&s.first)
	for _, sh := range spread {
		visit(sh)
	}
}

// readSide reads a side that no Add is writing to.
func (s *shards) readSide(side uint32, total *tally, drain bool) float64 {
	sum := s.overflow.readSide(side, total, drain)
	s.each(s.spreadShards(), func(sh *shard) {
		for slot := range total.counts {
			count := &sh.counts[slot][side]
			if total.add(slot, *count); drain {
				*count = 0
			}
		}
		if sum += sh.sums[side]; drain {
			sh.sums[side] = 0
		}
	})
	return sum
}
