// Package register is the search of so few keys that a kernel holds its whole table in vector registers,
// and looks items up with permutes where others load them. It has two forms.
//
// As a tree, it is the Eytzinger search of package tree, with a pick for each level.
//
// As cells, it is the search of package quick: one pick gives the cell's start, and another its key. That takes
// about half the instructions, but needs AVX-512, and floats that a few dozen cells can part.
package register

import (
	"errors"
	"fmt"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
)

// AVX-512 picks from a pair of registers in one instruction.
const (
	pairBytes = 128
	pairCells = pairBytes / 2 // of a uint16 each

	cellSteps = 8 // load, add, clamp, shift, compare, subtract and store
)

var errNoRoom = errors.New("would need more edges in registers than the instruction set has room for")

// Plan plans cells where it can, and otherwise a tree.
func Plan[T floats.Float](r *search.Request[T], layout tree.Layout[T]) (search.Plan[T], error) {
	if p, ok := planCells(r); ok && p.Bytes <= r.Budget {
		return p, nil
	}
	return PlanTree(r, layout)
}

// PlanTree plans a tree.
func PlanTree[T number.Any](r *search.Request[T], layout tree.Layout[T]) (search.Plan[T], error) {
	keys := r.Keys.With(r.Keys.At[:max(r.Keys.Count-1, 1)]) // High stands for the last key
	if len(keys.At) > tree.RegisterKeys(r.Machine) {
		return search.Plan[T]{}, errNoRoom
	}
	return tree.PlanInRegisters(r.Machine, keys, layout), nil
}

// cells is a quick table whose kernel holds the starts in one pair of registers, and the keys in another.
type cells[T floats.Float] struct{ quick.Table[T] }

func planCells[T floats.Float](r *search.Request[T]) (p search.Plan[T], ok bool) {
	m, keys := r.Machine, r.Keys
	if 2*m.VectorBytes != pairBytes || int(keys.Above) >= pairBytes/number.Size[T]() || number.IsNaN(keys.Last) {
		return p, false
	}
	if floats.Flushing() && keys.NearZero() { // Go's sums may then not be the kernel's
		return p, false
	}
	t, ok := quick.Fit(r, pairCells, 1)
	if _, _, to := t.Parts(); !ok || number.Bits(to.Low)&(1<<to.Shift-1) != 0 { // the kernel does not subtract Low, so a cell must start there
		return p, false
	}
	return search.Plan[T]{
		Table: &cells[T]{t}, Bytes: t.Bytes() + 2*pairBytes,
		Work: m.Work().Steps(cellSteps).Pick(pairBytes).Pick(pairBytes).Level(),
	}, true
}

// Build implements [search.Table]. A start is also the answer for a query that is not below its key,
// which NaN never is. The kernel's cells wrap around, since a pick goes by the low bits.
func (t *cells[T]) Build(k *kernel.Table[T]) {
	t.Table.Build(k)
	keys, starts, to := t.Parts()
	answers, first := make([]uint16, pairCells), number.Bits(to.Low)>>to.Shift
	for j, start := range starts {
		answers[(first+uint64(j))%pairCells] = start
	}
	k.Keys, k.Cells, k.Quick = make([]T, pairBytes/number.Size[T]()), mem.Bytes(answers), to
	copy(k.Keys, keys)
}

func (t *cells[T]) String() string {
	_, starts, _ := t.Parts()
	return fmt.Sprintf("the edges are few enough for %d cells in registers to hold at most one each", len(starts))
}
