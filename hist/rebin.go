package hist

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fbs/fbs/internal/index"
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
	to, err := rebin(tableOf(h), job.BuilderOf[T](), mem.Untype(edges))
	return histogramOf[T](to), err
}

func rebin(t *table, build job.Builder, edges mem.Untyped) (table, error) {
	if t == nil {
		return table{}, errors.New("hist: cannot rebin " + notBuilt)
	}
	opts, wanted := optionsFor(t.axes[0].index.Rules), job.Widen(edges)
	to, err := histogramOver(build, edges, opts)
	if err != nil {
		return table{}, err
	}
	own, err := ownEdges(t.axes[0].index, wanted)
	if err == nil && !slices.Equal(own, wanted) {
		to, err = histogramOver(build, job.Narrow(own, build.Key), opts)
	}
	if err != nil {
		return table{}, cannot("rebin", err)
	}
	targets, err := slotTargets(t.axes[0].index, to.axes[0].index)
	if err != nil {
		return table{}, cannot("rebin", err)
	}
	for slot, target := range targets { // Each slot goes to the one that holds all of its values.
		if count := to.counts[target]; count+t.counts[slot] < count {
			return table{}, cannot("rebin", errOverflow(count, t.counts[slot]))
		}
		to.addSlot(target, &t.tally, slot)
	}
	return to, nil
}

// ownEdges returns, for each of the wanted edges, the edge of ix that it stands for. Both are sorted.
func ownEdges(ix *index.Core, wanted []float64) ([]float64, error) {
	minus := func(a, b float64) float64 { // This rounds as the type of the edges does.
		if ix.Key.Size == 4 {
			return float64(float32(a) - float32(b))
		}
		return a - b
	}
	all, own := distinctEdges(ix), mem.Clone(wanted)
	for k, x := range wanted {
		i, found := slices.BinarySearch(all, x)
		switch {
		case found:
			continue
		case len(all) == 0:
			return nil, fmt.Errorf("edges[%d] = %v is not an edge of the histogram, which has none", k, ix.Key.Convert(x))
		case i == len(all) || i > 0 && minus(x, all[i-1]) < minus(all[i], x):
			i--
		}
		if own[k] = all[i]; !(math.Abs(minus(x, all[i])) <= roundingError(ix, all, i)) {
			return nil, fmt.Errorf("edges[%d] = %v is not an edge of the histogram, whose nearest is %v", k, ix.Key.Convert(x), ix.Key.Convert(all[i]))
		}
	}
	return own, nil
}

// distinctEdges returns the edges of ix without repeats.
func distinctEdges(ix *index.Core) []float64 {
	edges := make([]float64, 0, ix.Len)
	for i := range ix.Len {
		if x := ix.WideEdge(i); i == 0 || x != edges[len(edges)-1] {
			edges = append(edges, x)
		}
	}
	return edges
}

// roundingError returns how far rounding may have moved edge i while it was computed. The edges are the distinct ones of ix.
func roundingError(ix *index.Core, edges []float64, i int) float64 {
	const roundings = 32 // enough for a power, or for a running sum of a few hundred steps
	epsilon := ix.WideNext(1) - 1
	// An infinite edge, or the largest float in its place, says nothing about the scale of the others.
	bounded := func(x float64) bool { return math.Abs(x) < -ix.WideNext(math.Inf(-1)) }
	if !bounded(edges[i]) {
		return 0
	}
	gap, origin := math.Inf(1), edges[slices.IndexFunc(edges, bounded)]
	for _, j := range [...]int{i - 1, i + 1} {
		if 0 <= j && j < len(edges) {
			gap = min(gap, math.Abs(edges[j]-edges[i]))
		}
	}
	own := roundings * epsilon * math.Abs(edges[i])
	// An edge near zero that was counted up from a negative origin has the error of that larger number. Were that
	// more than a sliver of the gap, the edges would be geometric, and were not computed in that way.
	inherited := min(roundings*epsilon*-origin, math.Sqrt(epsilon)*gap)
	return min(max(own, inherited), gap/4) // Within a quarter of a gap, it is never in doubt which edge is meant.
}

// slotTargets returns the slot of to for each slot of from. The edges of to are among those of from.
func slotTargets(from, to *index.Core) ([]int, error) {
	n := from.Len
	targets, reached := make([]int, n+2), make([]bool, n+2)
	probes := around[float64]
	if from.Key.Size == 4 {
		probes = around[float32]
	}
	for i := range n { // A slot starts and ends at an edge, or next to one.
		edge := from.WideEdge(i)
		for _, z := range probes(from.Edge(i)) {
			slot, target := from.Search(z)+1, to.Search(z)+1
			switch {
			case !reached[slot] || targets[slot] == target:
				targets[slot], reached[slot] = target, true
			case from.Rules.Clamp:
				return nil, fmt.Errorf("the clamp counted the values beyond %v in the bin next to it, and these edges would separate them", from.Key.Convert(edge))
			default:
				return nil, fmt.Errorf("with closed ends, %v would be a closed end, and the values on it were not counted apart from those beyond it", from.Key.Convert(edge))
			}
		}
	}
	// No value reaches the other slots, but JSON can give them counts.
	targets[n+1] = to.Len + 1
	for slot := 1; slot <= n; slot++ {
		if !reached[slot] {
			targets[slot] = max(targets[slot-1], min(1, to.Len))
		}
	}
	if !reached[n] {
		targets[n] = to.Len
	}
	return targets, nil
}

// around returns a float between its two neighbours, all as their bits. As a float64, the neighbour of a float32 zero
// would be lost in a thread without subnormals.
func around[T float32 | float64](bits uint64) [3]uint64 {
	x := number.FromBits[T](bits)
	return [...]uint64{number.Bits(number.Prev(x)), bits, number.Bits(number.Next(x))}
}
