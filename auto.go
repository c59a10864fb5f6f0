package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/window"
)

// This file decides the two things that an index must know: what runs long batches, and what runs in Go.
// Each goes to the candidate with the lowest price, which package cost puts on the work that its plan describes.

// candidates is all that Auto considers. The earlier wins a tie. Offset needs no table, so one always fits.
var candidates = [...]candidate{
	{Uniform, anywhere, noLoad},
	{quickTable, inGo, noLoad},
	{Register, inKernel, noLoad}, // Go has no permutes
	{DirectCacheFMA, withFMA, oneLoad},
	{DirectCache, withoutFMA | inGo, oneLoad}, // Go has to test for FMA at each use
	{Binade, anywhere, oneLoad},
	{DirectWindow, anywhere, slowToPlan},
	{BinadeWindow, anywhere, slowToPlan},
	{Eytzinger, anywhere, twoLoads},
	{Tree, inKernel, twoLoads}, // Go has no wide compares
	{Offset, anywhere, twoLoads},
}

type candidate struct {
	algorithm Algorithm
	site      site
	floor     floor
}

// A site is where a search runs.
type site uint8

const (
	inGo site = 1 << iota
	withFMA
	withoutFMA
	inKernel = withFMA | withoutFMA
	anywhere = inGo | inKernel
)

// A floor is the least that a candidate's search takes. Planning reads all the keys, so it is skipped for a
// candidate whose floor is no better than the best so far.
type floor uint8

const (
	noLoad     floor = iota
	oneLoad          // a cell
	twoLoads         // a cell and a window, or as much
	slowToPlan       // the same, and it must promise more than a near-tie
)

// A choice is an algorithm and its plan. The zero choice is none.
type choice[T Float] struct {
	algorithm Algorithm
	search.Plan[T]
}

// decide returns what runs long batches on p.isa, and what runs in Go, for an algorithm by name or for Auto.
func (p *planner[T]) decide(a Algorithm, oneAnswer bool) (long, single choice[T], err error) {
	switch {
	case a != Auto:
		long, err = p.named(a)
	case p.isa == Portable:
		long = p.cheapest(inGo, choice[T]{})
	case runs[T](DirectCacheFMA, p.isa):
		long = p.cheapest(withFMA, choice[T]{})
	default:
		long = p.cheapest(withoutFMA, choice[T]{})
	}
	switch {
	case oneAnswer: // but a table has at least one key, so both its answers must stand for 0
		long.Ranks = []int32{0, 0}
	case floats.Flushing() && p.Keys.NearZero(): // Go cannot switch subnormals on, as a kernel does
		return long, choice[T]{Offset, binary.Plan(&p.Request, binary.ByBits)}, err
	case a == Auto && p.isa != Portable: // a second table may do better in Go
		return long, p.cheapest(inGo, long), nil
	}
	return long, long, err
}

// cheapest returns the best candidate for a site. If there is a choice for long batches already, that is the one
// to beat, and any other must fit beside it.
func (p *planner[T]) cheapest(where site, long choice[T]) choice[T] {
	price := func(plan search.Plan[T]) float64 {
		switch {
		case plan.Table == nil:
			return math.Inf(1)
		case where == inGo:
			return plan.Work.GoPrice(plan.Bytes, plan.Inlined)
		}
		return plan.Work.Price(plan.Bytes)
	}
	best, lowest, floors := long, price(long.Plan), p.floors(where)
	for i, c := range candidates {
		switch {
		case c.site&where == 0 || floors[c.floor] >= lowest:
		case best.algorithm == Uniform && where == inGo && !p.Machine.Lean:
			// A large Uniform's merit is to hold no table.
		case long.Table != nil && long.algorithm != Register && long.algorithm != Tree && c.algorithm != quickTable:
			// Only those two suit Go so badly that a second table pays without being inlined.
		default:
			if plan := p.planOnce(i); plan.Bytes <= p.Budget-long.Bytes && price(plan) < lowest {
				best, lowest = choice[T]{c.algorithm, plan}, price(plan)
			}
		}
	}
	return best
}

// floors returns the price of each floor at a site.
func (p *planner[T]) floors(where site) [4]float64 {
	cell, windowed := binade.LeastWork(p.Machine), window.LeastWork(p.Machine, p.Inner)
	one, two := cell.Batch(), windowed.Batch()
	if where == inGo {
		one, two = cell.GoPrice(0, false), windowed.GoPrice(0, false)
	}
	return [...]float64{noLoad: 0, oneLoad: one, twoLoads: two, slowToPlan: two + cost.WorthAPass}
}
