// Package binary holds the paper's binary searches. They only ever compare keys with the query, so they take
// any edges, and most need no table.
//
// A textbook search branches on each compare, and on random queries mispredicts half of them. The others
// turn the compare into arithmetic, so that every query takes the same steps. That also lets a batch take
// many queries down one level together, with all their loads in flight.
package binary

import (
	"fmt"
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A Form is a way to halve the range.
type Form uint8

// The forms. All but the last two are the paper's.
const (
	Offset       Form = iota // keeps the start of the range, and a length that is the same for all queries
	LeadBit                  // is Offset from a power of two, so that each step settles one bit of the count
	LeadBitNoPad             // is LeadBit, but reads the last key where that would read padding
	Classic                  // is the textbook search, with a branch at each step
	ClassicMod               // moves both ends of the range without a branch
	ByBits                   // is Classic on the floats' bits, and so stays right with subnormals switched off
	Constant                 // has no keys, since every query has the same answer
)

// levelSteps is the vector work of one level: load the query and the count, compare, add and store.
const levelSteps = 7

// A Table is the sorted keys.
type Table[T number.Any] struct {
	keys     search.Keys[T]
	form     Form
	depth    int
	maxCount int // the largest count that the search can give
}

// Plan plans a search in that form.
func Plan[T number.Any](r *search.Request[T], form Form) (search.Plan, error) {
	t := New(r.Keys, form)
	p := search.Plan{Table: &t, Work: LeastWork(r.Machine, len(r.Keys.At))}
	if form == LeadBit {
		p.Bytes = r.Keys.PaddedBytes(t.paddedLength())
	}
	return p.Within(r.Budget)
}

// NewConstant returns the table of edges that give every query that answer: see [search.Edges.OneAnswer]. It has no kernel.
func NewConstant[T number.Any](answer int32) *Table[T] {
	return &Table[T]{keys: search.Keys[T]{Ends: kernel.Ends[T]{Base: answer}}, form: Constant}
}

// LeastWork returns what a search of that many keys takes, in any form.
func LeastWork(m *cost.Machine, keys int) cost.Work {
	w, keyBytes := m.Work(), int64(keys)*int64(m.KeyBytes)
	for probed := int64(keys); probed > 0; probed /= 2 { // Each key that a level probes takes a cache line.
		w = w.Steps(levelSteps).Load(min(probed*mem.CacheLine/2, keyBytes)).TreeLevel()
	}
	return w
}

// New returns the table for keys. Only LeadBit's needs Build before a search in Go.
func New[T number.Any](keys search.Keys[T], form Form) Table[T] {
	t := Table[T]{keys: keys, form: form, maxCount: int(keys.Count)}
	if form == Classic || form == ClassicMod { // These need not count the last key, since a query that passes it is Above.
		t.maxCount--
	}
	if t.depth = bits.Len(uint(t.maxCount)); form == LeadBit {
		t.maxCount = 1<<t.depth - 1
	}
	return t
}

// paddedLength is the paper's Q: how many keys LeadBit can read. Its probes move up until one lands in the padding.
// No query passes that one, so all later probes lie below it.
func (t *Table[T]) paddedLength() (keys int) {
	for bit := 1 << (t.depth - 1); bit > 0 && keys <= int(t.keys.Count); bit >>= 1 {
		keys += bit
	}
	return keys
}

// Build implements [search.Table].
func (t *Table[T]) Build(k *kernel.Table[T]) {
	if t.form == LeadBit {
		t.keys.At = t.keys.Padded(t.paddedLength())
	}
	k.Ends, k.Keys, k.Shape.Steps, k.Shape.Width = t.keys.Ends, t.keys.At, uint8(t.depth), uint32(FirstSplit(t.maxCount))
}

func (t *Table[T]) String() string {
	switch t.form {
	case ByBits:
		return "a binary search that compares bits, since subnormal floats are switched off"
	case Constant:
		return fmt.Sprintf("no table, since every query has the answer %d", t.keys.Base)
	}
	return fmt.Sprintf("a binary search of %d steps", t.depth)
}

// Search implements [search.Table].
func (t *Table[T]) Search(z T) int {
	keys, low, high := t.keys.At, 0, t.maxCount // The count lies in [low, high].
	switch t.form {
	case Offset, LeadBit:
		low = search.Bisect(keys, 0, t.maxCount, z)
	case LeadBitNoPad: // A probe past the keys reads the last one. Only a query that is Above can pass that.
		for bit := 1 << (t.depth - 1); bit > 0; bit >>= 1 {
			excess := low + bit - len(keys)
			probe := len(keys) - 1 + excess&(excess>>(bits.UintSize-1)) // This adds min(excess, 0), without a branch.
			low |= bit & -number.Bit[int](keys[probe] <= z)
		}
		low = min(low, len(keys)) // With subnormals switched off, Answer may not see that such a query is Above.
	case Classic:
		low = classic(keys, high, z)
	case ClassicMod:
		for range t.depth {
			mid := (low + high) >> 1
			passed := -number.Bit[int](keys[mid] <= z)
			low, high = low+(mid+1-low)&passed, high+(mid-high)&^passed
		}
	case Constant:
		return int(t.keys.Base)
	case ByBits:
		if number.IsNaN(z) {
			return int(t.keys.Above)
		}
		return int(t.keys.Base) + t.keys.CountAtMost(z)
	}
	return t.keys.Answer(low, z)
}

// classic counts the keys <= z among the first high, with a branch at each step.
func classic[T number.Any](keys []T, high int, z T) (low int) {
	for low < high {
		if mid := int(uint(low+high) >> 1); keys[mid] <= z {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// Batch implements [search.Table]. Offset and LeadBit take all queries down one level at a time.
func (t *Table[T]) Batch(dst []int32, zs []T) {
	if t.form != Offset && t.form != LeadBit {
		for k, z := range zs {
			dst[k] = int32(t.Search(z))
		}
		return
	}
	left := t.maxCount / 2
	if t.form == Offset {
		left = FirstSplit(t.maxCount)
	}
	answerAll(t.keys.At, t.maxCount, left, t.keys.Base, t.keys.Above, dst, zs)
}

// FirstSplit returns how many of n keys the first step of Offset leaves in doubt, which is half of them or a little more.
//
// If that number were round, all later steps would be too, and the keys that they probe would share a few sets of the cache.
// Among 2^20 keys, a batch would then take twice as long. So its low bits are those of the golden ratio, whose multiples
// spread most evenly. That adds up to a sixteenth to it, and so seldom a step.
func FirstSplit[N ~int](n N) N {
	const (
		fewKeys     = 2048 // So many fit a first-level cache, whichever sets they take.
		keptBits    = 5
		goldenRatio = 0x9e3779b9
	)
	if n <= fewKeys {
		return n / 2
	}
	lowBits := bits.Len(uint(n/2)) - keptBits
	return n/2 + (N(uint32(goldenRatio)>>(32-lowBits))-n/2)&(1<<lowBits-1)
}

// answerAll stores base plus the count of each query, and forNaN for each NaN. No count exceeds n.
// Its first step leaves so many keys in doubt.
func answerAll[T number.Any](keys []T, n, left int, base, forNaN int32, dst []int32, zs []T) {
	key, step := keys[n-left-1], int32(n-left)
	if left == 0 { // Finish needs a key in doubt, and there is only one.
		step, left = 0, 1
	}
	for k, z := range zs[:len(dst)] {
		dst[k] = step & -number.Bit[int32](key <= z)
	}
	Finish(keys, left, base, dst, zs)
	if number.IsFloat[T]() {
		for k, z := range zs[:len(dst)] {
			answer := dst[k]
			if !number.IsNumber(z) {
				answer = forNaN
			}
			dst[k] = answer
		}
	}
}

// Finish turns each start into base plus the count of its query, given that the n keys from there on are in doubt
// and that n > 0. Its steps are those of [search.Bisect].
func Finish[T number.Any](keys []T, n int, base int32, starts []int32, zs []T) {
	for ; n > 1; n >>= 1 {
		advance(keys[n>>1:], int32(n-n>>1), starts, zs)
	}
	for k, z := range zs[:len(starts)] {
		starts[k] += base + number.Bit[int32](keys[starts[k]] <= z)
	}
}

// advance adds step to each count whose query has passed probes[count]. The new count is only stored, and so the choice
// compiles to a conditional move. If it were inlined, its loop would run out of registers, so the directive gains 1.2×.
//
//go:noinline
func advance[T number.Any](probes []T, step int32, counts []int32, zs []T) {
	for k, z := range zs[:len(counts)] {
		count := counts[k]
		if probes[count] <= z {
			count += step
		}
		counts[k] = count
	}
}

const (
	// FewQueries is the length of batch from which a call into C repays itself.
	FewQueries = 16
	// MostFew is the length up to which the set-up of a table in Go is felt.
	MostFew = 64
)

// Few answers up to MostFew queries straight on edges, by the default rule and with nothing to set up. There is at least one edge.
// It reads each query before it stores that answer, so the answers may replace the queries.
func Few[T number.Any](dst []int32, edges, zs []T) {
	const (
		together    = 4       // From so many queries on, taking them down each level together overlaps enough of their loads.
		cachedBytes = 1 << 19 // Beyond a second-level cache, a guessed branch wins, since it starts the next miss early.
	)
	if len(zs) >= together {
		fewTogether(dst, edges, zs)
		return
	}
	for k, z := range zs {
		switch {
		case number.IsNaN(z):
			dst[k] = int32(len(edges) - 1)
		case len(edges) > cachedBytes/number.Size[T]():
			dst[k] = int32(classic(edges, len(edges), z) - 1)
		default:
			dst[k] = int32(search.Bisect(edges, 0, len(edges), z) - 1)
		}
	}
}

func fewTogether[T number.Any](dst []int32, edges, zs []T) {
	var answers [MostFew]int32
	answerAll(edges, len(edges), len(edges)/2, -1, int32(len(edges)-1), answers[:len(zs)], zs)
	copy(dst, answers[:len(zs)])
}
