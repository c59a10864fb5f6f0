package hist

import "math"

// extent returns the range over which the count of a slot is taken to be spread evenly.
// What is under, over or in an unbounded bin has no such range, and sits on the nearest finite edge.
func (h *Histogram[T]) extent(slot int) (from, to float64) {
	last := h.index.Len() - 1
	from, to = float64(h.index.Edge(max(slot-1, 0))), float64(h.index.Edge(min(slot, last)))
	switch {
	case math.IsInf(from, -1):
		return to, to
	case math.IsInf(to, 1):
		return from, from
	}
	return from, to
}

// total leaves out the NaNs.
func (h *Histogram[T]) total() (sum float64) {
	for slot := range h.index.Len() + 1 {
		sum += h.count(slot)
	}
	return sum
}

// CDF estimates the share of the values that are <= x, in time linear in the bins.
//
// The count of a bin is spread evenly over it. Values under the bins are taken to equal the first edge,
// those over them to lie just above the last, and those in an unbounded bin to equal its finite edge.
// NaNs are left out, and weights must not be negative. The result is NaN if x is, or if nothing was counted.
func (h *Histogram[T]) CDF(x T) float64 {
	z, below, over := float64(x), 0.0, h.index.Len()
	if math.IsNaN(z) {
		return z
	}
	for slot := range over + 1 {
		switch from, to := h.extent(slot); {
		case z > to || z == to && (slot < over || math.IsInf(z, 1)):
			below += h.count(slot)
		case z > from:
			below += h.count(slot) * share(z, from, to)
		}
	}
	return below / h.total()
}

func share(z, from, to float64) float64 {
	if math.IsInf(to-from, 0) {
		z, from, to = z/2, from/2, to/2
	}
	return (z - from) / (to - from)
}

// Quantile inverts [Histogram.CDF]: it estimates the smallest value that a share p of the values do not
// exceed. The result is NaN unless p is in [0, 1] and something was counted.
func (h *Histogram[T]) Quantile(p float64) T {
	target, below := p*h.total(), 0.0
	for slot := 0; slot <= h.index.Len() && p >= 0 && p <= 1; slot++ {
		count := h.count(slot)
		if count > 0 && below+count >= target {
			from, to := h.extent(slot)
			return T(between(from, to, (target-below)/count))
		}
		below += count
	}
	return T(math.NaN())
}

// between inverts share. The conversions forbid a fused multiply-add, so that all CPUs agree.
func between(from, to, t float64) float64 {
	switch {
	case from == to || t >= 1:
		return to
	case math.IsInf(to-from, 0):
		return float64((1-t)*from) + float64(t*to)
	}
	return min(from+float64(t*(to-from)), to)
}
