package quick

import (
	"fmt"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
)

// AVX-512 picks from a pair of registers in one instruction, and has room in one for all of a tiny table.
const (
	pairBytes = 128
	pairCells = pairBytes / startBytes

	registerSteps = 8 // load, add, clamp, shift, compare, subtract and store
)

// Registers is a Table whose kernel holds the cells in one pair of registers, and the keys in another.
// That takes two picks, where a tree takes one for each level.
type Registers[T floats.Float] struct{ Table[T] }

// PlanRegisters plans that, if the machine and the keys allow it.
func PlanRegisters[T floats.Float](r *search.Request[T]) (p search.Plan[T], ok bool) {
	m, keys := r.Machine, r.Keys
	if 2*m.VectorBytes != pairBytes || int(keys.Above) >= pairBytes/floats.Size[T]() || floats.IsNaN(keys.Last) {
		return p, false
	}
	if floats.Flushing() && keys.NearZero() { // Go's sums may then not be the kernel's
		return p, false
	}
	t, ok := plan(r, pairCells, 1)
	if !ok || t.low&(1<<t.shift-1) != 0 { // the kernel does not subtract low, so a cell must start there
		return p, false
	}
	return search.Plan[T]{
		Table: &Registers[T]{t}, Bytes: t.Bytes() + 2*pairBytes,
		Work: m.Work().Steps(registerSteps).Pick(pairBytes).Pick(pairBytes).Level(),
	}, true
}

// Build implements [search.Table]. A start is also the answer for a query that is not below its key,
// which NaN never is. The kernel's cells wrap around, since a pick goes by the low bits.
func (t *Registers[T]) Build(k *kernel.Table[T]) {
	t.Table.Build()
	answers, keys := make([]uint16, pairCells), make([]T, pairBytes/floats.Size[T]())
	for j, start := range t.starts {
		answers[(t.low>>t.shift+int64(j))%pairCells] = start
	}
	copy(keys, t.keys)
	k.Keys, k.Cells = keys, mem.Bytes(answers)
	unused := uint8(64 - 8*floats.Size[T]()) // the bits that floats.Signed adds
	k.Quick = kernel.Quick[T]{
		Offset: t.offset, Low: floats.FromBits[T](uint64(t.low >> unused)), High: floats.FromBits[T](uint64(t.high >> unused)),
		Shift: uint32(t.shift - unused),
	}
}

func (t *Registers[T]) String() string {
	return fmt.Sprintf("the edges are few enough for %d cells in registers to hold at most one each", t.cells())
}
