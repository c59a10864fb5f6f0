package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/fingerprint"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/window"
)

// This file decides the two things that an index must know: what runs long batches, and what runs in Go.
// Each goes to the candidate with the lowest price, which package cost puts on the work that its plan describes.
// With kernels, that mostly comes to this:
//
//	edges                                long batches            in Go
//	a few dozen                          Register                quickTable
//	floats in equal bins                 Uniform                 quickTable if lean, or else the same
//	floats, fairly even or log-spaced    DirectCache or Binade   quickTable up to 65,535, or else the same
//	floats, random or clustered          Binade or a window      the same
//	such floats beyond the caches        Fingerprint             the same
//	integers, as hashes are spread       Fingerprint             radixTable
//	other integers                       Fingerprint or Tree     Fingerprint or radixTable
//	any that cluster at every scale      Tree                    the cheapest that fits beside it

// candidates is all that Auto considers. Integers have only those of forAny.
// The earlier wins a tie. Offset needs no table, so one always fits.
var candidates = [...]candidate{
	{Uniform, anywhere, noLoad},
	{quickTable, inGo, noLoad},
	{radixTable, inGo, inlinedLoads},
	{Register, inKernel, noLoad}, // Go has no permutes
	{DirectCacheFMA, withFMA, oneLoad},
	{DirectCache, withoutFMA | inGo, oneLoad}, // Go has to test for FMA at each use
	{Binade, anywhere, oneLoad},
	{Fingerprint, anywhere, oneCell},
	{DirectWindow, anywhere, slowToPlan},
	{BinadeWindow, anywhere, slowToPlan},
	{Tree, anywhere, twoLoads},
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
	noLoad       floor = iota
	inlinedLoads       // a start and its keys, with no call
	oneLoad            // a cell
	oneCell            // of fingerprints
	twoLoads           // a cell and a window, or as much
	slowToPlan         // the same, and it must promise more than a near-tie
	floorCount
)

// A choice is an algorithm and its plan. The zero choice is none.
type choice[T number.Any] struct {
	algorithm Algorithm
	search.Plan[T]
}

// decide returns what runs long batches on p.isa, and what runs in Go, for an algorithm by name or for Auto.
func (p *planner[T]) decide(a Algorithm) (long, single choice[T], err error) {
	if a == Auto {
		p.Budget = min(p.Budget, p.allowance())
	}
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
	single = long
	switch {
	case floats.Flushing() && p.Keys.NearZero(): // Go cannot switch subnormals on, as a kernel does
		if single.Plan = binary.Plan(&p.Request, binary.ByBits); p.isa == Portable {
			long = single
		}
	case a == Auto:
		p.Budget -= long.Bytes
		single = p.cheapest(inGo, long)
	}
	return long, single, err
}

const (
	// leanEdges is the most edges for which an index is kept lean. It covers the buckets of metrics.
	leanEdges = 128
	// The most that the tables of a lean index take. Buckets need a tenth of it, and random weights all.
	leanBytesAnEdge, leanBytes = 160, 2 << 10

	// Beyond the caches, a larger table only misses more. Fingerprint needs half of these bytes an edge.
	largeBytesAnEdge, largeBytes = 12, 16 << 20

	// Integers come by the million, in programs that count their bytes. Few get twice as many, for segments.
	integerBytesAnEdge, fewIntegers = 8, 4096
)

// allowance returns the most bytes that Auto spends on tables, however high the memory limit.
func (p *planner[T]) allowance() int64 {
	switch n := int64(p.edges.Len()); {
	case !number.IsFloat[T]():
		return integerBytesAnEdge * max(n, min(2*(n+leanEdges), fewIntegers))
	case p.Machine.Lean:
		return leanBytesAnEdge*n + leanBytes
	default:
		return max(largeBytesAnEdge*n, largeBytes)
	}
}

// cheapest returns the best candidate for a site. If there is a choice for long batches already, it is the one to beat.
func (p *planner[T]) cheapest(where site, long choice[T]) choice[T] {
	price := func(plan *search.Plan[T]) float64 {
		switch {
		case plan.Table == nil:
			return math.Inf(1)
		case where == inGo:
			return plan.Work.GoPrice(plan.Bytes, plan.Inlined)
		}
		return plan.Work.Price(plan.Bytes)
	}
	best, lowest, floors := long, price(&long.Plan), p.floors(where)
	for i, c := range candidates {
		switch a, isSecond := c.algorithm, long.Table != nil; {
		case c.site&where == 0 || floors[c.floor] >= lowest:
		case best.algorithm == Uniform && where == inGo && !p.Machine.Lean:
			// A large Uniform's merit is to hold no table.
		case isSecond && a != quickTable && a != radixTable && long.algorithm != Register && long.algorithm != Tree:
			// Only those two suit Go so badly that a second table pays without being inlined.
		case a == Fingerprint && number.IsFloat[T]() && !p.Machine.Outgrows(p.Keys.Bytes()):
			// Floats have quicker ways while they are cached.
		case a == radixTable && !isSecond && p.Machine.Outgrows(p.Keys.Bytes()):
			// It takes a batch one query at a time, where the others overlap their misses.
		default:
			if plan := p.planOnce(i); plan.Bytes <= p.Budget && price(plan) < lowest {
				best, lowest = choice[T]{a, *plan}, price(plan)
			}
		}
	}
	return best
}

// floors returns the price of each floor at a site.
func (p *planner[T]) floors(where site) (prices [floorCount]float64) {
	cell, windowed := binade.LeastWork(p.Machine), window.LeastWork(p.Machine, p.Inner)
	for f, work := range [...]cost.Work{
		noLoad: p.Machine.Work(), inlinedLoads: cell, oneLoad: cell, oneCell: fingerprint.LeastWork(p.Machine, len(p.Inner.At)),
		twoLoads: windowed, slowToPlan: windowed,
	} {
		if prices[f] = work.Batch(); where == inGo {
			prices[f] = work.GoPrice(0, floor(f) <= inlinedLoads)
		}
	}
	prices[slowToPlan] += cost.WorthAPass
	return prices
}
