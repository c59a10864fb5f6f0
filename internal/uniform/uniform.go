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

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	// maxMargin leaves room under one half for the Go search's own rounding.
	maxMargin = 0.45
	// The kernel's first pass clamps a query to half a step beyond the keys. With a margin of at most this, a clamped
	// query is never in doubt.
	maxFirstPassMargin = 0.125

	// Adding a large power of two to a position turns the low bits of the sum into a fixed-point number. The Go search adds
	// goFixedPoint, which leaves 32 bits of a float64's mantissa for the count, and goFractionBits for the fraction.
	goFixedPoint   = 0x1p32
	goFractionBits = 20

	// Among this few keys, reading one costs less than testing whether that is needed.
	cachedKeys = 1 << 14

	firstPassSteps = 9  // load, clamp, scale, mask and test the fraction, shift, add and store
	compareSteps   = 11 // the second pass: load, clamp, round, get the key, compare, test for the last key, and store
	testedTogether = 64 // So many queries all take the second pass if one of them is in doubt.
)

var (
	errUneven = errors.New("would need equally spaced edges")
	errRange  = errors.New("would need a step and a span well within the range of normal floats")
)

// A Table is the line through the keys.
type Table[T number.Float] struct {
	keys   search.Keys[T]
	params kernel.Uniform[T]
	line   kernel.Linear[T]

	// The Go search works in float64. It takes the bits of (z - origin)*scale + bias as a fixed-point number.
	origin, scale, bias float64
	high                int64  // those bits are clamped to this, which is just below the number of keys
	doubt               uint64 // a fraction up to this is too near a key to trust
}

// Plan fits a line to the keys.
func Plan[T number.Float](r *search.Request[T]) (search.Plan, error) {
	keys, n := r.Keys, float64(r.Keys.Count)
	line := kernel.Linear[T]{Scale: 1, Origin: keys.First}
	if keys.Count > 1 {
		line.Scale = number.Quotient(T(n-1), keys.Last-keys.First)
	}
	// A position is rounded at most three times, each by half a unit in its last place, and is at most n.
	rounding := 3 * n * unitRoundoff[T]()
	stray := strayFrom(line, keys.At, maxMargin-rounding)
	switch {
	case !(stray+rounding <= maxMargin):
		return search.Plan{}, errUneven
	case line.Scale < number.MinNormal[T]() || !number.FlushProof(line.Scale):
		return search.Plan{}, errRange
	}
	t := &Table[T]{keys: keys, line: line, origin: float64(line.Origin), scale: float64(line.Scale)}
	const roundings = 2 // The position and the sum are each rounded, by less than a unit of the fraction.
	margin := math.Ceil(stray*(1<<goFractionBits)) + roundings
	t.bias, t.doubt = goFixedPoint+1+margin/(1<<goFractionBits), 2*uint64(margin)
	t.high = number.Signed(goFixedPoint+n+1) - 1
	doubtful := t.planFirstPass(stray)
	t.findSource()

	m := r.Machine
	compare, share := m.Work().Steps(compareSteps), doubtful*testedTogether
	if t.params.Source == kernel.Stored {
		compare, share = compare.Load(keys.Bytes()), max(share, m.OnKeysShare)
	}
	return search.Plan{Table: t, Work: m.Work().Steps(firstPassSteps).SecondPass(share, compare).TreeLevel()}, nil
}

// unitRoundoff bounds the relative error of one rounding to T.
func unitRoundoff[T number.Float]() float64 { return math.Ldexp(1, -1-number.MantissaBits[T]()) }

// strayFrom returns a bound on how far any key's exact position is from its number. It gives up past limit.
func strayFrom[T number.Float](line kernel.Linear[T], keys []T, limit float64) (stray float64) {
	origin, scale := float64(line.Origin), float64(line.Scale)
	for i, key := range keys {
		if d := math.Abs((float64(key)-origin)*scale - float64(i)); !(d <= stray) {
			if stray = d; !(d <= limit) {
				break
			}
		}
	}
	return stray + 3*float64(len(keys))*unitRoundoff[float64]() // This measurement was rounded too.
}

// planFirstPass sets up the kernel's z*Scale + Bias, and returns the share of the range that it leaves in doubt.
//
// The bias includes a power of two that makes the low bits of the sum a fixed-point number. It also includes the margin.
// A position just below a whole number so moves past it, and one compare finds all the doubtful fractions.
func (t *Table[T]) planFirstPass(stray float64) (doubtful float64) {
	n, mantissa := len(t.keys.At), number.MantissaBits[T]()
	fractionBits := min(mantissa-bits.Len(uint(n)), 31) // The kernel tests the fraction in 32 bits.
	unit, fixedPoint := math.Ldexp(1, -fractionBits), math.Ldexp(1, mantissa-fractionBits)
	low, high := t.keys.First-0.5/t.line.Scale, t.keys.Last+0.5/t.line.Scale
	position := func(z T) float64 { return (float64(z) - t.origin) * t.scale }

	// The product and the bias are each rounded to T, at their own size, and then their sum is.
	// Computing the bias takes three more roundings, to float64.
	product := math.Max(math.Abs(float64(low)), math.Abs(float64(high))) * t.scale
	bias := math.Abs(fixedPoint-t.origin*t.scale) + 2 // The 2 covers the 1 and the margin that it also includes.
	rounding := (product+bias)*(unitRoundoff[T]()+2*unitRoundoff[float64]()) + unit/2
	units := math.Ceil((stray + rounding) / unit)
	margin := units * unit
	const slack = 2 * maxFirstPassMargin // how far rounding may have moved the clamps from the middle of their steps
	if !(margin <= maxFirstPassMargin && math.Abs(position(low)+0.5) < slack && math.Abs(position(high)-float64(n)+0.5) < slack) {
		return 1
	}
	t.params = kernel.Uniform[T]{
		Low: low, High: high, Bias: T(fixedPoint + 1 + margin - t.origin*t.scale),
		FractionBits: uint32(fractionBits), Doubt: 2 * uint32(units),
		Offset: t.keys.Base - int32(number.Bits(T(fixedPoint))>>fractionBits),
	}
	return 2 * margin
}

// findSource looks for a start and a step that give the keys bit for bit, so that the kernel can compute them.
// The last key need not fit, since it is often given exactly, and the kernel never computes it.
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
			for i <= last && number.Order(number.Rounded(T(i)*step)+first) == number.Order(edge(i)) {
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
	if t.params.Source != kernel.Stored { // The compare with High stands in for the last key, which may not fit the formula.
		k.Ends.Last = t.keys.At[max(len(t.keys.At)-2, 0)]
	}
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("no table, since the edges are equally spaced, %.6g apart", 1/t.scale)
}

// Search implements [search.Table]. Inlining it into Batch gains 1.3×.
//
// It always compares with a key, so that there is no branch to mispredict. Among many keys, a query that is not in doubt
// compares with the first key instead of its own. That gives the same result, and the first key stays cached.
func (t *Table[T]) Search(z T) int {
	return hot.Inline(func() int {
		if !number.IsNumber(z) {
			return int(t.keys.Above)
		}
		const (
			fraction = 1<<goFractionBits - 1
			low      = 0x41f0_0000_0000_0000 + 1<<goFractionBits // the bits of goFixedPoint + 1, which is position 0
		)
		fixed := number.ClampedDistance(number.Signed((float64(z)-t.origin)*t.scale+t.bias), low, t.high)
		i := int(fixed >> goFractionBits) // the last key that z may have passed
		read := i
		if len(t.keys.At) > cachedKeys {
			read &= -number.Bit[int](fixed&fraction <= t.doubt)
		}
		return int(t.keys.Base) + i + number.Bit[int](t.keys.At[read] <= z)
	})
}

// Batch implements [search.Table].
func (t *Table[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}
