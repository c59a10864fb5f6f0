package hist

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
)

// A table is a Histogram or a Grid without its type of float, so its methods are compiled only once. A Histogram has one axis.
type table struct {
	axes  []axis
	tally // Its slots are in the order in which the last axis varies fastest.
}

// An axis has a slot for under, for each bin, for over and for NaN. So a value's slot is its answer plus one.
type axis struct {
	index *index.Core
	slots int
	// nanAnswer is the index's answer for NaN, which it shares with the largest values.
	nanAnswer int
}

// tableOver returns an empty table with an axis for each index.
func tableOver(indexes ...*index.Core) table {
	axes, slots := make([]axis, len(indexes)), 1
	for i, ix := range indexes {
		axes[i], slots = axis{ix, ix.Len + 2, ix.WideSearch(math.NaN())}, slots*(ix.Len+2)
	}
	return table{axes, newTally(slots)}
}

func (t *table) fork() table { return table{t.axes, newTally(len(t.counts))} }

// addPoint counts a point n times.
func (t *table) addPoint(point mem.Untyped, n uint64) {
	if point.Len() != len(t.axes) {
		panic(fmt.Sprintf("hist: Add got %d coordinates for %d axes", point.Len(), len(t.axes)))
	}
	t.add(slotOf(t.axes, point), n)
}

// slotOf returns the slot that counts a point.
func slotOf(axes []axis, point mem.Untyped) (slot int) {
	for i, a := range axes {
		switch slot *= a.slots; {
		case math.IsNaN(point.FloatAt(i)):
			slot += a.index.Len + 1
		case point.Size == 4:
			slot += index.SearchFloat(index.FloatsOf[float32](a.index), mem.Typed[float32](point)[i]) + 1
		default:
			slot += index.SearchFloat(index.FloatsOf[float64](a.index), point.FloatAt(i)) + 1
		}
	}
	return slot
}

// eachRow visits the slots in order, a row of the last axis at a time. It says whether the row is in a bin on every other axis.
func eachRow(axes []axis, before int, inBins bool, visit func(first int, inBins bool)) {
	if len(axes) == 1 {
		visit(before*axes[0].slots, inBins)
		return
	}
	for i := range axes[0].slots {
		eachRow(axes[1:], before*axes[0].slots+i, inBins && 0 < i && i < axes[0].slots-2, visit)
	}
}

// inBins returns the count of each slot that is in a bin on every axis.
func (t *table) inBins() []float64 {
	n, bins := 1, 0
	for _, a := range t.axes {
		bins = max(a.slots-3, 0)
		n *= bins
	}
	counts := make([]float64, 0, n)
	eachRow(t.axes, 0, true, func(first int, inBins bool) {
		for i := 1; inBins && i <= bins; i++ {
			counts = append(counts, t.count(first+i))
		}
	})
	return counts
}

func (t *table) outside() (total float64) {
	slots := t.axes[len(t.axes)-1].slots
	eachRow(t.axes, 0, true, func(first int, inBins bool) {
		for i := range slots {
			if !inBins || i == 0 || i >= slots-2 {
				total += t.count(first + i)
			}
		}
	})
	return total
}

func (t *table) axis(i int) axis {
	if i < 0 || i >= len(t.axes) {
		panic(fmt.Sprintf("hist: there is no axis %d among %d", i, len(t.axes)))
	}
	return t.axes[i]
}

func (t *table) project(axis int) table {
	a, run := t.axis(axis), 1 // So many slots in a row lie in the same slot of this axis.
	for _, later := range t.axes[axis+1:] {
		run *= later.slots
	}
	projected := tableOver(a.index)
	for start := 0; start < len(t.counts); start += run {
		target := start / run % a.slots
		for slot := start; slot < start+run; slot++ {
			projected.addSlot(target, &t.tally, slot)
		}
	}
	return projected
}

// A tally is what has been counted in each slot. It knows nothing of edges.
// Plain counts are kept apart from weights because integers add faster.
type tally struct {
	counts  []uint64
	weights []float64

	// nearlyFull says that some count may be 2^63 or more. While it is false, adding one needs no check for an overflow,
	// since 2^63 such additions would take centuries.
	nearlyFull bool
}

func newTally(slots int) tally {
	return tally{counts: make([]uint64, slots), weights: make([]float64, slots)}
}

func (t *tally) count(slot int) float64 { return float64(t.counts[slot]) + t.weights[slot] }

func (t *tally) countFromEnd(n int) float64 { return t.count(len(t.counts) - n) }

func (t *tally) reset() {
	mem.Clear(t.counts)
	mem.Clear(t.weights)
	t.nearlyFull = false
}

// add adds n to the count of a slot, which stays at the largest if it would overflow.
func (t *tally) add(slot int, n uint64) {
	t.counts[slot] = plus(t.counts[slot], n)
	t.nearlyFull = t.nearlyFull || t.counts[slot] > math.MaxInt64
}

// merge adds a tally of as many slots, or changes nothing.
func (t *tally) merge(other *tally) error {
	for slot, count := range t.counts {
		if count+other.counts[slot] < count {
			return errOverflow(count, other.counts[slot])
		}
	}
	for slot := range t.counts {
		t.addSlot(slot, other, slot)
	}
	return nil
}

func errOverflow(a, b uint64) error {
	return fmt.Errorf("counts of %d and %d overflow a uint64", a, b)
}

// addSlot adds the slot from of other to a slot of t.
func (t *tally) addSlot(slot int, other *tally, from int) {
	t.add(slot, other.counts[from])
	t.weights[slot] += other.weights[from]
}

// plus returns a + b, or the largest count if that would overflow.
func plus(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}
