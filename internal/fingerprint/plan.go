package fingerprint

import (
	"math"
	"math/bits"
	"slices"
	"sort"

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

// The rest of this file estimates what a search costs.

const (
	// This share of all queries is taken to lie on a key. Such a query ties, and has to read that key.
	onKeysShare = 0.15

	// The work is estimated from a sample of the keys, which is small beside building the table.
	keysPerSample, fewestSamples, mostSamples = 512, 16, 512
)

// The vector work of a query.
const (
	positionSteps  = 14 // load, order, clamp, subtract, shift, multiply, and store the cell and the fingerprint
	segmentSteps   = 14 // clamp, subtract, shift and store its segment, and separate that into its four lanes
	geometricSteps = 4  // shift, make a float of it, and subtract twice
	answerSteps    = 9  // test for a tie, add the base, and compare and blend for the outer keys
)

// LeastWork returns a lower bound on what a search of n keys takes.
func LeastWork(m *cost.Machine, n int) cost.Work {
	return m.Work().Steps(positionSteps + answerSteps).Fingerprints(int64(n) * cellBytes / evenlySpacedKeys)
}

// withSegments adds the work of finding a query's segment in a table of that many bytes.
func withSegments(w cost.Work, bytes int64) cost.Work {
	return w.Steps(segmentSteps).Shift().Load(bytes).Load(0)
}

// estimate works out the cost of a search with f, of whose segments that many have keys.
func estimate[S Lane](f *fit[S], m *cost.Machine, keys ordinals, used int) {
	segments, segmentBytes := len(f.segments), mem.SizeOf[segment[S]]()
	keyBytes := int64(keys.n) * int64(m.KeyBytes)
	f.work = m.Work().Steps(positionSteps + answerSteps).Fingerprints(cellBytes * int64(f.cells))
	if segments > 1 {
		f.work = withSegments(f.work, min(segmentBytes*int64(segments), mem.CacheLine*int64(used)))
	}
	if segments > 1 && f.Geometric {
		f.work = f.work.Steps(geometricSteps)
	}
	if inexact := slices.ContainsFunc(f.segments, func(s segment[S]) bool { return s.scale != 0 && !s.exact() }); inexact {
		f.work = f.work.Sometimes(onKeysShare, m.Work().Load(keyBytes))
	}
	var goLevels, kernelLevels float64
	samples := sampleCount(keys.n)
	for k := range samples {
		if n := inDoubt(&f.positions, keys, samplePosition(k, samples, keys.n)); n > 1 {
			f.doubted += 1 / float64(samples)
			goLevels += float64(bits.Len(uint(n))) / float64(samples)
			kernelLevels += float64(bits.Len(uint(n*m.KeyBytes/mem.CacheLine))) / float64(samples)
		}
	}
	f.work = f.work.Bisect(f.doubted, kernelLevels, goLevels, keyBytes)
}

// sampleCount returns how many of n keys to sample.
func sampleCount(n int) int { return min(max(n/keysPerSample, fewestSamples), mostSamples, n) }

// samplePosition cuts n positions into that many parts, and returns the middle of part k.
func samplePosition(k, parts, n int) int { return int((2*int64(k) + 1) * int64(n) / int64(2*parts)) }

// inDoubt estimates how many keys a query just after key i would have to bisect. Those are the keys of one stride
// if its cell is crowded, or the keys that share its fingerprint.
func inDoubt[S Lane](m *positions[S], keys ordinals, i int) int {
	u := keys.at(i)
	s := &m.segments[segmentAt[S](&m.Segments, u)]
	cellWidth := min((1<<32)/uint64(uint32(s.scale)), math.MaxUint64>>s.shift()) << s.shift()
	printWidth := cellWidth >> (printBits - 1)
	apart := func(from, to int) uint64 { return uint64(keys.at(to) - keys.at(from)) }
	if i >= slots/2 && i+slots/2 < keys.n && apart(i-slots/2, i+slots/2) > cellWidth && apart(i, i+1) > printWidth {
		return 1 // The usual case needs no counting.
	}
	within := func(width uint64) int { // This counts the keys in a range of that width around key i.
		from, to := u-int64(min(width/2, uint64(u-int64(s.low)))), u+int64(min(width/2, uint64(int64(s.high)-u)))
		return runLength(i, func(d int) bool { return keys.at(i-1-d) >= from }) +
			runLength(keys.n-i, func(d int) bool { return keys.at(i+d) <= to })
	}
	if u == keys.at(min(i+1, keys.n-1)) { // No query lies between equal keys, and one compare settles a query on them.
		return stride(within(cellWidth))
	}
	return max(stride(within(cellWidth)), within(printWidth))
}

// runLength returns the first i below n for which holds is false, or n. From there on, holds must stay false.
// It is a galloping search, and so takes time logarithmic in its result.
func runLength(n int, holds func(int) bool) int {
	from, step := 0, 1
	for ; from+step <= n && holds(from+step-1); step *= 2 {
		from += step
	}
	return from + sort.Search(min(step-1, n-from), func(i int) bool { return !holds(from + i) })
}
