package fingerprint

import (
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	// With six keys for each cell, one random key in 300 lies in a crowded cell. Evenly spaced keys allow more.
	// Nine still fit where the density varies by half, as that of log-spaced floats does within each power of two.
	typicalKeys, evenlySpacedKeys = 6, 9
)

// Plan plans the cheapest table that fits the budget. If repeated keys crowd the cells, that may be a table over the
// distinct keys.
func Plan[T number.Any, S Lane](r *search.Request[T]) (search.Plan, error) {
	plan := func(keys search.Keys[T], budget int64) (search.Plan, error) {
		f := cheapest[S](&r.Terms, budget, ordinals{
			n: len(keys.At), at: func(i int) int64 { return number.Order(keys.At[i]) },
			firstKeys: func(cut kernel.Segments, segments int) []int32 { return firstKeysOf[T, S](&cut, segments, keys.At) },
		})
		t := &Table[T, S]{keys: keys, positions: f.positions, firstKeys: f.firstKeys}
		return search.Plan{Table: t, Bytes: f.bytes, Work: f.work, Unsettled: f.doubted, KeepsKeys: true}.Within(budget)
	}
	p, err := plan(r.Inner, r.Budget)
	if err == nil && !LeastWork(r.Machine, len(r.Inner.At)).WorthAnotherPass(p.Work) || !r.OftenRepeats() {
		return p, err
	}
	if distinct, failed := r.PlanDistinct(search.ShortRun, plan); failed == nil && (err != nil || distinct.Work.BatchCycles() < p.Work.BatchCycles()) {
		return distinct, nil
	}
	return p, err
}

// ordinals are the keys as planning reads them. It mostly takes samples, so it can afford a call for each, and is then
// compiled for two lanes and not for ten types.
type ordinals struct {
	n         int
	at        func(i int) int64                               // the number.Order of key i
	firstKeys func(cut kernel.Segments, segments int) []int32 // firstKeysOf the keys
}

// A fit is one way to cut the keys into segments and cells, with what that would cost.
type fit[S Lane] struct {
	positions[S]
	firstKeys []int32 // as a Table has them
	bytes     int64
	work      cost.Work
	doubted   float64 // the share of the queries that their cell cannot settle
}

// priceOf ranks the ways to cut n keys. It charges for bytes too, since those could go to the table for single searches.
func priceOf(work cost.Work, bytes int64, n int) float64 {
	const cyclesPerByte = 0.25 // for each byte that a key takes
	return work.BatchCycles() + cyclesPerByte*float64(bytes)/float64(n)
}

// cheapest tries one segment, and more if keys crowd its cells. If none do, it then tries fuller cells.
func cheapest[S Lane](r *search.Terms, budget int64, keys ordinals) fit[S] {
	const fewDoubts = 0.01 // If cells leave so small a share of the queries in doubt, that costs less than looking up a segment.
	m, n := r.Machine, keys.n
	best := newFit[S](m, keys, kernel.Segments{}, 1, typicalKeys, budget)
	if best.bytes > budget {
		return best
	}
	improves := func(f *fit[S]) bool {
		return f.bytes <= budget && priceOf(f.work, f.bytes, n) < priceOf(best.work, best.bytes, n)
	}
	if best.doubted > fewDoubts {
		// Segments must improve on this fit, and get below the request's cycles. The prices here include a charge for bytes,
		// so that is added to those cycles too.
		toBeat := min(priceOf(best.work, best.bytes, n), r.MostCycles+priceOf(m.Work(), best.bytes, n))
		if cut, segments := bestCut[S](m, keys, toBeat); segments > 0 {
			if f := newFit[S](m, keys, cut, segments, typicalKeys, budget); improves(&f) {
				best = f
			}
		}
	}
	if best.doubted == 0 && m.OutgrowsL2(best.bytes) {
		if f := newFit[S](m, keys, best.Segments, len(best.segments), evenlySpacedKeys, budget); f.doubted == 0 && improves(&f) {
			best = f
		}
	}
	return best
}

// newFit gives each segment its cells. It puts more than keysPerCell in each if the budget has no room for enough of them.
func newFit[S Lane](m *cost.Machine, keys ordinals, cut kernel.Segments, segments, keysPerCell int, budget int64) fit[S] {
	f := fit[S]{
		positions: positions[S]{Segments: cut, segments: make([]segment[S], segments), cells: 1},
		firstKeys: keys.firstKeys(cut, segments),
	}
	segmentBytes, used := mem.SizeOf[segment[S]](), 0
	// The room for cells leaves out the empty first cell, and half a cell for each segment, whose cells may be rounded up.
	room := (budget-segmentBytes*int64(segments)-mem.CacheLine)/cellBytes - 1 - int64(segments)/2
	cellsPerKey := min(1/float64(keysPerCell), float64(max(room, 0))/float64(keys.n))
	for s := range f.segments {
		f.segments[s].shiftAndCell = S(f.cells)
		if from, to := int(f.firstKeys[s]), int(f.firstKeys[s+1]); from < to {
			cells := max(int(cellsPerKey*float64(to-from)), 1)
			f.segments[s], cells = newSegment(S(keys.at(from)), S(keys.at(to-1)), cells, f.cells)
			f.cells, used = f.cells+cells, used+1
		}
	}
	f.bytes = segmentBytes*int64(segments) + mem.AlignedBytes[cell](int64(f.cells))
	estimate(&f, m, keys, used)
	return f
}
