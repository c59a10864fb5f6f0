// Package register searches so few keys that a kernel holds the whole table in vector registers. It looks items up
// with permutes, where other kernels load them. It has two forms.
//
// As a tree, it is the Eytzinger search of package tree, with a permute for each level.
//
// As cells, it is the search of package quick: one permute gives the cell's start, and another its key. That takes
// about half the instructions. But it needs AVX-512, and floats of which no two share one of 64 cells.
package register

import (
	"errors"
	"fmt"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
)

// AVX-512 permutes a pair of registers in one instruction.
const (
	pairBytes = 128
	pairCells = pairBytes / 2 // A cell is a uint16.

	cellSteps = 8 // load, add, clamp, shift, compare, subtract and store
)

var errNoRoom = errors.New("would need more edges in registers than the instruction set has room for")

// Plan plans cells where it can, and otherwise a tree.
func Plan[T number.Float](r *search.Request[T], layout tree.Layout[T]) (search.Plan, error) {
	if p, ok := planCells(r); ok && p.Bytes <= r.Budget {
		return p, nil
	}
	return PlanTree(r, layout)
}

// PlanTree plans a tree.
func PlanTree[T number.Any](r *search.Request[T], layout tree.Layout[T]) (search.Plan, error) {
	keys := r.Keys.With(r.Keys.At[:max(r.Keys.Count-1, 1)]) // The compare with High stands in for the last key.
	if len(keys.At) > tree.RegisterKeys(r.Machine) {
		return search.Plan{}, errNoRoom
	}
	return tree.PlanInRegisters(r.Machine, keys, layout).Within(r.Budget)
}

// cells is a quick table whose kernel holds the starts in one pair of registers, and the keys in another.
type cells[T number.Float] struct{ quick.Table[T] }

// planCells plans the form with cells, if it applies.
func planCells[T number.Float](r *search.Request[T]) (p search.Plan, ok bool) {
	m, keys := r.Machine, r.Keys
	if 2*m.VectorBytes != pairBytes || int(keys.Above) >= pairBytes/number.Size[T]() || number.IsNaN(keys.Last) {
		return p, false
	}
	if number.Flushing() && keys.NearZero() { // Go's sums could then differ from the kernel's.
		return p, false
	}
	t, ok := quick.Fit(r, pairCells, 1)
	// The kernel saves a step by not subtracting Low, so Low must lie on the border of a cell.
	if _, _, m := t.Parts(); !ok || number.Bits(m.Low)&(1<<m.Shift-1) != 0 {
		return p, false
	}
	return search.Plan{
		Table: &cells[T]{t}, Bytes: t.Bytes() + 2*pairBytes,
		Work: m.Work().Steps(cellSteps).Permute(pairBytes).Permute(pairBytes).TreeLevel(),
	}, true
}

// Build implements [search.Table].
//
// The kernel takes a cell's start for the answer, and subtracts one if the query is below the key there. NaN is below
// nothing, and so gets the last answer. A permute looks only at the low bits of a cell's number, so the cells wrap around.
func (t *cells[T]) Build(k *kernel.Table[T]) {
	t.Table.Build(k)
	keys, starts, m := t.Parts()
	answers, first := make([]uint16, pairCells), number.Bits(m.Low)>>m.Shift
	for j, start := range starts {
		answers[(first+uint64(j))%pairCells] = start
	}
	k.Keys, k.Cells, k.Quick = make([]T, pairBytes/number.Size[T]()), mem.Bytes(answers), m
	k.Shape.ByCells = true
	copy(k.Keys, keys)
}

func (t *cells[T]) String() string {
	_, starts, _ := t.Parts()
	return fmt.Sprintf("%d cells with at most one edge each", len(starts))
}
