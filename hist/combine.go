package hist

import (
	"errors"
	"fmt"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// This file combines histograms, and the bins of one.

// Merge adds the counts of other to h. It fails, with h unchanged, unless both have the same edges
// and put every value in the same bin, or if a count would pass 2^64.
func (h *Histogram[T]) Merge(other *Histogram[T]) error {
	err := h.matches(other)
	if err == nil {
		err = h.merge(&other.tally)
	}
	return cannot("merge", err)
}

// Sub undoes [Histogram.Merge], which gives the change between two snapshots. It fails, with h unchanged, where
// Merge's bins would not match, or if a count of Add or AddBatch would go below zero. Weights may, and may round.
func (h *Histogram[T]) Sub(other *Histogram[T]) error {
	if err := h.matches(other); err != nil {
		return cannot("subtract", err)
	}
	for slot, count := range h.counts {
		if count < other.counts[slot] {
			return fmt.Errorf("hist: cannot subtract a count of %d from %d", other.counts[slot], count)
		}
	}
	for slot := range h.counts {
		h.counts[slot] -= other.counts[slot]
		h.weights[slot] -= other.weights[slot]
	}
	return nil
}

func cannot(verb string, err error) error {
	if err != nil {
		return fmt.Errorf("hist: cannot %s: %w", verb, err)
	}
	return nil
}

func (h *Histogram[T]) matches(other *Histogram[T]) error {
	if !h.built() || !other.built() {
		return errors.New("one is " + notBuilt)
	}
	return sameBins(h.index, other.index)
}

func sameBins[T fbs.Float](a, b *fbs.Index[T]) error {
	if a == b {
		return nil
	}
	if a.Len() != b.Len() {
		return fmt.Errorf("one has %d edges and the other %d", a.Len(), b.Len())
	}
	probes := append(make([]T, 0, a.Len()+2), -floats.Inf[T](), floats.Inf[T]())
	for i := range a.Len() {
		if a.Edge(i) != b.Edge(i) {
			return fmt.Errorf("edges[%d] is %v in one and %v in the other", i, a.Edge(i), b.Edge(i))
		}
		probes = append(probes, a.Edge(i))
	}
	for _, z := range probes { // options show only at the edges and beyond them
		if a.Search(z) != b.Search(z) {
			return fmt.Errorf("their options differ: %v is in bin %d of one and %d of the other", z, a.Search(z), b.Search(z))
		}
	}
	return nil
}

// Rebin returns what h would be had it been filled with these edges, each of which must be one of h's. Histograms with
// different bounds can so be merged on those that they share. The rules stay, and h is unchanged.
//
// It fails if a bin of h would have to be split. With [fbs.WithClosedEnds] and no clamp, that is so unless the closed end
// stays: the values on a new end are mixed with those beyond it. It also fails if a count would pass 2^64.
func (h *Histogram[T]) Rebin(edges []T) (*Histogram[T], error) {
	if !h.built() {
		return nil, errors.New("hist: cannot rebin " + notBuilt)
	}
	to, err := New(edges, optionsFor(job.Rules(h.index))...)
	if err != nil {
		return nil, err
	}
	targets, err := slotTargets(h.index, to.index)
	if err != nil {
		return nil, cannot("rebin", err)
	}
	for slot, target := range targets {
		if count := to.counts[target]; count+h.counts[slot] < count {
			return nil, cannot("rebin", errOverflow(count, h.counts[slot]))
		}
		to.gather(target, &h.tally, slot)
	}
	return to, nil
}

// slotTargets returns, for each slot of from, the slot of to that holds all of its values.
func slotTargets[T fbs.Float](from, to *fbs.Index[T]) ([]int, error) {
	for i := range to.Len() {
		if _, found := from.Find(to.Edge(i)); !found {
			return nil, fmt.Errorf("edges[%d] = %v is not an edge of the histogram", i, to.Edge(i))
		}
	}
	n := from.Len()
	targets, reached := make([]int, n+2), make([]bool, n+2)
	for _, edge := range edgesOf(from) { // a slot starts and ends at an edge, or next to one
		for _, z := range [...]T{number.Prev(edge), edge, number.Next(edge)} {
			slot, target := from.Search(z)+1, to.Search(z)+1
			if reached[slot] && targets[slot] != target {
				return nil, fmt.Errorf("with closed ends, %v would be a closed end, and the values on it were not counted apart from those beyond it", edge)
			}
			targets[slot], reached[slot] = target, true
		}
	}
	// No value reaches the others, but JSON can give them counts.
	targets[n+1] = to.Len() + 1
	for slot := 1; slot <= n; slot++ {
		if !reached[slot] {
			targets[slot] = max(targets[slot-1], 1)
		}
	}
	if !reached[n] {
		targets[n] = to.Len()
	}
	return targets, nil
}

// optionsFor returns the options that make these rules.
func optionsFor(r search.Rules) (opts []fbs.Option) {
	if r.RightClosed {
		opts = append(opts, fbs.WithRightClosed())
	}
	if r.ClosedEnds {
		opts = append(opts, fbs.WithClosedEnds())
	}
	if r.Clamp {
		opts = append(opts, fbs.WithClamp())
	}
	return opts
}
