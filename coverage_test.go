package fbs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fbs/fbs/internal/number"
)

// This file keeps track of the tables that TestGenerated has reached.

// withCaches makes the planner see caches of these sizes.
func withCaches(bytes [3]float64) Option { return func(c *config) { c.caches = bytes } }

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
	if _, ok := ix.core().Edges().OneAnswer(); ok {
		return
	}
	about, _ := ix.core().About()
	p := path{integers: !number.IsFloat[T]()}
	for i := longRun - 1; i < len(edges) && !p.repeats; i++ {
		p.repeats = edges[i] == edges[i+1-longRun]
	}
	p.table, p.use = Algorithm(about.Single), inGoOneByOne
	c[p]++
	p.table, p.use = Algorithm(about.Batch), inKernels
	if ISA(about.ISA) == Portable {
		p.use = inGoBatches
	}
	c[p]++
}

// missing returns the paths that Auto can take in this build and on this CPU, and that no trial took.
func (c coverage) missing() (paths []string) {
	lists := map[string][]Algorithm{inGoBatches: singleCandidates, inGoOneByOne: singleCandidates}
	if len(ISAs()) > 1 {
		lists[inKernels] = batchCandidates
	}
	for use, candidates := range lists {
		for _, table := range candidates {
			for bits := range 4 {
				if p := (path{table, use, bits&1 != 0, bits&2 != 0}); p.possible() && c[p] == 0 {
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
