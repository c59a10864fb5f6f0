package index

import (
	"fmt"
	"math"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// exactIntegers is the size below which float64 tells all integers apart.
const exactIntegers = 1 << 53

// Converted is a table of integers that answers through an index of their images in another type U: int32 for
// integers narrower than a kernel's lanes, or float64 for an algorithm that only floats have.
//
// The conversion never decreases, so it can join integers but never swap them. The count among images is
// therefore never too low, and comparing integers settles it.
type Converted[T number.Integer, U int32 | float64] struct {
	keys              search.Keys[T]
	origin, low, high int64 // the image of z is clamp(number.Order(z), low, high) - origin
	joins             bool  // a key's image may be a smaller integer's too

	Plan  *Plan[U] // of the images, until that is built
	inner *Index[U]
}

// Convert returns the table, which still needs its Plan, and the images of the keys.
// It puts the origin where floats best tell apart the integers from first to last.
func Convert[T number.Integer, U int32 | float64](keys search.Keys[T], first, last T) (*Converted[T, U], []U) {
	t := &Converted[T, U]{keys: keys}
	t.origin = number.Order(T(0)) // which keeps geometric edges geometric
	if float64(first) <= -exactIntegers || float64(last) >= exactIntegers {
		t.origin = number.Order(first)
		if uint64(number.Order(last)-t.origin) > math.MaxInt64 { // no difference from the origin may overflow
			t.origin = number.Order(last) - math.MaxInt64
		}
	}
	t.low, t.high = max(t.origin, 0)+math.MinInt64, min(t.origin, 0)+math.MaxInt64
	images := make([]U, len(keys.At))
	t.convert(images, keys.At)
	t.joins = float64(images[0]) <= -exactIntegers || float64(images[len(images)-1]) >= exactIntegers
	return t, images
}

func (t *Converted[T, U]) convert(images []U, zs []T) {
	origin, low, high := t.origin, t.low, t.high
	for k, z := range zs[:len(images)] {
		images[k] = U(min(max(number.Order(z), low), high) - origin)
	}
}

// settle returns the answer for z, given that of its image.
func (t *Converted[T, U]) settle(i int, z T) int {
	count := i + 1
	if t.joins && count > 0 && z < t.keys.At[i] {
		count = search.Bisect(t.keys.At, 0, count, z)
	}
	return int(t.keys.Base) + count
}

// Build implements [search.Table].
func (t *Converted[T, U]) Build(*kernel.Table[T]) { t.inner, t.Plan = Build(t.Plan), nil }

func (t *Converted[T, U]) String() string {
	batch, _ := t.inner.Describe()
	return fmt.Sprintf("%s, on a copy of the edges as %T", batch, U(0))
}

// Search implements [search.Table].
func (t *Converted[T, U]) Search(z T) int {
	return t.settle(t.inner.Search(U(min(max(number.Order(z), t.low), t.high)-t.origin)), z)
}

// Batch implements [search.Table].
func (t *Converted[T, U]) Batch(dst []int32, zs []T) {
	var buffer [search.Block]U
	images := buffer[:len(zs)]
	t.convert(images, zs)
	if t.inner.Batch(dst, images); t.joins || t.keys.Base != -1 {
		for k, z := range zs {
			dst[k] = int32(t.settle(int(dst[k]), z))
		}
	}
}
