package quick

import (
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/search"
)

// NotBuilt is the panic of a zero Front, which only a zero index has.
const NotBuilt = "fbs: use of an Index that New did not build"

// inlineWidth is the most keys a cell for which the search is inlined. Two suit random weights, of which
// some pair nearly always shares a cell.
const inlineWidth = 2

// A Front is where every single search begins. It has the code that is inlined: that for a Table with one or
// two keys a cell. Any other search is a call.
type Front[T floats.Float] struct {
	Table[T]
	Rest search.Table[T] // answers what is not inlined

	// inlineOffset is the table's offset if it is inlined, and otherwise NaN.
	// One test of the sum then catches both a NaN query and every other kind of table.
	inlineOffset T
}

// Open sends searches to t, which is built. If it is a quick table, f takes a copy, which saves each search a load.
func (f *Front[T]) Open(t search.Table[T]) {
	f.Rest, f.inlineOffset = t, floats.NaN[T]()
	if own, ok := t.(*Table[T]); ok {
		if f.Table, f.Rest = *own, &f.Table; f.width <= inlineWidth {
			f.inlineOffset = f.offset
		}
	}
}

// Search returns the answer for z.
func (f *Front[T]) Search(z T) int {
	return hot.InlinePart(func() int {
		if sum := z + f.inlineOffset; floats.IsNumber(sum) {
			if cell := f.cell(floats.Signed(sum)); cell < uint64(len(f.starts)) { // the bounds check, which only a zero Front fails
				i := int(f.starts[cell])
				if f.width == inlineWidth {
					i += search.Passed(f.keys[i], z)
				}
				return i + search.Passed(f.keys[i], z) - 1
			}
		}
		if f.Rest == nil {
			panic(NotBuilt)
		}
		return f.Rest.Search(z)
	})
}
