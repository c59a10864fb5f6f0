// Package uniform searches equally spaced keys by arithmetic, with no table.
//
// Were the keys exactly on a line, the position p = (z - first) / step would have the count in its whole
// part. Real keys stray from the line, because whoever computed them rounded, and p is rounded too. So the
// plan measures how far any key strays, adds a bound on the rounding of p, and calls the sum the margin.
//
// Where p is more than the margin from every whole number, z is on the same side of each key as p is of that
// key's number, so the whole part is exact. That settles nearly all queries. For the others, a margin under
// one half means that only the key nearest to p is in doubt, and one compare with it decides.
//
// Data such as whole numbers falls on the keys all the time. Its keys are usually first + i*step to the bit.
// The plan checks for that, and the kernel then computes the key in doubt where it would have loaded it.
package uniform

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	// maxMargin leaves room under one half for the Go search's own rounding.
	maxMargin = 0.45
	// maxFirstPassMargin keeps the clamps of the kernel's first pass, half a step beyond the keys, out of doubt.
	maxFirstPassMargin = 0.125

	// goFractionBits of a float64's mantissa leave 32 for the count.
	goFractionBits = 20
	goOne          = 0x1p32 // from where floats have that many bits of fraction

	// onKeysShare is the odds that the data is whole numbers, where some keys are too. It makes a search
	// in a few registers win, which such data does not slow.
	onKeysShare = 0.4

	cachedKeys = 1 << 14 // reading one of so few costs less than testing for doubt

	firstPassSteps = 9  // load, clamp, scale, mask and test the fraction, shift, add and store
	compareSteps   = 11 // the second pass: load, clamp, round, get the key, compare, mind the last key and store
	testedTogether = 64 // the queries that take the second pass if any is in doubt
)

var (
	errUneven = errors.New("would need equally spaced edges")
	errRange  = errors.New("would need a step and a span well within the range of normal floats")
)

// A Table is the line through the keys.
type Table[T floats.Float] struct {
	keys   search.Keys[T]
	params kernel.Uniform[T]
	line   kernel.Linear[T]

	// The Go search works in float64, on the bits of position + bias, which are a fixed-point number.
	origin, scale, bias float64
	high                int64
	doubt               uint64
}

// Plan fits a line to the keys.
func Plan[T floats.Float](r *search.Request[T]) (search.Plan[T], error) {
	keys, n := r.Keys, float64(r.Keys.Count)
	line := kernel.Linear[T]{Scale: 1, Origin: keys.First}
	if keys.Count > 1 {
		line.Scale = T(n-1) / (keys.Last - keys.First)
	}
	// Each product is rounded at most three times, to half a unit in its last place.
	rounding := 3 * n * unitRoundoff[T]()
	stray := strayFrom(line, keys.At, maxMargin-rounding)
	switch {
	case !(stray+rounding <= maxMargin):
		return search.Plan[T]{}, errUneven
	case line.Scale < floats.MinNormal[T]() || !floats.FlushProof(line.Scale):
		return search.Plan[T]{}, errRange
	}
	t := &Table[T]{keys: keys, line: line, origin: float64(line.Origin), scale: float64(line.Scale)}
	const roundings = 2 // of the position and of the sum, each by less than a unit of the fraction
	margin := math.Ceil(stray*(1<<goFractionBits)) + roundings
	t.bias, t.doubt = goOne+1+margin/(1<<goFractionBits), 2*uint64(margin)
	t.high = floats.Signed(goOne+n+1) - 1
	doubtful := t.planFirstPass(stray)
	t.findSource()

	m := r.Machine
	compare, share := m.Work().Steps(compareSteps), doubtful*testedTogether
	if t.params.Source == kernel.Stored {
		if compare = compare.Load(keys.Bytes()); m.Small && wholeNumbers(keys.At) > 1 {
			share = max(share, onKeysShare)
		}
	}
	// Beyond a few edges, Uniform's merit is that it holds no table, so Auto must not add one for single searches.
	return search.Plan[T]{Table: t, Work: m.Work().Steps(firstPassSteps).Otherwise(share, compare).Level(), Final: !m.Small}, nil
}

// wholeNumbers counts the keys whose edge is a whole number, raised or not.
func wholeNumbers[T floats.Float](keys []T) (n int) {
	for _, key := range keys {
		whole := T(math.Round(float64(key)))
		n += hot.Bit[int](key == whole || key == number.Next(whole))
	}
	return n
}

// unitRoundoff bounds the relative error of one rounding to T.
func unitRoundoff[T floats.Float]() float64 { return math.Ldexp(1, -1-floats.MantissaBits[T]()) }

// strayFrom returns a bound on how far any key's exact position is from its number. It gives up past limit.
func strayFrom[T floats.Float](line kernel.Linear[T], keys []T, limit float64) (stray float64) {
	origin, scale := float64(line.Origin), float64(line.Scale)
	for i, key := range keys {
		if d := math.Abs((float64(key)-origin)*scale - float64(i)); !(d <= stray) {
			if stray = d; !(d <= limit) {
				break
			}
		}
	}
	return stray + 3*float64(len(keys))*unitRoundoff[float64]() // what measuring it may have lost
}

// planFirstPass sets up the kernel's z*Scale + Bias, and returns the share of the range that it leaves in doubt.
// The bias holds a power of two that makes the low bits of the sum a fixed-point number, and moves it up by the
// margin, so that all doubtful fractions are small ones.
func (t *Table[T]) planFirstPass(stray float64) (doubtful float64) {
	n, mantissa := len(t.keys.At), floats.MantissaBits[T]()
	fractionBits := min(mantissa-bits.Len(uint(n)), 31) // the kernel tests the fraction as a dword
	unit, one := math.Ldexp(1, -fractionBits), math.Ldexp(1, mantissa-fractionBits)
	floor, ceiling := t.keys.First-0.5/t.line.Scale, t.keys.Last+0.5/t.line.Scale
	position := func(z T) float64 { return (float64(z) - t.origin) * t.scale }

	// The product and the bias are each rounded to T, at their own size, and then their sum is.
	// Computing the bias takes three more roundings, to float64.
	product := math.Max(math.Abs(float64(floor)), math.Abs(float64(ceiling))) * t.scale
	bias := math.Abs(one-t.origin*t.scale) + 2
	rounding := (product+bias)*(unitRoundoff[T]()+2*unitRoundoff[float64]()) + unit/2
	units := math.Ceil((stray + rounding) / unit)
	margin := units * unit
	const slack = 2 * maxFirstPassMargin // how far rounding may have moved the clamps from the middle of their steps
	if !(margin <= maxFirstPassMargin && math.Abs(position(floor)+0.5) < slack && math.Abs(position(ceiling)-float64(n)+0.5) < slack) {
		return 1
	}
	t.params = kernel.Uniform[T]{
		Floor: floor, Ceiling: ceiling, Bias: T(one + 1 + margin - t.origin*t.scale),
		FractionBits: uint32(fractionBits), Doubt: 2 * uint32(units),
		Offset: t.keys.Base - int32(number.Bits(T(one))>>fractionBits),
	}
	return 2 * margin
}

// findSource looks for a formula that gives the keys bit for bit. The kernel never computes the last.
func (t *Table[T]) findSource() {
	keys := t.keys.At[:max(len(t.keys.At)-1, 1)]
	for raised, source := range [...]kernel.Source{kernel.Computed, kernel.ComputedRaised} {
		edge := func(i int) T {
			if raised == 1 {
				return number.Prev(keys[i])
			}
			return keys[i]
		}
		first, last := edge(0), len(keys)-1
		for _, step := range [...]T{edge(min(1, last)) - first, (edge(last) - first) / T(max(last, 1))} {
			i := 0
			for i <= last && number.Order(floats.Rounded(T(i)*step)+first) == number.Order(edge(i)) {
				i++
			}
			if i > last {
				t.params.Start, t.params.Step, t.params.Source = first, step, source
				return
			}
		}
	}
}

// Build implements [search.Table].
func (t *Table[T]) Build(k *kernel.Table[T]) {
	k.Ends, k.Keys, k.Linear, k.Uniform = t.keys.Ends, t.keys.At, t.line, t.params
	if t.params.Source != kernel.Stored { // High stands for the last key, which may be off the formula
		k.Ends.Last = t.keys.At[max(len(t.keys.At)-2, 0)]
	}
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("the edges are equally spaced, %.6g apart, and need no table", 1/t.scale)
}

// Search implements [search.Table]. It always compares, so that there is no branch to mispredict.
// Among many keys, a query that is not in doubt takes the first, which stays cached.
func (t *Table[T]) Search(z T) int {
	return hot.Inline(func() int {
		if !number.IsNumber(z) {
			return int(t.keys.Above)
		}
		const fraction, low = 1<<goFractionBits - 1, 0x41f0_0000_0000_0000 + 1<<goFractionBits // the bits of goOne + 1
		fixed := hot.Offset(floats.Signed((float64(z)-t.origin)*t.scale+t.bias), low, t.high)
		i := int(fixed >> goFractionBits) // the last key that z may have passed
		read := i
		if len(t.keys.At) > cachedKeys {
			read &= -hot.Bit[int](fixed&fraction <= t.doubt)
		}
		return int(t.keys.Base) + i + search.Passed(t.keys.At[read], z)
	})
}

// Batch is Search for each of zs.
func (t *Table[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}
