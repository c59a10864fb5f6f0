package radix

import (
	"math/bits"
	"slices"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Batch implements [search.Table]. It is a loop of Search, unless the queries are likely to miss the caches.
func (t *Table[T]) Batch(dst []int32, zs []T) {
	const minQueries = 16 // The CPU overlaps the misses of fewer without help.
	if t.uncached && len(zs) >= minQueries {
		scattered := t.answerSample(dst, zs)
		if dst, zs = dst[sample:], zs[sample:]; scattered {
			t.inPasses(dst, zs)
			return
		}
	}
	t.oneByOne(dst, zs)
}

// sample is how many queries tell whether a batch will miss the caches. Each waits for its misses by itself,
// so they must be a small part of a block.
const sample = 5

// answerSample answers the first few queries, and reports whether a batch like them would miss the caches.
// It would if most of the answers lie far apart. But there are few wide gaps between keys, so the keys next to those stay cached.
func (t *Table[T]) answerSample(dst []int32, zs []T) (scattered bool) {
	const (
		nearby = 64 // Answers within this many keys of each other share cells, or a few cache lines.
		wide   = 8  // times the mean gap. Among random keys, one query in 300 lies in such a gap.
	)
	t.oneByOne(dst[:sample], zs)
	jumps, inGaps, meanGap := 0, 0, t.span/uint64(len(t.keys))
	for k, i := range dst[:sample] {
		jumps += number.Bit[int](k > 0 && (i > dst[k-1]+nearby || i < dst[k-1]-nearby))
		inGaps += number.Bit[int](!Covers(t.inlined(), zs[k]) || (uint64(t.keys[i+1])-uint64(t.keys[i]))/wide > meanGap)
	}
	return jumps > sample/2 && inGaps <= 1
}

// avoidsMisses reports whether t's keys outgrow the caches, and a long batch stays among a few of them, going by a sample.
// Sorted queries do.
func (t *Table[T]) avoidsMisses(zs []T) bool {
	var answers [sample]int32
	return t.uncached && !t.answerSample(answers[:], zs)
}

func (t *Table[T]) oneByOne(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		if Covers(t.inlined(), z) {
			dst[k] = int32(SearchCovered(t.inlined(), z))
		} else {
			dst[k] = AnswerOutside(t.inlined(), z)
		}
	}
}

// A worklist holds the positions of the queries that need another pass. A byte can index a block.
type worklist [search.Block]uint8

// inPasses takes all queries through one load after another, and keeps each query's cell in dst meanwhile.
// Go cannot prefetch, but the CPU overlaps the misses of many turns of a short loop that has no unpredictable branch.
func (t *Table[T]) inPasses(dst []int32, zs []T) {
	var list worklist
	for n := t.readRoot(dst, zs, &list); n > 0; {
		n = t.descend(dst, zs, &list, n)
	}
	touch(t.keys, dst)
	t.cellsToAnswers(dst, zs)
}

// readRoot stores each query's root cell. It lists the queries whose cell is crowded, and returns how many there are.
func (t *Table[T]) readRoot(cells []int32, zs []T, list *worklist) (listed int) {
	first, span, scale, root := uint64(t.first), t.span, t.scale, t.root
	for k, z := range zs[:len(cells)] {
		at, _ := bits.Mul64(min(uint64(z)-first, span), scale)
		cell := root[at]
		cells[k], list[uint8(listed)] = int32(cell), uint8(k)
		listed += number.Bit[int](cell >= crowded)
	}
	return listed
}

// descend takes the first n queries of the list through their nodes, and lists those that are in a crowded cell again.
func (t *Table[T]) descend(cells []int32, zs []T, list *worklist, n int) (listed int) {
	nodes, nodeCells := t.nodes, t.cells
	zs = zs[:len(cells)]
	for _, k := range list[:n] {
		cell := nodeCells[cellOf(&nodes[uint32(cells[k])-crowded], zs[k])]
		cells[k], list[uint8(listed)] = int32(cell), k
		listed += number.Bit[int](cell >= crowded)
	}
	return listed
}

// touch brings the keys at each start into the cache. An answered cell is negative here, and reads the first key instead.
// The sum is returned, and the function is not inlined, only so that the compiler keeps the loads.
//
//go:noinline
func touch[T number.Integer](keys []T, cells []int32) (sum T) {
	for _, cell := range cells {
		start := cell &^ (cell >> 31)
		sum += keys[start] + keys[start+search.Lookahead]
	}
	return sum
}

// cellsToAnswers finishes each search from its cell. The keys are cached by now, so the last step takes no branch.
func (t *Table[T]) cellsToAnswers(cells []int32, zs []T) {
	keys, sign := t.keys, signBit[T]()
	for k, z := range zs[:len(cells)] {
		switch cell := uint32(cells[k]); {
		case !Covers(t.inlined(), z):
			cells[k] = AnswerOutside(t.inlined(), z)
		case cell >= answered:
			cells[k] = int32(cell-answered) - 1
		default:
			i := strideAhead(keys, int(cell), z)
			if keys[i+3] <= z {
				i += 4
			}
			cells[k] = int32(search.AddThoseBelow(i-1, uint64(keys[i])^sign, uint64(keys[i+1])^sign, uint64(keys[i+2])^sign, (uint64(z)^sign)+1))
		}
	}
}

// IsQuicker reports whether t would answer a long batch sooner than a table that takes more than RootCycles, in a kernel
// or else in Go. That table takes the same time for every query, but t is far quicker on those in its empty cells.
func (t *Table[T]) IsQuicker(zs []T, inKernel bool) bool {
	// The sweep is quicker still on such queries if they ascend, and eight rarely do so by chance.
	return t.rootAnswers(zs) && !slices.IsSorted(zs[:8]) || !inKernel && t.avoidsMisses(zs)
}

// RootCycles is about what a search takes if the root holds its answer.
const RootCycles = 8

// rootAnswers reports whether the root holds the answers for nearly all of zs, going by a sample. It does for
// queries that are spread over the whole range of keys that fill little of it.
func (t *Table[T]) rootAnswers(zs []T) bool {
	const samples, exceptions = 16, 1 // One mispredicted search in 16 costs less than a kernel would.
	others := 0
	for k := 0; k < len(zs) && others <= exceptions; k += len(zs)/samples + 1 {
		if !Covers(t.inlined(), zs[k]) {
			others++
		} else if cell := t.root[rootCell(t.inlined(), zs[k])]; cell < answered || cell >= crowded {
			others++
		}
	}
	return others <= exceptions
}
