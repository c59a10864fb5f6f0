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

// This file holds the counts of an Atomic, and adds to them. The file shards_read.go reads them.
//
// The counts are spread over shards. An Add claims a shard with one compare-and-swap, makes plain writes, and releases
// it. If the shard is taken, the Add tries another, and its goroutine keeps to that one from then on. So each core comes
// to have a shard in its own cache. An Add that finds no shard free uses the overflow shard, which needs no claim.
//
// Every shard has two sides. Adds write to the hot side, and a reader reads the cold one.

const (
	// With two shards for each goroutine that can run, a random one is free more often than not.
	shardsPerProcessor = 2
	// These two bound the memory. The bytes are for all shards together, and matter only from thousands of bins on.
	maxShards, maxShardBytes = 256, 16 << 20

	// After this many collisions, it is likely that descheduled goroutines hold all the shards.
	maxTries = 4

	// falseSharingBytes separate what two cores write: a cache line, and the one that is fetched with it.
	falseSharingBytes = 128
	slotBytes         = 16
)

type shards struct {
	hot      atomic.Uint32            // the side that Adds write to
	growing  atomic.Bool              // an Add is allocating shards
	spread   atomic.Pointer[[]*shard] // a power of two of shards, or nil until two Adds overlap
	first    shard                    // takes the Adds until there is a spread
	reading  sync.Mutex
	overflow overflowShard
}

func newShards(slots int) *shards {
	return &shards{first: shard{counts: make([][2]uint64, slots)}, overflow: newOverflowShard(slots)}
}

// A shard is written by one Add at a time.
type shard struct {
	// sequence grows by one when an Add claims the shard, and again when it releases it. So it is odd during an Add.
	sequence uint32
	awaited  uint32 // the sequence that a reader saw when it swapped the sides
	sums     [2]float64
	counts   [][2]uint64 // the two sides of each slot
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
		if spread := s.spread.Load(); spread != nil {
			mine = shardOf(*spread, who)
		}
		if sides := &mine.counts[slot]; claim(&mine.sequence) {
			addAndRelease(s, mine, sides, n, sum)
		} else {
			s.addElsewhere(who, slot, uint64(n), sum)
		}
	})
}

// claim reports whether it took the shard with that sequence, which it does unless another Add has it.
func claim[P ~*uint32](sequence P) bool {
	free := atomic.LoadUint32(sequence) &^ 1
	return atomic.CompareAndSwapUint32(sequence, free, free+1)
}

// addAndRelease writes to a claimed shard. It looks up the hot side only now, so that a reader who swaps the sides
// any later sees the claim.
func addAndRelease[N ~uint64](s *shards, to *shard, sides *[2]uint64, n N, sum float64) {
	hot.Inline(func() int {
		side := s.hot.Load() & 1
		if sides[side] += uint64(n); sides[side] < uint64(n) {
			sides[side] = math.MaxUint64
		}
		to.sums[side] += sum
		release(&to.sequence)
		return 0
	})
}

// salts lets a goroutine remember its shard, in all Atomics at once. It has many more entries than goroutines can run.
// They are written only after a collision, so they stay in every core's cache.
var salts [1 << 10]uint32

const goldenRatio = 0x9e3779b97f4a7c15 // the top bits of a product with it depend on all bits

func saltOf[W ~uint64](who W) *uint32 { return &salts[who*goldenRatio>>48%W(len(salts))] }

func shardOf[W ~uint64](spread []*shard, who W) *shard {
	return spread[(who^W(atomic.LoadUint32(saltOf(who))))*goldenRatio>>48&W(len(spread)-1)]
}

// addElsewhere follows a collision. One collision among several shards is just bad luck, so it takes two to add more.
func (s *shards) addElsewhere(who uint64, slot int, n uint64, sum float64) {
	for try := range maxTries {
		spread := s.spreadShards()
		if spread == nil || try == 1 {
			if spread = s.grow(len(spread)); spread == nil {
				break
			}
		}
		atomic.StoreUint32(saltOf(who), rand.Uint32())
		if mine := shardOf(spread, who); claim(&mine.sequence) {
			addAndRelease(s, mine, &mine.counts[slot], n, sum)
			return
		}
	}
	s.overflow.add(slot, n, sum)
}

func (s *shards) spreadShards() []*shard {
	if spread := s.spread.Load(); spread != nil {
		return *spread
	}
	return nil
}

// grow doubles a spread that has this many shards, within the bounds, and returns the spread in use. Only one Add
// allocates at a time. The others do not wait for it, and go on with what there is, which may be no spread at all.
func (s *shards) grow(from int) []*shard {
	slots := len(s.first.counts)
	affordable := 1 << bits.Len(uint(maxShardBytes/slotBytes/slots)) / 2 // rounded down to a power of two
	if from >= min(maxShards, max(affordable, 1)) || from >= shardsPerProcessor*runtime.GOMAXPROCS(0) || s.growing.Swap(true) {
		return s.spreadShards()
	}
	defer s.growing.Store(false)
	if old := s.spreadShards(); len(old) == from { // or else another Add was quicker
		spread := slices.Clone(old)
		for len(spread) < max(2*from, 2) {
			spread = append(spread, newPaddedShard(slots))
		}
		s.spread.Store(&spread)
	}
	return s.spreadShards()
}

// newPaddedShard returns a shard that shares no cache line with other data.
func newPaddedShard(slots int) *shard {
	const margin = falseSharingBytes / slotBytes
	padded := new(struct {
		shard
		_ [falseSharingBytes - unsafe.Sizeof(shard{})]byte
	})
	padded.counts = make([][2]uint64, margin+slots+margin)[margin:][:slots]
	return &padded.shard
}
