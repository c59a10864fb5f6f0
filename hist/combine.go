package hist

import (
	"errors"
	"fmt"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/search"
)

// This file adds and subtracts histograms.

// Merge adds the counts of other to h. It fails, with h unchanged, unless both have the same edges
// and put every value in the same bin, or if a count would pass 2^64-1.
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

// sameBins returns an error unless a and b have the same edges, and put every value in the same bin.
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
	for _, z := range probes { // Options only show at the edges and beyond them.
		if a.Search(z) != b.Search(z) {
			return fmt.Errorf("their options differ: %v is in bin %d of one and %d of the other", z, a.Search(z), b.Search(z))
		}
	}
	return nil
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
	if r.AllowEmpty {
		opts = append(opts, fbs.AllowEmpty())
	}
	return opts
}
