package fingerprint

import (
	"math/bits"
	"slices"
	"sort"
	"unsafe"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	// With six keys a cell, one random key in 300 lies in a crowded one. Even gaps allow ten.
	typicalKeys, evenKeys = 6, 10

	// So many keys for each segment follow a smooth density, and so many part one burst from the next.
	smoothKeys, burstKeys = 256, 16
	fewSegments           = 32      // which any keys can afford
	smoothSegments        = 1 << 10 // which stay in the first-level cache
	burstSegments         = 1 << 20

	// The first and the last segment also take this share of the keys, so that outliers do not stretch the others.
	outerShare = 512

	onKeysShare = 0.15 // of the queries, taken over all the uses of an index

	// The work is estimated from a sample of the keys, which is small beside building the table.
	keysASample, fewestSamples, mostSamples = 256, 16, 1024
)

// The vector work of a query.
const (
	positionSteps  = 14 // load, order, clamp, subtract, shift, multiply, and store the cell and the fingerprint
	segmentSteps   = 14 // clamp, subtract, shift and store its segment, and part that into its four lanes
	geometricSteps = 4
	answerSteps    = 9 // test for a doubt, add the base, and compare and blend for the outer keys
)

// leastWork returns a lower bound on what a search of n keys takes.
func leastWork(m *cost.Machine, n int) cost.Work {
	return m.Work().Steps(positionSteps + answerSteps).Cell(int64(n) * cellBytes / evenKeys)
}

// withSegments adds the work of finding a query's segment in a table of that many bytes.
func withSegments(w cost.Work, bytes int64) cost.Work {
	return w.Steps(segmentSteps).Shift().Load(bytes).Load(0)
}

// Plan plans the cheapest table that fits the budget. If keys repeat so much that they crowd it, that may be
// one for the distinct keys.
func Plan[T number.Any](r *search.Request[T]) (search.Plan[T], error) {
	least := leastWork(r.Machine, len(r.Inner.At))
	cachedFloats := number.IsFloat[T]() && !r.Machine.Outgrows(r.Keys.Bytes()) // which have quicker ways
	if !r.CanWin(least) || cachedFloats && !r.Requested {
		return search.Plan[T]{}, search.ErrTooSlow
	}
	plan := func(keys search.Keys[T], budget int64) (search.Plan[T], error) {
		if number.Size[T]() == 8 {
			return cheapest[T, int64](r.Machine, keys, budget), nil
		}
		return cheapest[T, int32](r.Machine, keys, budget), nil
	}
	p, _ := plan(r.Inner, r.Budget)
	if p.Table != nil && !least.Beats(p.Work) || !r.OftenRepeats() {
		return p, nil
	}
	if distinct, _ := r.Distinct(search.ShortRun, plan); distinct.Table != nil && (p.Table == nil || distinct.Work.Batch() < p.Work.Batch()) {
		return distinct, nil
	}
	return p, nil
}

// A fit is a map with what it takes.
type fit[S ordinal] struct {
	positions[S]
	firstKeys []int32 // as a Table has them
	bytes     int64
	work      cost.Work
	doubted   float64 // the share of the keys near which a cell leaves a doubt
}

// price charges for bytes too, since they could go to a table for single searches.
func (f *fit[S]) price(keys int) float64 {
	const cyclesAByteAKey = 0.25
	return f.work.Batch() + cyclesAByteAKey*float64(f.bytes)/float64(keys)
}

// cheapest tries ever more segments for as long as keys crowd their cells, and then fuller cells.
func cheapest[T number.Any, S ordinal](m *cost.Machine, keys search.Keys[T], budget int64) search.Plan[T] {
	const fewDoubts = 0.01 // which cost less than a segment does
	n, least := len(keys.At), int64(0)
	var best fit[S]
	try := func(cut kernel.Segments, segments, keysACell int) {
		f := newFit[T, S](m, keys.At, cut, segments, keysACell, budget)
		if segments == 1 {
			least = f.bytes
		}
		if f.bytes <= budget && (best.segments == nil || f.price(n) < best.price(n)) {
			best = f
		}
	}
	try(kernel.Segments{}, 1, typicalKeys)
	for _, most := range [...]int{min(max(n/smoothKeys, fewSegments), smoothSegments), min(n/burstKeys, burstSegments)} {
		if best.doubted > fewDoubts && most >= fewSegments && withSegments(leastWork(m, n), 0).Batch() < best.work.Batch() {
			cut, segments := evenerCut[T, S](keys.At, most)
			try(cut, segments, typicalKeys)
		}
	}
	if best.segments == nil {
		return search.Plan[T]{Bytes: least}
	}
	if best.doubted == 0 && m.Outgrows(best.bytes) {
		try(best.Segments, len(best.segments), evenKeys)
	}
	t := &Table[T, S]{keys: keys, positions: best.positions, firstKeys: best.firstKeys}
	return search.Plan[T]{Table: t, Bytes: best.bytes, Work: best.work, KeepsKeys: true}
}

// evenerCut returns equal or geometric segments, whichever leave fewer of a sample of the keys in overfull ones.
func evenerCut[T number.Any, S ordinal](keys []T, most int) (best kernel.Segments, bestSegments int) {
	const samples, overfull = 32, 4 // times the keys of an average segment
	reach, fewest := min(overfull*len(keys)/most, len(keys)-1), samples+1
	for _, geometric := range [...]bool{false, true} {
		cut, segments := newCut[T, S](keys, most, geometric)
		segmentAt := func(i int) uint64 { return segmentOf[S](&cut, hot.Offset(number.Order(keys[i]), cut.From, cut.To)) }
		crowded := 0
		for k := range samples {
			i := samplePosition(k, samples, len(keys)-reach)
			crowded += hot.Bit[int](segmentAt(i) == segmentAt(i+reach))
		}
		if crowded < fewest {
			best, bestSegments, fewest = cut, segments, crowded
		}
	}
	return best, bestSegments
}

// samplePosition returns the middle of part k of n positions.
func samplePosition(k, parts, n int) int { return int((2*int64(k) + 1) * int64(n) / int64(2*parts)) }

// newCut returns the finest cut into at most that many segments, and how many it has.
func newCut[T number.Any, S ordinal](keys []T, most int, geometric bool) (cut kernel.Segments, segments int) {
	outer := len(keys) / outerShare
	cut = kernel.Segments{From: number.Order(keys[outer]), To: number.Order(keys[len(keys)-1-outer]), Geometric: geometric}
	last := segmentOf[S](&cut, uint64(cut.To-cut.From))
	cut.Shift = uint32(bits.Len64(last / uint64(most)))
	return cut, int(last>>cut.Shift) + 1
}

// newFit gives each segment its cells. It fills them beyond keysACell if the budget has room for no more.
func newFit[T number.Any, S ordinal](m *cost.Machine, keys []T, cut kernel.Segments, segments, keysACell int, budget int64) fit[S] {
	at := func(i int) S { return S(number.Order(keys[i])) }
	f := fit[S]{positions: positions[S]{Segments: cut, segments: make([]segment[S], segments), cells: 1}, firstKeys: make([]int32, segments+1)}
	segmentBytes, used := int64(unsafe.Sizeof(f.segments[0])), 0
	room := (budget-segmentBytes*int64(segments)-mem.CacheLine)/cellBytes - 1 - int64(segments)/2
	share := min(1/float64(keysACell), float64(max(room, 0))/float64(len(keys)))
	for s, start := 0, 0; start < len(keys); s++ {
		end := len(keys)
		if segments > 1 {
			end = start + runLength(len(keys)-start, func(i int) bool { return f.segmentAt(at(start+i)) == uint64(s) })
		}
		if f.segments[s].first = S(f.cells); end > start {
			cells := max(int(share*float64(end-start)), 1)
			f.segments[s], cells = newSegment(at(start), at(end-1), cells, f.cells)
			f.cells, start, used = f.cells+cells, end, used+1
		}
		f.firstKeys[s+1] = int32(end)
	}
	f.bytes = segmentBytes*int64(segments) + mem.AlignedBytes[cell](int64(f.cells))

	keyBytes := int64(len(keys)) * int64(number.Size[T]())
	f.work = m.Work().Steps(positionSteps + answerSteps).Cell(cellBytes * int64(f.cells))
	if segments > 1 {
		f.work = withSegments(f.work, min(segmentBytes*int64(segments), mem.CacheLine*int64(used)))
	}
	if segments > 1 && cut.Geometric {
		f.work = f.work.Steps(geometricSteps)
	}
	if inexact := slices.ContainsFunc(f.segments, func(s segment[S]) bool { return s.scale != 0 && !s.exact() }); inexact {
		f.work = f.work.Sometimes(onKeysShare, m.Work().Load(keyBytes))
	}
	var levels, wideLevels float64
	samples := min(max(len(keys)/keysASample, fewestSamples), mostSamples, len(keys))
	for k := range samples {
		if n := inDoubt(&f.positions, keys, samplePosition(k, samples, len(keys))); n > 1 {
			f.doubted += 1 / float64(samples)
			levels += float64(bits.Len(uint(n))) / float64(samples)
			wideLevels += float64(bits.Len(uint(n*number.Size[T]()/mem.CacheLine))) / float64(samples)
		}
	}
	f.work = f.work.Bisect(f.doubted, wideLevels, levels, keyBytes)
	return f
}

// inDoubt returns about how many keys a cell leaves in doubt, for a query just after key i.
func inDoubt[T number.Any, S ordinal](m *positions[S], keys []T, i int) int {
	u := number.Order(keys[i])
	s := &m.segments[m.segmentAt(S(u))]
	cellWidth := 1 << 32 / uint64(uint32(s.scale)) << (uint64(s.first) >> 32 & 63)
	within := func(width uint64) int { // the keys in a range of that width around key i
		from, to := u-int64(min(width/2, uint64(u-int64(s.low)))), u+int64(min(width/2, uint64(int64(s.high)-u)))
		return runLength(i, func(d int) bool { return number.Order(keys[i-1-d]) >= from }) +
			runLength(len(keys)-i, func(d int) bool { return number.Order(keys[i+d]) <= to })
	}
	if keys[i] == keys[min(i+1, len(keys)-1)] { // There is no such query, and the key itself settles one that is on it.
		return stride(within(cellWidth))
	}
	return max(stride(within(cellWidth)), within(cellWidth>>(printBits-1)))
}

// runLength returns for how many of 0, 1, ... n-1 holds is true, given that it stays false once it is.
// It takes time logarithmic in its result.
func runLength(n int, holds func(int) bool) int {
	from, step := 0, 1
	for ; from+step <= n && holds(from+step-1); step *= 2 {
		from += step
	}
	return from + sort.Search(min(step-1, n-from), func(i int) bool { return !holds(from + i) })
}
