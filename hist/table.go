package hist

import (
	"fmt"
	"math"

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
