package job

import "fmt"

// MaxAxes is the most axes of a grid.
const MaxAxes = 8

// CheckAxes returns an error unless a grid may have that many axes.
func CheckAxes(n int) error {
	if n < 1 || n > MaxAxes {
		return fmt.Errorf("got %d axes, and a grid has 1 to %d", n, MaxAxes)
	}
	return nil
}

// Rows returns the length of the columns. It panics, in the name of that method, unless each axis has one
// and all are as long.
func Rows[T ~float32 | ~float64](method string, axes int, columns [][]T) int {
	if len(columns) != axes {
		panic(fmt.Sprintf("%s got %d columns for %d axes", method, len(columns), axes))
	}
	for axis, column := range columns {
		if len(column) != len(columns[0]) {
			panic(fmt.Sprintf("%s got %d values in column 0 and %d in column %d", method, len(columns[0]), len(column), axis))
		}
	}
	return len(columns[0])
}
