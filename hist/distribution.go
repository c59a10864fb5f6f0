package hist

import (
	"iter"
	"math"
	"sort"

	"github.com/fbs/fbs/internal/number"
)

// CDF estimates the share of the values that are <= x, in time linear in the bins.
// At an edge it is exactly the share counted up to that edge.
//
// The count of a bin is spread evenly over it. Values under the bins, or in a bin that starts at -Inf, are
// taken to equal the first finite edge. Those over them, or in a bin that ends at +Inf, are taken to lie just
// above the last. NaNs are left out. The result is NaN if x is, if nothing was counted, if there are no edges,
// or while any count is negative or not finite.
func (h *Histogram[T]) CDF(x T) float64 { return built(h).cdf(float64(x)) }

func (t *table) cdf(z float64) float64 {
	share := math.NaN()
	if math.IsNaN(z) {
		return share
	}
	for s := range t.steps() {
		switch {
		case z > s.to || z == s.to && !s.justAbove:
			share = s.after
		case z > s.from:
			return between(s.before, s.after, fraction(z, s.from, s.to))
		default:
			return s.before
		}
	}
	return share
}

// Quantile inverts [Histogram.CDF]: it estimates the smallest value that a share p of the values do not
// exceed. Quantile(CDF(x)) is x at each finite edge that ends a non-empty bin, if float64 can tell the shares
// on its two sides apart. Quantile(1) is the top of the last non-empty bin, or the last finite edge if that is lower.
// The result is NaN unless p is in [0, 1], and wherever CDF is NaN.
func (h *Histogram[T]) Quantile(p float64) T { return T(built(h).quantile(p)) }

func (t *table) quantile(p float64) float64 {
	x := math.NaN()
	if !(p >= 0 && p <= 1) {
		return x
	}
	for s := range t.steps() {
		switch {
		case p == 0:
			return s.from
		case p <= s.after && p < 1: // A light last bin's share can round to nothing, so p = 1 goes on to the end.
			return between(s.from, s.to, (p-s.before)/(s.after-s.before))
		}
		x = s.to
	}
	return x
}

// A step is the rise of the CDF over one non-empty slot.
type step struct {
	from, to      float64 // the range over which its count is spread
	justAbove     bool    // the range is the single point from, but its values are taken to exceed that
	before, after float64 // the shares at the two ends
}

// steps yields the steps in order, or nothing if the counts are no distribution.
// CDF and Quantile see the very same shares, which is why they invert each other.
func (t *table) steps() iter.Seq[step] {
	return func(yield func(step) bool) {
		if t.axes[0].index.Len == 0 { // Nothing is known of where the values lie.
			return
		}
		slots, largest := t.axes[0].index.Len+1, 0.0
		for slot := range slots {
			count := t.count(slot)
			if !(count >= 0 && count <= math.MaxFloat64) {
				return
			}
			largest = max(largest, count)
		}
		// Scaling by a power of two keeps the total from overflowing, and its rounding errors from underflowing.
		// These exponents leave more than 100 bits of room either way, for 2^30 counts and two mantissas.
		unit := 1.0
		if largest > 0x1p900 {
			unit = 0x1p-100
		} else if largest < 0x1p-100 {
			unit = 0x1p900
		}
		var total, below preciseSum
		for slot := range slots {
			total.add(float64(t.count(slot) * unit))
		}
		var s step
		for slot := range slots {
			if count := t.count(slot); count > 0 {
				below.add(float64(count * unit))
				s.before, s.after = s.after, min(max(below.over(total), s.after), 1)
				if s.from, s.to, s.justAbove = t.extent(slot); !yield(s) {
					return
				}
			}
		}
	}
}

// extent returns the range of a slot. An unbounded range shrinks to the nearest finite edge, if there is any.
func (t *table) extent(slot int) (from, to float64, justAbove bool) {
	ix, last := t.axes[0].index, t.axes[0].index.Len-1
	from, to = ix.WideEdge(max(slot-1, 0)), ix.WideEdge(min(slot, last))
	switch {
	case math.IsInf(from, -1) && slot <= last:
		to = ix.WideEdge(sort.Search(last, func(i int) bool { return ix.WideEdge(i) > from }))
		return to, to, false
	case math.IsInf(to, 1) || slot > last:
		if i := sort.Search(last+1, func(i int) bool { return math.IsInf(ix.WideEdge(i), 1) }); i > 0 && number.IsFinite(ix.WideEdge(i-1)) {
			from = ix.WideEdge(i - 1)
		}
		return from, from, !math.IsInf(from, 1)
	}
	return from, to, false
}

// A preciseSum carries its rounding error along, so that a heavy bin does not swallow the light ones.
type preciseSum struct{ sum, lost float64 }

func (s *preciseSum) add(x float64) {
	sum := s.sum + x
	s.sum, s.lost = sum, s.lost+(min(s.sum, x)-(sum-max(s.sum, x))) // This is exact, since neither term is negative.
}

// over returns s / total.
func (s preciseSum) over(total preciseSum) float64 {
	q := s.sum / total.sum
	if s.lost == 0 && total.lost == 0 {
		return q
	}
	remainder := math.FMA(-q, total.sum, s.sum) + math.FMA(-q, total.lost, s.lost)
	return q + remainder/total.sum
}

// In what follows, conversions forbid a fused multiply-add, so that all architectures agree.

// fraction returns how far z is along the way between two finite values.
func fraction(z, from, to float64) float64 {
	if math.IsInf(to-from, 0) {
		z, from, to = float64(z/2), float64(from/2), float64(to/2)
	}
	return (z - from) / (to - from)
}

// between inverts fraction.
func between(from, to, t float64) float64 {
	switch {
	case from == to || t >= 1:
		return to
	case math.IsInf(to-from, 0):
		return float64((1-t)*from) + float64(t*to)
	}
	return min(from+float64(t*(to-from)), to)
}
