package job

import (
	"fmt"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// MaxAxes is the most axes of a grid.
const MaxAxes = 8

// CheckAxes returns an error unless a grid may have that many axes.
func CheckAxes(n int) error {
	if n < 1 || n > MaxAxes {
		return fmt.Errorf("got %d axes, and a grid has 1 to %d", n, MaxAxes)
	}
	return nil
}

// Columns has the coordinates of some points, on each axis that there is.
type Columns [MaxAxes]mem.Untyped

// ColumnsOf returns the columns, given as a slice of slices of floats of that type. It panics, in the name of that method,
// unless each axis has one and all are as long.
func ColumnsOf(method string, axes int, slices mem.Untyped, key number.Type) (columns Columns) {
	if slices.Len() != axes {
		panic(fmt.Sprintf("%s got %d columns for %d axes", method, slices.Len(), axes))
	}
	for axis := range axes {
		if columns[axis] = slices.SliceAt(axis, int(key.Size)); columns[axis].Len() != columns[0].Len() {
			panic(fmt.Sprintf("%s got %d values in column 0 and %d in column %d", method, columns[0].Len(), columns[axis].Len(), axis))
		}
	}
	return columns
}
