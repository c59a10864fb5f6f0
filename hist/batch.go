package hist

import (
	"fmt"
	"math"

	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// This file counts batches: the values of a Histogram, and the points of a Grid. A kernel does that if it can.

func (t *table) addValues(zs mem.Untyped) {
	if t.nearlyFull {
		t.addPoints(&job.Columns{zs})
		return
	}
	a := &t.axes[0]
	if _, ok := a.index.Run(kernel.Job{Kind: kernel.Count, Out: mem.Bytes(t.counts), NaNAnswer: a.nanAnswer}, zs); ok {
		return
	}
	var buffer [job.Block]int32
	// NaNs are first counted with the largest values. Only a block that adds to that count is searched for them.
	withNaNs := &t.counts[a.nanAnswer+1]
	for from := 0; from < zs.Len(); from += job.Block {
		block, before := zs.Block(from, job.Block), *withNaNs
		if countEach(t.counts, a.index.Batch(buffer[:], block), 1); *withNaNs != before {
			var nans uint64
			for k := range block.Len() {
				nans += number.Bit[uint64](math.IsNaN(block.FloatAt(k)))
			}
			*withNaNs -= nans
			t.counts[a.slots-1] += nans
		}
	}
}

// countEach adds one to the count at each of the slots, plus an offset. Eight at a time gain 1.1× on a Grid.
func countEach(counts []uint64, slots []int32, offset int32) {
	for ; len(slots) > 8; slots = slots[8:] {
		counts[uint32(slots[0]+offset)]++
		counts[uint32(slots[1]+offset)]++
		counts[uint32(slots[2]+offset)]++
		counts[uint32(slots[3]+offset)]++
		counts[uint32(slots[4]+offset)]++
		counts[uint32(slots[5]+offset)]++
		counts[uint32(slots[6]+offset)]++
		counts[uint32(slots[7]+offset)]++
	}
	for _, slot := range slots {
		counts[slot+offset]++
	}
}

func (t *table) weighValues(zs mem.Untyped, weights []float64) {
	if zs.Len() != len(weights) {
		panic(fmt.Sprintf("hist: AddWeighted got %d values and %d weights", zs.Len(), len(weights)))
	}
	ix := t.axes[0].index
	if _, ok := ix.Run(kernel.Job{Kind: kernel.Weigh, Out: mem.Bytes(t.weights), Data: mem.Bytes(weights)}, zs); ok {
		return
	}
	var buffer [job.Block]int32
	for from := 0; from < len(weights); from += job.Block {
		block := zs.Block(from, job.Block)
		weigh(t.weights, ix.Batch(buffer[:], block), block, weights[from:])
	}
}

// weigh adds each weight to the slot of its value.
func weigh(sums []float64, intervals []int32, zs mem.Untyped, weights []float64) {
	for k, weight := range weights[:len(intervals)] {
		sums[slotFor(intervals[k], zs.FloatAt(k), len(sums))] += weight
	}
}

// slotFor returns the slot of z among that many, given its interval.
func slotFor(interval int32, z float64, slots int) int {
	if math.IsNaN(z) {
		return slots - 1
	}
	return int(interval + 1)
}

func (t *table) addColumns(slices mem.Untyped) {
	columns := job.ColumnsOf("hist: AddBatch", len(t.axes), slices, t.axes[0].index.Key)
	t.addPoints(&columns)
}

func (t *table) addPoints(columns *job.Columns) {
	n := columns[0].Len()
	var buffer [gridBlock]int32
	for from := 0; from < n; from += gridBlock {
		slots := t.findSlots(buffer[:min(gridBlock, n-from)], columns, from)
		if !t.nearlyFull {
			countEach(t.counts, slots, 0)
			continue
		}
		for _, slot := range slots {
			t.add(int(slot), 1)
		}
	}
}

func (t *table) weighColumns(weights []float64, slices mem.Untyped) {
	columns := job.ColumnsOf("hist: AddWeighted", len(t.axes), slices, t.axes[0].index.Key)
	n := columns[0].Len()
	if n != len(weights) {
		panic(fmt.Sprintf("hist: AddWeighted got %d points and %d weights", n, len(weights)))
	}
	var buffer [gridBlock]int32
	for from := 0; from < n; from += gridBlock {
		for k, slot := range t.findSlots(buffer[:min(gridBlock, n-from)], &columns, from) {
			t.weights[slot] += weights[from+k]
		}
	}
}

// gridBlock is how many points a batch takes at a time. It is all that a kernel's buffer holds, so that calls are few.
const gridBlock = 2048

// findSlots fills in the grid's slot for each point, starting at row from of the columns. It joins in one axis at a time.
func (t *table) findSlots(slots []int32, columns *job.Columns, from int) []int32 {
	clear(slots)
	for i, a := range t.axes {
		zs := columns[i].Block(from, len(slots))
		done, _ := a.index.Run(kernel.Job{Kind: kernel.Join, Out: mem.Bytes(slots), NaNAnswer: a.nanAnswer, Slots: a.slots}, zs)
		for ; done < len(slots); done += search.Block {
			a.join(slots[done:], zs.Block(done, search.Block))
		}
	}
	return slots
}

// join adds this axis to the slots of a block of points. Each becomes slot*a.slots plus the point's slot on this axis.
func (a axis) join(slots []int32, zs mem.Untyped) {
	var buffer [search.Block]int32
	for k, i := range a.index.Batch(buffer[:], zs) {
		slots[k] = slots[k]*int32(a.slots) + int32(slotFor(i, zs.FloatAt(k), a.slots))
	}
}
