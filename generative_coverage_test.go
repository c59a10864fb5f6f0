package fbs

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// This file records the paths that the trials of TestGenerated take, and lists those that none has taken.

// A path is one way in which Auto can answer queries.
type path struct {
	table    Algorithm
	use      string
	integers bool
	repeats  bool // some edge occurs longRun times
}

// The uses of a table.
const (
	inKernels    = "batches in a kernel"
	inGoBatches  = "batches in Go"
	inGoOneByOne = "single searches"
)

// longRun is more equal keys than any cell, window or node holds.
const longRun = 17

func (p path) String() string {
	return fmt.Sprintf("%v for %s, integers: %v, repeats: %v", p.table, p.use, p.integers, p.repeats)
}

// A coverage counts the trials that took each path.
type coverage map[path]int

// record notes the paths of an index that Auto built.
func record[T number.Any](c coverage, ix anyIndex[T], edges []T) {
	if strings.Contains(ix.Info().Reason, "every query has the answer") {
		return
	}
	about := ix.core()
	p := path{integers: !number.IsFloat[T]()}
	for i := longRun - 1; i < len(edges) && !p.repeats; i++ {
		p.repeats = edges[i] == edges[i+1-longRun]
	}
	p.table, p.use = Algorithm(about.ForSingles), inGoOneByOne
	c[p]++
	p.table, p.use = Algorithm(about.ForBatches), inKernels
	if ISA(about.ISA) == Portable {
		p.use = inGoBatches
	}
	c[p]++
}

// densities are the numbers of keys for each query up to which a sweep takes another way: it fills, it compares a few posts
// or many, it finishes strides in a window, and it first bisects them.
var densities = []float64{1.0 / 128, 1.0 / 8, 1.0 / 2, 4, math.Inf(1)}

// sweepUse names a use of the sweep. With an index, the density decides whether it is used at all.
func sweepUse(isa ISA, indexed bool, density float64) string {
	if indexed {
		return fmt.Sprintf("a sweep on %v with an index", isa)
	}
	return fmt.Sprintf("a sweep on %v, up to %.3g keys a query", isa, density)
}

// recordSweep notes a batch of which most was swept.
func recordSweep[T number.Any](c coverage, tally kernel.Tally, isa ISA, indexed bool, q queries[T]) {
	if tally.Swept > int64(len(q.zs))/2 {
		at, _ := slices.BinarySearch(densities, float64(slices.Max(q.answers)-slices.Min(q.answers))/float64(len(q.zs)))
		c[path{use: sweepUse(isa, indexed, densities[at]), integers: !number.IsFloat[T]()}]++
	}
}

// The ways in which the search of regular series ends.
var seriesUses = [...]string{"a regular series, given up", "a regular series, to its end"}

// recordSeries notes a series of which that search answered so many queries.
func recordSeries[T number.Any](c coverage, answered int, q queries[T]) {
	if answered > 0 {
		c[path{use: seriesUses[answered/len(q.zs)], integers: !number.IsFloat[T]()}]++
	}
}

// missingOrdered returns the uses of the ordered search that no trial took.
func (c coverage) missingOrdered() (paths []string) {
	uses := seriesUses[:]
	for _, isa := range ISAs() {
		uses = append(uses, sweepUse(isa, true, 0))
		for _, density := range densities {
			uses = append(uses, sweepUse(isa, false, density))
		}
	}
	for _, use := range uses {
		for _, integers := range []bool{false, true} {
			if p := (path{use: use, integers: integers}); c[p] == 0 {
				paths = append(paths, p.String())
			}
		}
	}
	return paths
}

// missing returns the paths that a batch can take in this build and on this CPU, and that no trial took.
func (c coverage) missing() (paths []string) {
	lists := map[string][]candidate{inGoBatches: singleCandidates, inGoOneByOne: singleCandidates}
	paths = c.missingOrdered()
	if len(ISAs()) > 1 {
		lists[inKernels] = kernelCandidates
	}
	for use, candidates := range lists {
		for _, row := range candidates {
			for bits := range 4 {
				if p := (path{row.algorithm, use, bits&1 != 0, bits&2 != 0}); p.possible() && c[p] == 0 {
					paths = append(paths, p.String())
				}
			}
		}
	}
	return paths
}

// possible reports whether p's table takes such keys at all.
func (p path) possible() bool {
	switch p.table {
	case Uniform, DirectCache: // which need a cell for each edge
		return !p.integers && !p.repeats
	case Binade, BinadeWindow:
		return !p.integers
	case Quick: // which leaves integers to Radix if a cell would have more than two
		return !p.integers || !p.repeats
	case Radix:
		return p.integers
	}
	return true
}

func (c coverage) String() string {
	var lines []string
	for p := range maps.Keys(c) {
		lines = append(lines, fmt.Sprintf("%v: %d trials", p, c[p]))
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}
