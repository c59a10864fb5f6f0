package hist

import (
	"errors"
	"fmt"
	"math"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/search"
)

// This file adds and subtracts histograms.

// Merge adds the counts of other to h. It fails, with h unchanged, unless both have the same edges
// and put every value in the same bin, or if a count would pass 2^64-1.
func (h *Histogram[T]) Merge(other *Histogram[T]) error { return merge(tableOf(h), tableOf(other)) }

func merge(t, other *table) error {
	if err := match(t, other); err != nil {
		return cannot("merge", err)
	}
	return cannot("merge", t.merge(&other.tally))
}

// Sub undoes [Histogram.Merge], which gives the change between two snapshots. It fails, with h unchanged, where
// Merge's bins would not match, or if a count of Add or AddBatch would go below zero. Weights may, and may round.
func (h *Histogram[T]) Sub(other *Histogram[T]) error { return subtract(tableOf(h), tableOf(other)) }

func subtract(t, other *table) error {
	if err := match(t, other); err != nil {
		return cannot("subtract", err)
	}
	for slot, count := range t.counts {
		if count < other.counts[slot] {
			return fmt.Errorf("hist: cannot subtract a count of %d from %d", other.counts[slot], count)
		}
	}
	for slot := range t.counts {
		t.counts[slot] -= other.counts[slot]
		t.weights[slot] -= other.weights[slot]
	}
	return nil
}

func cannot(verb string, err error) error {
	if err != nil {
		return fmt.Errorf("hist: cannot %s: %w", verb, err)
	}
	return nil
}

func match(a, b *table) error {
	if a == nil || b == nil {
		return errors.New("one is " + notBuilt)
	}
	return sameBins(a.axes[0].index, b.axes[0].index)
}

func mergeGrids(t, other *table) error {
	switch {
	case t == nil || other == nil:
		return errors.New("hist: cannot merge " + gridNotBuilt)
	case len(t.axes) != len(other.axes):
		return fmt.Errorf("hist: cannot merge: one has %d axes and the other %d", len(t.axes), len(other.axes))
	}
	for i, a := range t.axes {
		if err := sameBins(a.index, other.axes[i].index); err != nil {
			return fmt.Errorf("hist: cannot merge: axis %d: %w", i, err)
		}
	}
	return cannot("merge", t.merge(&other.tally))
}

// sameBins returns an error unless a and b have the same edges, and put every value in the same bin.
func sameBins(a, b *index.Core) error {
	if a == b {
		return nil
	}
	if a.Len != b.Len {
		return fmt.Errorf("one has %d edges and the other %d", a.Len, b.Len)
	}
	probes := append(make([]float64, 0, a.Len+2), math.Inf(-1), math.Inf(1))
	for i := range a.Len {
		if a.WideEdge(i) != b.WideEdge(i) {
			return fmt.Errorf("edges[%d] is %v in one and %v in the other", i, a.Key.Convert(a.WideEdge(i)), b.Key.Convert(b.WideEdge(i)))
		}
		probes = append(probes, a.WideEdge(i))
	}
	for _, z := range probes { // Options only show at the edges and beyond them.
		if a.WideSearch(z) != b.WideSearch(z) {
			return fmt.Errorf("their options differ: %v is in bin %d of one and %d of the other", a.Key.Convert(z), a.WideSearch(z), b.WideSearch(z))
		}
	}
	return nil
}

// optionsFor returns the options that make these rules.
func optionsFor(r search.Rules) []fbs.Option {
	when := func(holds bool, option fbs.Option) fbs.Option {
		if holds {
			return option
		}
		return nil // which fbs.New ignores
	}
	return []fbs.Option{when(r.RightClosed, fbs.WithRightClosed()), when(r.ClosedEnds, fbs.WithClosedEnds()), when(r.Clamp, fbs.WithClamp()), when(r.AllowEmpty, fbs.AllowEmpty())}
}
