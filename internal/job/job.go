// Package job gives hist, interp and quantize an index without a type parameter, and access to its kernel and its rules.
// So their exported types can be thin fronts, as those of fbs are, over code that is compiled once.
//
// A job is a batch whose answers are used up on the spot, for instance to count them. A kernel that does the whole job
// never has to write the answers out.
package job

import (
	"fmt"
	"unsafe"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Block is how many values a job in Go searches at a time: few enough for them and their answers to stay
// in the first-level cache.
const Block = 1024

// A Builder is fbs.New for the user's type of float. Naming fbs.New itself in a method would compile all of fbs.Index
// in every package that sees the method.
type Builder struct {
	Key   number.Type
	build func(edges mem.Untyped, opts []fbs.Option) (*index.Core, error)
}

// Each is a variable of its own, so that the linker drops the core that a program does not use.
var buildFloat32, buildFloat64 = build[float32], build[float64]

// BuilderOf returns the Builder for T.
func BuilderOf[T fbs.Float]() Builder {
	if unsafe.Sizeof(T(0)) == 4 {
		return Builder{number.TypeOf[T](), buildFloat32}
	}
	return Builder{number.TypeOf[T](), buildFloat64}
}

// New builds an index over edges of the builder's type.
func (b Builder) New(edges mem.Untyped, opts ...fbs.Option) (*index.Core, error) {
	return b.build(edges, append(opts[:len(opts):len(opts)], withKey[fbs.Option](b.Key)))
}

// withKey returns the option that makes fbs.New take its edges to be of that type, in its errors. It infers the type
// of the option's argument, which fbs does not export.
func withKey[O ~func(C), C interface{ SetKey(number.Type) }](key number.Type) O {
	return func(c C) { c.SetKey(key) }
}

func build[T float32 | float64](edges mem.Untyped, opts []fbs.Option) (*index.Core, error) {
	ix, err := fbs.New(mem.Typed[T](edges), opts...)
	if err != nil {
		return nil, err
	}
	return index.CoreOfFloats((*index.Floats[T])(ix)), nil
}

// Widen returns a copy of floats of either size.
func Widen(xs mem.Untyped) []float64 {
	wide := make([]float64, xs.Len())
	for i := range wide {
		wide[i] = xs.FloatAt(i)
	}
	return wide
}

// Narrow returns xs as floats of that type.
func Narrow(xs []float64, key number.Type) mem.Untyped {
	if key.Size == 8 {
		return mem.Untype(xs)
	}
	narrow := make([]float32, len(xs))
	for i, x := range xs {
		narrow[i] = float32(x)
	}
	return mem.Untype(narrow)
}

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
