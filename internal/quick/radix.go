package quick

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	// A start is 4 bytes. Two for every three keys is what Fingerprint leaves of an integer's allowance.
	// With more than eight keys a start, most cells would be crowded.
	radixStartBytes, fewestKeysAStart, mostKeysAStart = 4, 1.5, 8

	// A cell with more keys than this is crowded, and is first bisected down to so many: a cache line or two.
	steppedKeys = 16
	crowded     = 1 << 31 // added to its start

	// radixTail is how many keys stay past the cells, so that a search can look that far ahead.
	radixTail = 5

	radixSteps = 5 // subtract, multiply, and check the cell
)

// Radix is the other search that is inlined, for any number of integers. Its cells are equal, which suits hashes.
// One multiplication gives a query's cell, and the cell a start. From there the search steps through the keys.
//
// Beyond the caches, what counts is how many searches the CPU has in flight. So this one takes few instructions,
// and it branches: a wrong guess still runs ahead into the next searches, and starts their loads.
type Radix[T number.Any] struct {
	first  T
	scale  uint64   // the cell of z is (z - first) * scale >> 64
	starts []uint32 // with room for one more, where the last cell ends
	keys   []T      // as a Table's

	passed, from, cells int32 // as a Table's; the position of first; and len(starts), once that is built
	wide                bool  // steps are four keys, which are seldom mispredicted, and not the two that suit keys beyond the caches
}

var errNoRadix = errors.New("would need more integers, or more room")

// PlanRadix plans a Radix table that fits the budget.
func PlanRadix[T number.Any](r *search.Request[T]) (search.Plan[T], error) {
	keys := r.Inner.At
	n := len(keys) - radixTail
	cells := min(int64(float64(n)/fewestKeysAStart), r.Budget/radixStartBytes-1)
	if number.IsFloat[T]() || cells <= 0 || cells*mostKeysAStart < int64(n) || keys[0] == keys[n] {
		return search.Plan[T]{}, errNoRadix
	}
	t := &Radix[T]{first: keys[0], scale: math.MaxUint64, keys: r.Edges, passed: r.Keys.Base + 1, from: r.Inner.Base + 1}
	if span := uint64(keys[n]) - uint64(keys[0]); uint64(cells) < span {
		t.scale, _ = bits.Div64(uint64(cells), 0, span)
	}
	t.cells = int32(t.cell(keys[n])) // which leaves out that key's own
	bytes := radixStartBytes * int64(t.cells+1)
	t.wide = !r.Machine.Large(r.Keys.Bytes() + bytes)
	return search.Plan[T]{Table: t, Bytes: bytes, Work: t.work(r.Machine, keys), Inlined: true}, nil
}

// work goes by the mean over the keys.
func (t *Radix[T]) work(m *cost.Machine, keys []T) cost.Work {
	var used, again, levels int64 // cells with keys; searches that take a second step; levels of bisection
	before, previous := 0, uint64(0)
	for _, key := range keys {
		cell := t.cell(key)
		before, previous = (before+1)&-hot.Bit[int](cell == previous), cell
		used, again = used+hot.Bit[int64](before == 0), again+hot.Bit[int64](before >= 3)
		levels += int64(bits.Len(uint(2 * before / steppedKeys))) // the mean key has half of its cell before it
	}
	n, keyBytes := float64(len(keys)), int64(len(keys))*int64(number.Size[T]())
	work := m.Work().Steps(radixSteps).Load(min(radixStartBytes*int64(t.cells), mem.CacheLine*used)).Node(2*number.Size[T](), keyBytes)
	return work.Guess(float64(again)/n, float64(levels)/n)
}

// radixCell takes z - first. That wraps around below first, so the cell is past the starts there too.
// It is generic only so that it is inlined: see package hot.
func radixCell[U ~uint64](distance U, scale uint64) uint64 {
	cell, _ := bits.Mul64(uint64(distance), scale)
	return cell
}

func (t *Radix[T]) cell(z T) uint64 { return radixCell(uint64(z)-uint64(t.first), t.scale) }

// Build implements [search.Table].
func (t *Radix[T]) Build(*kernel.Table[T]) {
	starts := mem.Exact[uint32](int(t.cells) + 1)
	for _, key := range t.keys[t.from:] { // count the keys of each cell, and then sum
		if cell := t.cell(key); cell < uint64(t.cells) {
			starts[cell]++
		}
	}
	start := uint32(t.from)
	for j, n := range starts {
		starts[j], start = start+crowded*uint32(hot.Bit[int](n > steppedKeys)), start+n
	}
	t.starts = starts[:t.cells]
}

func (t *Radix[T]) String() string {
	return fmt.Sprintf("%d equal cells each name the first edge to compare", t.cells)
}

// inCell returns the answer for a z in that cell.
func (t *Radix[T]) inCell(starts []uint32, cell uint64, z T) int {
	return hot.InlineLeaf(func() int {
		keys, start := t.keys, starts[cell]
		if start >= crowded {
			start -= crowded
			for end := starts[:cell+2][cell+1] &^ crowded; end-start > steppedKeys; {
				if mid := (start + end) / 2; keys[mid] <= z {
					start = mid + 1
				} else {
					end = mid
				}
			}
		}
		i := int(start)
		if t.wide {
			for keys[i+3] <= z {
				i += 4
			}
			i += 2 * hot.Bit[int](keys[i+1] <= z)
		} else {
			for keys[i+1] <= z {
				i += 2
			}
		}
		return i - hot.Bit[int](z < keys[i])
	})
}

// Search implements [search.Table].
func (t *Radix[T]) Search(z T) int {
	if cell := t.cell(z); cell < uint64(len(t.starts)) {
		return t.inCell(t.starts, cell, z)
	}
	from, to := int(t.passed), int(t.from)+1
	if z >= t.first {
		from, to = int(t.starts[:t.cells+1][t.cells]), len(t.keys)
	}
	return search.Bisect(t.keys, from, to-from, z) - 1
}

// Batch implements [search.Table].
func (t *Radix[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		if cell := t.cell(z); cell < uint64(len(t.starts)) {
			dst[k] = int32(t.inCell(t.starts, cell, z))
		} else {
			dst[k] = int32(t.Search(z))
		}
	}
}
