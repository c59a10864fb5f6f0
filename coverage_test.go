package fbs

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/number"
)

// This file keeps track of the tables and the routes that TestGenerated has reached.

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

// densities are the numbers of keys for each query up to which the ordered searches each take another way.
var densities = []float64{1.0 / 32, 1.0 / 8, 0.5, 2, 32, math.Inf(1)}

// orderedUse names a use of the ordered search. With an index, the density decides whether it is used at all.
func orderedUse(route index.Route, indexed bool, density float64) string {
	use := map[index.Route]string{index.ToOrderedInGo: "ordered queries in Go", index.ToOrderedKernel: "ordered queries in a kernel"}[route]
	if indexed {
		return use + " with an index"
	}
	return fmt.Sprintf("%s, up to %.3g keys each", use, density)
}

// recordOrdered notes a batch that took that route, if it is an ordered one.
func recordOrdered[T number.Any](c coverage, route index.Route, indexed bool, q queries[T]) {
	if route == index.ToOrderedInGo || route == index.ToOrderedKernel {
		middle := q.answers[len(q.answers)/2:][:32]
		at, _ := slices.BinarySearch(densities, float64(middle[31]-middle[0])/32)
		c[path{use: orderedUse(route, indexed, densities[at]), integers: !number.IsFloat[T]()}]++
	}
}

// missingOrdered returns the uses of the ordered search by that route that no trial took.
func (c coverage) missingOrdered(route index.Route) (paths []string) {
	for _, density := range densities {
		for bits := range 4 {
			if p := (path{use: orderedUse(route, bits&1 != 0, density), integers: bits&2 != 0}); c[p] == 0 {
				paths = append(paths, p.String())
			}
		}
	}
	return paths
}

// missing returns the paths that a batch can take in this build and on this CPU, and that no trial took.
func (c coverage) missing() (paths []string) {
	lists := map[string][]candidate{inGoBatches: singleCandidates, inGoOneByOne: singleCandidates}
	paths = c.missingOrdered(index.ToOrderedInGo)
	if len(ISAs()) > 1 {
		lists[inKernels] = kernelCandidates
		paths = append(paths, c.missingOrdered(index.ToOrderedKernel)...)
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
