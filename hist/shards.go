package hist

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/fbs/fbs/internal/hot"
)

// This file holds the counts of an Atomic.
//
// An Add claims a shard with one compare-and-swap, makes plain writes, and lets go. If the shard is taken, it tries
// another, and its goroutine keeps to that one from then on. So each core comes to have a shard in its own cache.
//
// A shard has two sides, and Adds write to the one that is up. A reader waits for a moment between two Adds, turns
// the shard over, and reads the side that is now down. It then does so again for the other. Only readers ever wait.

const (
	// With two shards for each goroutine that can run, a random one is free more often than not.
	shardsAProcessor, mostShards = 2, 256
	mostShardBytes               = 16 << 20 // all together, which matters only from thousands of bins on

	tries = 4 // after so many, Adds that were descheduled may hold all the shards

	apart = 128 // bytes between what two cores write: a cache line, and the one that is fetched with it
)

type shards struct {
	first   shard // which takes all Adds until two overlap
	spread  atomic.Pointer[spread]
	reading sync.Mutex
}

func newShards(slots int) *shards { return &shards{first: shard{counts: make([]uint64, 2*slots)}} }

// A spread is where Adds go once two have overlapped. To grow, it is replaced by one with the same shards and more.
type spread struct {
	shards []*shard // a power of two of them
	most   int
	open   *openShard // for an Add that finds no shard free
}

// add is inlined, since little overlaps with a locked instruction: every other one shows. Like the functions
// that it calls, it is generic only for that: see package hot.
func add[N ~uint64](s *shards, slot int, n N, sum float64) {
	hot.InlineAround(func() {
		// The address of its stack is all that Go offers, at no cost, to tell a goroutine from others.
		// A mistake costs only a collision.
		const leastStackBits = 11
		var local byte
		mine, who := &s.first, uint64(uintptr(unsafe.Pointer(&local))>>leastStackBits)
		if p := s.spread.Load(); p != nil {
			mine = shardOf(p, who)
		}
		if tryAdd(mine, slot, n, sum) == 0 {
			s.addElsewhere(who, slot, uint64(n), sum)
		}
	})
}

// salts lets a goroutine remember its shard, in all Atomics at once. It has many more entries than goroutines can run.
// They are written only after a collision, so they stay in every core's cache.
var salts [1 << 10]uint32

const goldenRatio = 0x9e3779b97f4a7c15 // the top bits of a product with it depend on all bits

func saltOf[W ~uint64](who W) *uint32 { return &salts[who*goldenRatio>>48%W(len(salts))] }

func shardOf[W ~uint64](p *spread, who W) *shard {
	return p.shards[(who^W(atomic.LoadUint32(saltOf(who))))*goldenRatio>>48&W(len(p.shards)-1)]
}

// addElsewhere follows a collision.
func (s *shards) addElsewhere(who uint64, slot int, n uint64, sum float64) {
	p := s.spread.Load()
	for try := range tries {
		if p == nil || try == 1 && len(p.shards) < p.most { // one collision is just bad luck
			p = s.grow(p)
		}
		if atomic.StoreUint32(saltOf(who), rand.Uint32()); tryAdd(shardOf(p, who), slot, n, sum) == 1 {
			return
		}
	}
	p.open.add(slot, n, sum)
}

// grow doubles the shards of old, unless another Add was quicker, and returns the spread in use.
func (s *shards) grow(old *spread) *spread {
	words := len(s.first.counts)
	var p spread
	if old == nil {
		p.open = &openShard{counts: make([]atomic.Uint64, words)}
	} else {
		p.open, p.shards = old.open, slices.Clone(old.shards)
	}
	const margin = apart / 8
	for n := max(2*len(p.shards), 2); len(p.shards) < n; {
		padded := new(struct {
			shard
			_ [apart - unsafe.Sizeof(shard{})]byte
		})
		padded.counts = make([]uint64, margin+words+margin)[margin:][:words]
		p.shards = append(p.shards, &padded.shard)
	}
	affordable := 1 << bits.Len(uint(mostShardBytes/8/words)) / 2
	p.most = min(shardsAProcessor*runtime.GOMAXPROCS(0), mostShards, affordable)
	s.spread.CompareAndSwap(old, &p)
	return s.spread.Load()
}

// read adds all counts to total, and returns the sum. To drain, it leaves zeros behind.
func (s *shards) read(total []uint64, drain bool) (sum float64) {
	s.reading.Lock()
	defer s.reading.Unlock()
	sum = s.first.readSide(total, drain) + s.first.readSide(total, drain)
	if p := s.spread.Load(); p != nil {
		sum += p.open.readSide(total, drain) + p.open.readSide(total, drain)
		for _, shard := range p.shards {
			sum += shard.readSide(total, drain) + shard.readSide(total, drain)
		}
	}
	return sum
}

// A shard is written by one Add at a time.
type shard struct {
	state  uint32 // the side that is up, or claimed
	sums   [2]float64
	counts []uint64 // side 0 and side 1 of each slot
}

const claimed = 2

// tryAdd returns 1 if it added, and 0 if another Add has the shard.
func tryAdd[N ~uint64](s *shard, slot int, n N, sum float64) int {
	return hot.Inline(func() int {
		for side := atomic.LoadUint32(&s.state); side < claimed; side = atomic.LoadUint32(&s.state) { // again, if it was only turned over
			count := &s.counts[2*slot+int(side)]
			if atomic.CompareAndSwapUint32(&s.state, side, claimed) {
				if *count += uint64(n); *count < uint64(n) {
					*count = math.MaxUint64
				}
				s.sums[side] += sum
				release(&s.state, side)
				return 1
			}
		}
		return 0
	})
}

func (s *shard) readSide(total []uint64, drain bool) (sum float64) {
	state := atomic.LoadUint32(&s.state)
	for state == claimed || !atomic.CompareAndSwapUint32(&s.state, state, 1-state) {
		runtime.Gosched()
		state = atomic.LoadUint32(&s.state)
	}
	down := int(state)
	for slot := range total {
		if total[slot] = plus(total[slot], s.counts[2*slot+down]); drain {
			s.counts[2*slot+down] = 0
		}
	}
	if sum = s.sums[down]; drain {
		s.sums[down] = 0
	}
	return sum
}

const turn = 1 << 63 // the bit that says which side of an openShard is up

// An openShard is written by any number of Adds at once, with twice as many atomic operations.
type openShard struct {
	begun  atomic.Uint64 // turn, and how many Adds have begun on either side
	ended  [2]atomic.Uint64
	sums   [2]atomic.Uint64 // the bits of a float64
	counts []atomic.Uint64
}

func (s *openShard) add(slot int, n uint64, sum float64) {
	side := int(s.begun.Add(1) / turn)
	update(&s.counts[2*slot+side], func(count uint64) uint64 { return plus(count, n) })
	update(&s.sums[side], func(old uint64) uint64 { return math.Float64bits(math.Float64frombits(old) + sum) })
	s.ended[side].Add(1)
}

func update(word *atomic.Uint64, f func(uint64) uint64) {
	for old := word.Load(); !word.CompareAndSwap(old, f(old)); {
		old = word.Load()
	}
}

func (s *openShard) readSide(total []uint64, drain bool) float64 {
	endedOnTheOther := s.ended[1-s.begun.Load()/turn].Load() // which is all that began there, since the last reader waited
	begun := s.begun.Add(turn)
	down := 1 - int(begun/turn)
	for s.ended[down].Load()+endedOnTheOther != begun%turn {
		runtime.Gosched()
	}
	take := (*atomic.Uint64).Load
	if drain {
		take = func(word *atomic.Uint64) uint64 { return word.Swap(0) }
	}
	for slot := range total {
		total[slot] = plus(total[slot], take(&s.counts[2*slot+down]))
	}
	return math.Float64frombits(take(&s.sums[down]))
}
