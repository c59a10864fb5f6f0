package hist

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Rebin returns what h would be had it been filled with these edges, each of which must be one of h's. Histograms with
// different bounds can so be merged on those that they share. The rules stay, and h is unchanged.
//
// An edge that differs from one of h's only by rounding, as 0.6 does from 12 times 0.05, is that edge, and the result
// keeps h's own value. There may be fewer than two edges only if h was made with [fbs.AllowEmpty], or has so few itself.
//
// It fails if a bin of h would have to be split. With [fbs.WithClosedEnds] and no clamp, the new edges must therefore keep
// the closed end, since the values on any other edge were not counted apart. It also fails if a count would pass 2^64-1.
func (h *Histogram[T]) Rebin(edges []T) (*Histogram[T], error) {
	if !h.built() {
		return nil, errors.New("hist: cannot rebin " + notBuilt)
	}
	opts := optionsFor(job.Rules(h.index))
	to, err := New(edges, opts...)
	if err != nil {
		return nil, err
	}
	own, err := ownEdges(h.Edges(), edges)
	if err == nil && !slices.Equal(own, edges) {
		to, err = New(own, opts...)
	}
	if err == nil {
		err = h.pourInto(to)
	}
	if err != nil {
		return nil, cannot("rebin", err)
	}
	return to, nil
}

// ownEdges returns, for each of the wanted edges, the one among all that it stands for. Both are sorted.
func ownEdges[T fbs.Float](all, wanted []T) ([]T, error) {
	all = distinct(all)
	own := mem.Clone(wanted)
	for k, x := range wanted {
		i, found := slices.BinarySearch(all, x)
		switch {
		case found:
			continue
		case len(all) == 0:
			return nil, fmt.Errorf("edges[%d] = %v is not an edge of the histogram, which has none", k, x)
		case i == len(all) || i > 0 && x-all[i-1] < all[i]-x:
			i--
		}
		if own[k] = all[i]; !(math.Abs(float64(x-all[i])) <= roundingError(all, i)) {
			return nil, fmt.Errorf("edges[%d] = %v is not an edge of the histogram, whose nearest is %v", k, x, all[i])
		}
	}
	return own, nil
}

// distinct is slices.Compact, but it does not clear the rest of the slice, which could not be preempted.
func distinct[T fbs.Float](sorted []T) []T {
	n := 0
	for _, x := range sorted {
		if n == 0 || x != sorted[n-1] {
			sorted[n] = x
			n++
		}
	}
	return sorted[:n]
}

// roundingError returns how far rounding may have moved edge i while it was computed. The edges are distinct.
func roundingError[T fbs.Float](edges []T, i int) float64 {
	const roundings = 32 // enough for a power, or for a running sum of a few hundred steps
	epsilon := float64(number.Next(T(1)) - 1)
	// An infinite edge, or the largest float in its place, says nothing about the scale of the others.
	bounded := func(x T) bool { return math.Abs(float64(x)) < float64(number.Prev(floats.Inf[T]())) }
	if !bounded(edges[i]) {
		return 0
	}
	gap, origin := math.Inf(1), float64(edges[slices.IndexFunc(edges, bounded)])
	for _, j := range [...]int{i - 1, i + 1} {
		if 0 <= j && j < len(edges) {
			gap = min(gap, math.Abs(float64(edges[j])-float64(edges[i])))
		}
	}
	own := roundings * epsilon * math.Abs(float64(edges[i]))
	// An edge near zero that was counted up from a negative origin has the error of that larger number. Were that
	// more than a sliver of the gap, the edges would be geometric, and were not computed in that way.
	inherited := min(roundings*epsilon*-origin, math.Sqrt(epsilon)*gap)
	return min(max(own, inherited), gap/4) // Within a quarter of a gap, it is never in doubt which edge is meant.
}

// pourInto adds each slot of h to the slot of to that holds all of its values.
func (h *Histogram[T]) pourInto(to *Histogram[T]) error {
	targets, err := slotTargets(h.index, to.index)
	if err != nil {
		return err
	}
	for slot, target := range targets {
		if count := to.counts[target]; count+h.counts[slot] < count {
			return errOverflow(count, h.counts[slot])
		}
		to.addSlot(target, &h.tally, slot)
	}
	return nil
}

// slotTargets returns the slot of to for each slot of from. The edges of to are among those of from.
func slotTargets[T fbs.Float](from, to *fbs.Index[T]) ([]int, error) {
	n := from.Len()
	targets, reached := make([]int, n+2), make([]bool, n+2)
	for _, edge := range edgesOf(from) { // A slot starts and ends at an edge, or next to one.
		for _, z := range [...]T{number.Prev(edge), edge, number.Next(edge)} {
			slot, target := from.Search(z)+1, to.Search(z)+1
			switch {
			case !reached[slot] || targets[slot] == target:
				targets[slot], reached[slot] = target, true
			case job.Rules(from).Clamp:
				return nil, fmt.Errorf("the clamp counted the values beyond %v in the bin next to it, and these edges would separate them", edge)
			default:
				return nil, fmt.Errorf("with closed ends, %v would be a closed end, and the values on it were not counted apart from those beyond it", edge)
			}
		}
	}
	// No value reaches the other slots, but JSON can give them counts.
	targets[n+1] = to.Len() + 1
	for slot := 1; slot <= n; slot++ {
		if !reached[slot] {
			targets[slot] = max(targets[slot-1], min(1, to.Len()))
		}
	}
	if !reached[n] {
		targets[n] = to.Len()
	}
	return targets, nil
}
