package search

import (
	"math"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Windows finish a search that has up to Width keys in each cell.
//
// A cell holds a start, which is the number of keys in earlier cells. Cannizzo's paper calls that table K. The Width keys from there
// on are the cell's window. Keys before the window are below every query of the cell, and keys after it are above.
// So the count is the start, plus the keys of the window that are <= z.
type Windows[T number.Any] struct {
	Keys[T]
	Width, Cells int

	// Only one of these is in use: the narrowest that can hold every start.
	starts8  []uint8
	starts16 []uint16
	starts32 []uint32
}

// StartBytes returns the size of a start.
func (w *Windows[T]) StartBytes() int {
	switch last := int(w.Count) - w.Width; {
	case last <= math.MaxUint8:
		return 1
	case last <= math.MaxUint16:
		return 2
	}
	return 4
}

// Fill builds the starts, and describes them to the kernel. The cell of a key must never decrease as the key grows.
func (w *Windows[T]) Fill(t *kernel.Table[T], cellOf func(T) int) {
	keys := w.At
	w.At = w.Padded(w.Width)
	switch last := len(w.At) - w.Width; w.StartBytes() {
	case 1:
		w.starts8 = mem.Aligned[uint8](w.Cells)
		t.Cells = FillStarts(w.starts8, keys, 0, last, cellOf)
	case 2:
		w.starts16 = mem.Aligned[uint16](w.Cells)
		t.Cells = FillStarts(w.starts16, keys, 0, last, cellOf)
	default:
		w.starts32 = mem.Aligned[uint32](w.Cells)
		t.Cells = FillStarts(w.starts32, keys, 0, last, cellOf)
	}
	t.Ends, t.Keys, t.Shape.Width, t.Shape.StartBytes = w.Ends, w.At, uint32(w.Width), uint8(w.StartBytes())
}

// FillStarts sets each start to the number of keys in earlier cells, and returns the memory of the starts. The keys before
// first count as earlier than every cell. No start exceeds last, so that the windows at the end begin early rather than run past the keys.
func FillStarts[T number.Any, S uint8 | uint16 | uint32](starts []S, keys []T, first, last int, cellOf func(T) int) []byte {
	from := 0 // The cells from here up to that of key i get the start i.
	for i := first; i < len(keys); i++ {
		to := cellOf(keys[i]) + 1
		mem.FillAhead(starts, from, to, S(min(i, last)))
		from = to
	}
	mem.Fill(starts[from:], S(min(len(keys), last)))
	return mem.Bytes(starts)
}

// Start returns the start of a cell. Switching subnormals off after the build can send a query past the last cell.
// Such a query gets the start 0, so that its answer is at least in range.
func (w *Windows[T]) Start(cell int) int {
	switch j := uint(cell); {
	case j < uint(len(w.starts16)):
		return int(w.starts16[j])
	case j < uint(len(w.starts32)):
		return int(w.starts32[j])
	case j < uint(len(w.starts8)):
		return int(w.starts8[j])
	}
	return 0
}

// finishSteps is the vector work of storing starts, and of turning counts into answers.
const finishSteps = 10

// WindowWork estimates what is left of a search once the query has its start, for windows of that many bytes among that many keys.
func WindowWork(m *cost.Machine, bytes, keys int) cost.Work {
	return m.Work().Steps(finishSteps).Window(bytes, int64(keys)*int64(m.KeyBytes)).Branch(OutsideShare(keys))
}
