package quick

import (
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// NotBuilt returns the panic of a zero Front, which only a zero index has.
func NotBuilt[T number.Any]() string {
	if T(1)/2 == 0 {
		return "fbs: use of an IntIndex that NewInt did not build"
	}
	return "fbs: use of an Index that New did not build"
}

// inlineWidth is the most keys a cell for which the search is inlined. Two suit random weights, of which
// some pair nearly always shares a cell.
const inlineWidth = 2

// A Front is where every single search begins. It has the code that is inlined: that for a Table with one or
// two keys a cell, and for integers that of a Radix too. Any other search is a call.
type Front[T number.Any] struct {
	Table[T]
	radix Radix[T]
	Rest  search.Table[T] // answers what is not inlined

	// inlineOffset is the table's offset if it is inlined, and otherwise NaN.
	// For floats, one test of the sum then catches both a NaN query and every other kind of table.
	inlineOffset offset[T]
}

// Open sends searches to t, which is built. If it is of this package, f takes a copy, which saves each search a load.
func (f *Front[T]) Open(t search.Table[T]) {
	f.Rest, f.inlineOffset = t, offset[T]{number.Padding[T](), floats.NaN[float64]()}
	switch own := t.(type) {
	case *Radix[T]:
		f.radix, f.Rest = *own, &f.radix
	case *Table[T]:
		if f.Table, f.Rest = *own, &f.Table; f.width <= inlineWidth {
			f.inlineOffset = f.offset
		}
	}
}

// Search returns the answer for z.
func (f *Front[T]) Search(z T) int {
	return hot.InlinePart(func() int {
		if isFloat := T(1)/2 != 0; !isFloat && f.radix.scale != 0 {
			if starts, cell := f.radix.starts, radixCell(uint64(z)-uint64(f.radix.first), f.radix.scale); cell < uint64(len(starts)) {
				return f.radix.inCell(starts, cell, z)
			}
		} else if o := &f.inlineOffset; number.IsNumber(z+o.own) && (isFloat || number.IsNumber(o.wide)) {
			if cell := cellOf(f.cellMap, o.add(z)); cell < uint64(len(f.starts)) { // the bounds check, which only a zero Front fails
				i := int(f.starts[cell])
				if f.width == inlineWidth {
					i += search.Passed(f.keys[i], z)
				}
				return i + search.Passed(f.keys[i], z) - 1
			}
		}
		if f.Rest == nil {
			panic(NotBuilt[T]())
		}
		return f.Rest.Search(z)
	})
}
