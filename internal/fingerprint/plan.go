package fingerprint

import (
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	// With six keys for each cell, one random key in 300 lies in a crowded cell. Even gaps allow ten.
	typicalKeys, evenKeys = 6, 10

	// Planning tries one segment, then enough to follow a density that changes smoothly, and then enough to tell one burst
	// of keys from the next. These are the keys for each segment in the last two tries.
	smoothKeys, burstKeys = 256, 16
	fewestSegments        = 32      // Fewer would hardly help, and any keys can afford this many.
	mostSmoothSegments    = 1 << 10 // So many stay in the first-level cache.
	mostBurstSegments     = 1 << 20 // So many take up to 32 MiB, and more would miss as often as the keys do.

	// The first and the last segment each also take one key in this many, so that outliers do not stretch the others.
	outerShare = 512
)

// Plan plans the cheapest table that fits the budget. If repeated keys crowd the cells, that may be a table over the
// distinct keys. Auto does not take it for floats that stay cached, since the other families are quicker there.
func Plan[T number.Any](r *search.Request[T]) (search.Plan[T], error) {
	least := leastWork(r.Machine, len(r.Inner.At))
	cachedFloats := number.IsFloat[T]() && !r.Machine.OutgrowsL2(r.Keys.Bytes())
	if !r.CanWin(least) || cachedFloats && !r.ByName {
		return search.Plan[T]{}, search.ErrTooSlow
	}
	plan := func(keys search.Keys[T], budget int64) (search.Plan[T], error) {
		if number.Size[T]() == 8 {
			return cheapest[T, int64](r, keys, budget), nil
		}
		return cheapest[T, int32](r, keys, budget), nil
	}
	p, _ := plan(r.Inner, r.Budget)
	if p.Table != nil && !least.ClearlyBeats(p.Work) || !r.OftenRepeats() {
		return p, nil
	}
	if distinct, _ := r.PlanDistinct(search.ShortRun, plan); distinct.Table != nil && (p.Table == nil || distinct.Work.BatchCycles() < p.Work.BatchCycles()) {
		return distinct, nil
	}
	return p, nil
}

// A fit is one way to cut the keys into segments and cells, with what that would cost.
type fit[S ordinal] struct {
	positions[S]
	firstKeys []int32 // as a Table has them
	bytes     int64
	work      cost.Work
	doubted   float64 // the share of the queries that their cell cannot settle
}

// price ranks fits. It charges for bytes too, since those could go to the table for single searches.
func (f *fit[S]) price(keys int) float64 {
	const cyclesPerByte = 0.25 // for each byte that a key takes
	return f.work.BatchCycles() + cyclesPerByte*float64(f.bytes)/float64(keys)
}

// cheapest tries ever more segments, for as long as keys crowd their cells. If none do, it then tries fuller cells.
func cheapest[T number.Any, S ordinal](r *search.Request[T], keys search.Keys[T], budget int64) search.Plan[T] {
	// These are shares of the queries that their cell cannot settle.
	const (
		fewDoubts  = 0.01 // So few cost less than looking up a segment does.
		manyDoubts = 0.25 // With more, a batch in Go saves too few cache misses to be worth a table of its own.
	)
	m, n, least := r.Machine, len(keys.At), int64(0)
	var best fit[S]
	try := func(cut kernel.Segments, segments, keysPerCell int) {
		f := newFit[T, S](m, keys.At, cut, segments, keysPerCell, budget)
		if segments == 1 {
			least = f.bytes
		}
		if f.bytes <= budget && (best.segments == nil || f.price(n) < best.price(n)) {
			best = f
		}
	}
	try(kernel.Segments{}, 1, typicalKeys)
	for _, most := range [...]int{min(max(n/smoothKeys, fewestSegments), mostSmoothSegments), min(n/burstKeys, mostBurstSegments)} {
		if best.doubted > fewDoubts && most >= fewestSegments && withSegments(leastWork(m, n), 0).BatchCycles() < best.work.BatchCycles() {
			cut, segments := evenerCut[T, S](keys.At, most)
			try(cut, segments, typicalKeys)
		}
	}
	if best.segments == nil {
		return search.Plan[T]{Bytes: least}
	}
	if goBatches := m.VectorBytes == 0 && !r.ForSingles && !r.ByName; goBatches && best.doubted > manyDoubts {
		return search.Plan[T]{}
	}
	if best.doubted == 0 && m.OutgrowsL2(best.bytes) {
		try(best.Segments, len(best.segments), evenKeys)
	}
	t := &Table[T, S]{keys: keys, positions: best.positions, firstKeys: best.firstKeys}
	return search.Plan[T]{Table: t, Bytes: best.bytes, Work: best.work, KeepsKeys: true}
}

// evenerCut returns up to that many segments, either equal or geometric. It takes the kind that would leave fewer keys
// in crowded cells, going by a sample.
func evenerCut[T number.Any, S ordinal](keys []T, most int) (best kernel.Segments, bestSegments int) {
	const samples = 24 // These tell the share to within a tenth.
	fewest := samples + 1
	for _, geometric := range [...]bool{false, true} {
		cut, segments := newCut[T, S](keys, most, geometric)
		crowded := 0
		for k := 0; k < samples && len(keys) > slots; k++ {
			crowded += hot.Bit[int](wouldCrowd[T, S](&cut, keys, samplePosition(k, samples, len(keys)-slots)))
		}
		if crowded < fewest {
			best, bestSegments, fewest = cut, segments, crowded
		}
	}
	return best, bestSegments
}

// wouldCrowd reports whether more keys than a cell has slots, from key i on, lie within the width of one of their cells.
func wouldCrowd[T number.Any, S ordinal](cut *kernel.Segments, keys []T, i int) bool {
	segment := segmentAt[S](cut, number.Order(keys[i]))
	inSegment := func(j int) bool { return segmentAt[S](cut, number.Order(keys[j])) == segment }
	if !inSegment(i + slots) {
		return false
	}
	first := i - runLength(i, func(d int) bool { return inSegment(i - 1 - d) })
	last := i + runLength(len(keys)-1-i, func(d int) bool { return inSegment(i + 1 + d) })
	span := func(from, to int) float64 { return float64(uint64(number.Order(keys[to]) - number.Order(keys[from]))) }
	return span(i, i+slots) <= span(first, last)*typicalKeys/float64(last-first+1)
}

// samplePosition cuts n positions into that many parts, and returns the middle of part k.
func samplePosition(k, parts, n int) int { return int((2*int64(k) + 1) * int64(n) / int64(2*parts)) }

// newCut returns the finest cut into at most that many segments, and how many it has.
func newCut[T number.Any, S ordinal](keys []T, most int, geometric bool) (cut kernel.Segments, segments int) {
	outer := len(keys) / outerShare
	cut = kernel.Segments{From: number.Order(keys[outer]), To: number.Order(keys[len(keys)-1-outer]), Geometric: geometric}
	last := segmentOf[S](&cut, uint64(cut.To-cut.From))
	cut.Shift = uint32(bits.Len64(last / uint64(most)))
	return cut, int(last>>cut.Shift) + 1
}

// firstKeysOf returns where the keys of each segment start, and where those of the last segment end.
func firstKeysOf[T number.Any, S ordinal](cut *kernel.Segments, segments int, keys []T) []int32 {
	firstKeys := make([]int32, segments+1)
	for i := 0; i < len(keys) && segments > 1; i++ { // The last key of each segment leaves its mark.
		firstKeys[segmentOf[S](cut, hot.ClampedDistance(number.Order(keys[i]), cut.From, cut.To))+1] = int32(i + 1)
	}
	for s := range segments { // A segment without keys ends where the one before it does.
		firstKeys[s+1] = max(firstKeys[s+1], firstKeys[s])
	}
	firstKeys[segments] = int32(len(keys))
	return firstKeys
}

// newFit gives each segment its cells. It puts more than keysPerCell in each if the budget has no room for enough of them.
func newFit[T number.Any, S ordinal](m *cost.Machine, keys []T, cut kernel.Segments, segments, keysPerCell int, budget int64) fit[S] {
	f := fit[S]{
		positions: positions[S]{Segments: cut, segments: make([]segment[S], segments), cells: 1},
		firstKeys: firstKeysOf[T, S](&cut, segments, keys),
	}
	segmentBytes, used := mem.SizeOf[segment[S]](), 0
	// The room for cells leaves out the empty first cell, and half a cell for each segment, whose cells may be rounded up.
	room := (budget-segmentBytes*int64(segments)-mem.CacheLine)/cellBytes - 1 - int64(segments)/2
	cellsPerKey := min(1/float64(keysPerCell), float64(max(room, 0))/float64(len(keys)))
	for s := range f.segments {
		f.segments[s].shiftAndCell = S(f.cells)
		if own := keys[f.firstKeys[s]:f.firstKeys[s+1]]; len(own) > 0 {
			cells := max(int(cellsPerKey*float64(len(own))), 1)
			f.segments[s], cells = newSegment(S(number.Order(own[0])), S(number.Order(own[len(own)-1])), cells, f.cells)
			f.cells, used = f.cells+cells, used+1
		}
	}
	f.bytes = segmentBytes*int64(segments) + mem.AlignedBytes[cell](int64(f.cells))
	estimate(&f, m, keys, used)
	return f
}
