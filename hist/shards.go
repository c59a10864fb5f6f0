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
)

// This file holds the counts of an Atomic.
//
// An Add claims a shard with one compare-and-swap, makes plain writes, and lets go. If the shard is taken, it tries
// another, and its goroutine keeps to that one from then on. So each core comes to have a shard in its own cache.
//
// A shard has two sides, and Adds write to the one that is up. A reader turns the shard over, waits for any Add that
// is still on the side that is now down, and reads that side. It then does so again for the other.
// Only readers ever wait.

const (
	// With two shards for each goroutine that can run, a random one is free more often than not.
	shardsAProcessor, mostShards = 2, 256
	mostShardBytes               = 16 << 20 // all together, which matters only from thousands of bins on

	tries = 4 // after so many, Adds that were descheduled may hold all the shards

	apart = 128 // bytes between what two cores write: a cache line, and the one that is fetched with it

	turn = 1 << 63 // the bit of a state that says which side is up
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

func (s *shards) add(slot int, n uint64, sum float64) {
	p := s.spread.Load()
	if p == nil {
		if s.first.tryAdd(slot, n, sum) {
			return
		}
		p = s.grow(nil)
	}
	stack, salt := whoAmI()
	for try := range tries {
		if p.shards[mix(stack^salt.Load())&uint64(len(p.shards)-1)].tryAdd(slot, n, sum) {
			return
		}
		if salt.Store(rand.Uint64()); try == 1 && len(p.shards) < p.most { // one collision is just bad luck
			p = s.grow(p)
		}
	}
	p.open.add(slot, n, sum)
}

// salts lets a goroutine remember its shard, in all Atomics at once. It has many more entries than goroutines can run.
// They are written only after a collision, so they stay in every core's cache.
var salts [1 << 10]atomic.Uint64

// whoAmI tells running goroutines apart by the address of their stack, which is all that Go offers at no cost.
// A mistake costs only a collision.
func whoAmI() (stack uint64, salt *atomic.Uint64) {
	const leastStackBits = 11
	var local byte
	stack = uint64(uintptr(unsafe.Pointer(&local)) >> leastStackBits)
	return stack, &salts[mix(stack)%uint64(len(salts))]
}

// mix returns 16 bits that depend on all of x.
func mix(x uint64) uint64 { return x * 0x9e3779b97f4a7c15 >> 48 }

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
	state  atomic.Uint64 // turn, and a count of claims and releases, which is odd while it is claimed
	sums   [2]float64
	counts []uint64 // side 0 and side 1 of each slot
}

func (s *shard) tryAdd(slot int, n uint64, sum float64) bool {
	for state := s.state.Load(); state%2 == 0; state = s.state.Load() { // again, if it was only turned over
		if s.state.CompareAndSwap(state, state+1) {
			side := int(state / turn)
			s.counts[2*slot+side] = plus(s.counts[2*slot+side], n)
			s.sums[side] += sum
			s.state.Add(1)
			return true
		}
	}
	return false
}

func (s *shard) readSide(total []uint64, drain bool) (sum float64) {
	state := s.state.Add(turn)
	for state%2 == 1 && s.state.Load() == state {
		runtime.Gosched()
	}
	down := 1 - int(state/turn)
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
