package radix

import (
	"math/bits"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Batch implements [search.Table]. It is a loop of Search, unless the queries are likely to miss the caches.
// They do if the keys are too many to stay cached, and the first few answers lie far apart.
func (t *Table[T]) Batch(dst []int32, zs []T) {
	const (
		sample    = 5  // queries: each waits for its misses by itself, so they must be a small part of a block
		nearby    = 64 // keys between two answers, which then share cells or a few cache lines
		minPasses = 16 // queries; the CPU overlaps the misses of fewer without help
	)
	if t.uncachedKeys != nil && len(zs) >= minPasses {
		t.oneByOne(dst[:sample], zs)
		jumps := 0
		for k := 1; k < sample; k++ {
			jumps += hot.Bit[int](uint32(dst[k]-dst[k-1]+nearby) > 2*nearby)
		}
		if dst, zs = dst[sample:], zs[sample:]; jumps > sample/2 {
			t.inPasses(dst, zs)
			return
		}
	}
	t.oneByOne(dst, zs)
}

func (t *Table[T]) oneByOne(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		if t.Covers(z) {
			dst[k] = int32(t.SearchCovered(z))
		} else {
			dst[k] = t.outside(z)
		}
	}
}

// A worklist holds the positions of the queries that need another pass. A byte can count a block.
type worklist [search.Block]uint8

// inPasses takes all queries through one load after another. Go cannot prefetch, but the CPU overlaps the misses of many
// turns of a short loop that has no unpredictable branch. Each pass is a function, or its loop would spill registers.
func (t *Table[T]) inPasses(cells []int32, zs []T) {
	var list worklist
	for n := t.readRoot(cells, zs, &list); n > 0; {
		n = t.descend(cells, zs, &list, n)
	}
	touch(t.keys, cells)
	t.stepFrom(cells, zs)
}

// readRoot stores each query's root cell. It lists the crowded ones, and returns how many there are.
//
//go:noinline
func (t *Table[T]) readRoot(cells []int32, zs []T, list *worklist) (listed int) {
	first, span, scale, root := uint64(t.first), t.span, t.scale, t.root
	for k, z := range zs[:len(cells)] {
		at, _ := bits.Mul64(min(uint64(z)-first, span), scale)
		cell := root[at]
		cells[k], list[uint8(listed)] = int32(cell), uint8(k)
		listed += int(cell / crowded)
	}
	return listed
}

// descend takes the first n queries of the list through their nodes, and lists those that are in a crowded cell again.
//
//go:noinline
func (t *Table[T]) descend(cells []int32, zs []T, list *worklist, n int) (listed int) {
	nodes, all := t.nodes, t.cells
	zs = zs[:len(cells)]
	for _, k := range list[:n] {
		cell := all[nodes[uint32(cells[k])-crowded].cellOf(zs[k])]
		cells[k], list[uint8(listed)] = int32(cell), k
		listed += int(cell / crowded)
	}
	return listed
}

// touch brings the keys at the starts into the cache. It returns their sum only so that the compiler keeps the loads.
//
//go:noinline
func touch[T number.Any](keys []T, starts []int32) (sum T) {
	for _, i := range starts {
		sum += keys[i] + keys[i+search.Lookahead-1]
	}
	return sum
}

// stepFrom turns starts into answers, as SearchCovered does among cached keys.
//
//go:noinline
func (t *Table[T]) stepFrom(starts []int32, zs []T) {
	keys, sign := t.keys, signBit[T]()
	for k, z := range zs[:len(starts)] {
		if !t.Covers(z) {
			starts[k] = t.outside(z)
			continue
		}
		start := uint32(starts[k])
		for keys[int(start)+3] <= z {
			start += 4
		}
		i := int(start)
		starts[k] = int32(countBelow(i-1, uint64(keys[i])^sign, uint64(keys[i+1])^sign, uint64(keys[i+2])^sign, uint64(z)^sign+1))
	}
}

// InGaps reports whether nearly all of zs, by a sample, lie in empty cells of the root. Queries that favour no value do,
// among keys that fill little of their range. Their searches take a few instructions, and never miss or mispredict.
func (t *Table[T]) InGaps(zs []T) bool {
	const samples, exceptions = 16, 1
	others := 0
	for k := 0; k < len(zs) && others <= exceptions; k += len(zs)/samples + 1 {
		at := t.rootCell(zs[k])
		empty := t.Covers(zs[k]) && at+1 < uint64(len(t.root)) && t.root[at] == t.root[at+1]
		others += hot.Bit[int](!empty)
	}
	return others <= exceptions
}
