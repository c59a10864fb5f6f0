package index

import (
	"unsafe"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/radix"
)

// Go compiles the methods of the types in this file, and of their fields, in every package that can see an index.
// So they have only what a single search needs.

// Floats is the front of an index of floats. An fbs.Index is a Floats under another name.
type Floats[T number.Float] struct {
	quick quick.Inlined[T] // Holding it by value saves Search a load.
	core  *Core

	// One of these is the table for single searches. Going to it through the core would take a second call.
	single32 searcher32
	single64 searcher64
}

type (
	searcher32 interface{ Search(float32) int }
	searcher64 interface{ Search(float64) int }
)

// Integers is the front of an index of integers. An fbs.IntIndex is an Integers under another name.
type Integers[T number.Integer] struct {
	// At most one of these is in use.
	quick quick.Inlined[T]
	radix radix.Inlined[T]
	core  *Core
}

// FloatsOf returns the front of a core of floats, for any T that is laid out as its keys are.
func FloatsOf[T number.Float](c *Core) *Floats[T] { return (*Floats[T])(c.front) }

// IntegersOf is FloatsOf for integers.
func IntegersOf[T number.Integer](c *Core) *Integers[T] { return (*Integers[T])(c.front) }

const (
	floatsNotBuilt   = "fbs: use of an Index that New did not build"
	integersNotBuilt = "fbs: use of an IntIndex that NewInt did not build"
)

// CoreOfFloats returns the core of f, and panics if it has none.
func CoreOfFloats[T number.Float](f *Floats[T]) *Core {
	if f == nil || f.core == nil {
		panic(floatsNotBuilt)
	}
	return f.core
}

// CoreOfIntegers is CoreOfFloats for integers.
func CoreOfIntegers[T number.Integer](f *Integers[T]) *Core {
	if f == nil || f.core == nil {
		panic(integersNotBuilt)
	}
	return f.core
}

// SearchFloat returns the answer for z. Inlining it into the user's function gains 1.4×.
func SearchFloat[T number.Float](f *Floats[T], z T) int {
	return hot.Inline(func() int {
		if f != nil {
			switch cell := quick.FloatCell(&f.quick, T(z)); { //nolint:unconvert // as in number.Rounded
			case quick.HasCell(&f.quick, cell):
				return quick.SearchCell(&f.quick, cell, z)
			case unsafe.Sizeof(z) == 4 && f.single32 != nil:
				return f.single32.Search(float32(z))
			case unsafe.Sizeof(z) == 8 && f.single64 != nil:
				return f.single64.Search(float64(z))
			}
		}
		panic(floatsNotBuilt)
	})
}

// SearchInteger is SearchFloat for integers. Inlining it gains 1.35×.
func SearchInteger[T number.Integer](f *Integers[T], z T) int {
	return hot.Inline(func() int {
		if f != nil {
			if radix.Covers(&f.radix, z) {
				return radix.SearchCovered(&f.radix, z)
			}
			switch cell := quick.IntegerCell(&f.quick, z); {
			case quick.HasCell(&f.quick, cell):
				return quick.SearchCell(&f.quick, cell, z)
			case radix.InUse(&f.radix):
				return int(radix.AnswerOutside(&f.radix, z))
			case f.core != nil:
				return f.core.Search(uint64(z))
			}
		}
		panic(integersNotBuilt)
	})
}
