package hist

import (
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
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
	// The spread has at most maxShards, and grows past two shards only while it fits maxShardBytes.
	// Those bytes matter only from thousands of bins on.
	maxShards, maxShardBytes = 256, 16 << 20

	// After this many collisions, it is likely that descheduled goroutines hold all the shards.
	maxTries = 4

	// falseSharingBytes separate what two cores write: a cache line, and the one that is fetched with it.
	falseSharingBytes = 128
	slotBytes         = 16
)

// shards holds the counts and the sum of an Atomic.
type shards struct {
	hot      atomic.Uint32            // the side that Adds write to
	growing  atomic.Bool              // an Add is allocating shards
	bound    atomic.Int32             // the spread stops growing once it has this many shards
	spread   atomic.Pointer[[]*shard] // the shards that Adds are spread over, a power of two of them; nil until two Adds overlap
	first    shard                    // takes the Adds until there is a spread
	reading  sync.Mutex               // held by a reader
	overflow overflowShard
}

func newShards(slots int) *shards {
	s := &shards{first: shard{counts: make([][2]uint64, slots)}}
	s.overflow.pages = make([]atomic.Pointer[page], (slots+slotsPerPage-1)/slotsPerPage)
	s.updateBound()
	return s
}

// updateBound works out how far the spread may grow. GOMAXPROCS can change, but asking for it takes the scheduler's lock,
// for which an Add must not wait. So readers do this.
func (s *shards) updateBound() {
	affordable := 1 << bits.Len(uint(maxShardBytes/slotBytes/len(s.first.counts))) / 2 // rounded down to a power of two
	s.bound.Store(int32(min(maxShards, max(affordable, 1), shardsPerProcessor*runtime.GOMAXPROCS(0))))
}

// A shard is written by one Add at a time.
type shard struct {
	// sequence grows by one when an Add claims the shard, and again when it releases it. So it is odd during an Add.
	sequence uint32
	awaited  uint32 // the sequence that a reader saw when it swapped the sides
	sums     [2]float64
	counts   [][2]uint64 // the two sides of each slot
}

// add adds n to the count of a slot, and sum to the sum.
func (s *shards) add(slot int, n uint64, sum float64) {
	// Goroutines are told apart by the addresses of their stacks, which is all that Go offers at no cost.
	// A mistake costs only a collision.
	const leastStackBits = 11 // A stack has at least 2 KiB.
	var local byte
	mine, goroutine := &s.first, uint64(uintptr(unsafe.Pointer(&local))>>leastStackBits)
	if spread := s.spread.Load(); spread != nil {
		mine = shardOf(*spread, goroutine)
	}
	// The CPU cannot start later work during the claim's locked instruction, so the count's address is worked out first.
	if sides := &mine.counts[slot]; mine.claim() {
		s.write(mine, sides, n, sum)
		release(&mine.sequence)
	} else {
		s.addElsewhere(goroutine, slot, n, sum)
	}
}

// claim takes the shard unless another Add has it, and reports whether it did.
func (sh *shard) claim() bool {
	free := atomic.LoadUint32(&sh.sequence) &^ 1
	return atomic.CompareAndSwapUint32(&sh.sequence, free, free+1)
}

// write adds to a claimed shard. It looks up the hot side only after the claim, so that a reader who swaps the sides
// any later is sure to see the claim.
func (s *shards) write(to *shard, sides *[2]uint64, n uint64, sum float64) {
	side := s.hot.Load() & 1
	sides[side] = plus(sides[side], n)
	to.sums[side] += sum
}

// salts lets a goroutine remember its shard, in all Atomics at once: a goroutine's shard is a hash of its stack's address
// and its salt. There are many more salts than goroutines can run. They change only after a collision, so they
// stay in every core's cache.
var salts [1 << 10]uint32

// hash returns 16 bits that depend on all bits of x. It is Fibonacci hashing.
func hash(x uint64) uint64 { return x * 0x9e3779b97f4a7c15 >> 48 }

func saltOf(goroutine uint64) *uint32 { return &salts[hash(goroutine)%uint64(len(salts))] }

func shardOf(spread []*shard, goroutine uint64) *shard {
	salt := atomic.LoadUint32(saltOf(goroutine))
	return spread[hash(goroutine^uint64(salt))&uint64(len(spread)-1)]
}

// addElsewhere finds another shard after a collision. One collision among several shards is just bad luck,
// so it allocates more shards only after a second collision.
func (s *shards) addElsewhere(goroutine uint64, slot int, n uint64, sum float64) {
	for try := range maxTries {
		spread := s.spreadShards()
		if spread == nil || try == 1 {
			if spread = s.grow(len(spread)); spread == nil {
				break
			}
		}
		atomic.StoreUint32(saltOf(goroutine), rand.Uint32())
		if mine := shardOf(spread, goroutine); mine.claim() {
			s.write(mine, &mine.counts[slot], n, sum)
			release(&mine.sequence)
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
	if from >= int(s.bound.Load()) || s.growing.Swap(true) {
		return s.spreadShards()
	}
	defer s.growing.Store(false)
	if old := s.spreadShards(); len(old) == from { // Otherwise another Add has grown it meanwhile.
		spread := slices.Clone(old)
		for len(spread) < max(2*from, 2) {
			spread = append(spread, newPaddedShard(len(s.first.counts)))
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
