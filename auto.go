package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/window"
)

// A choice is the best of the algorithms that have been planned so far.
type choice[T Float] struct {
	algorithm Algorithm
	plan      search.Plan[T] // the cheapest in long batches
	price     float64
	inGo      search.Plan[T] // the cheapest in Go
}

// auto plans the algorithm that is cheapest in long batches, and a second table if that helps searches in Go.
func auto[T Float](p *index.Parts[T], r *search.Request[T], isa ISA) Algorithm {
	m, c := r.Machine, choice[T]{price: math.Inf(1)}
	c.consider(r, Uniform)
	// A large Uniform's merit is to hold no table.
	if !p.ByBits && !p.Edges.OneAnswer() && (m.Lean || c.plan.Table == nil) {
		p.Quick, p.HasQuick = quick.Plan(r)
	}
	switch {
	case isa == Portable && m.Lean && p.HasQuick && p.Quick.Inlined(): // nothing else is worth planning
		c.consider(r, Offset)
	case isa == Portable: // Register and Tree owe their speed to permutes and wide compares, which Go does not have
		c.consider(r, DirectCache, Binade, DirectWindow, BinadeWindow, Eytzinger, Offset)
	case runs[T](DirectCacheFMA, isa):
		c.consider(r, Register, DirectCacheFMA, Binade, DirectWindow, BinadeWindow, Eytzinger, Tree, Offset)
	default:
		c.consider(r, Register, DirectCache, Binade, DirectWindow, BinadeWindow, Eytzinger, Tree, Offset)
	}
	p.Plan, p.About.Table = c.plan, c.plan.Table

	room := r.Budget - c.plan.Bytes
	p.HasQuick = p.HasQuick && p.Quick.Bytes() <= room
	if c.algorithm == Register && !(p.HasQuick && p.Quick.Inlined()) { // keys that crowd, as around zero, often suit Binade
		c.try(r, Binade)
	}
	inGo := c.plan
	if (c.algorithm == Register || c.algorithm == Tree) && c.inGo.Bytes <= room {
		inGo = c.inGo
	}
	p.HasQuick = p.HasQuick && p.Quick.Work(m).GoPrice(p.Quick.Bytes()) < inGo.Work.Call().GoPrice(inGo.Bytes)
	switch {
	case p.HasQuick && isa == Portable && c.algorithm != Uniform:
		// The quick table answers every search, and it is a BinadeWindow in all but detail.
		p.Plan, p.About.Table = binary.Plan(r, binary.Offset), nil
		return BinadeWindow
	case !p.HasQuick && inGo.Table != c.plan.Table && !p.ByBits && !p.Edges.OneAnswer():
		p.InGo = inGo
	}
	return c.algorithm
}

// consider tries the candidates that could still win, since planning reads all the keys.
// Offset needs no table, so with it there always is one that fits.
func (c *choice[T]) consider(r *search.Request[T], candidates ...Algorithm) {
	for _, a := range candidates {
		least := r.Machine.Work()
		switch a {
		case Uniform, Register:
		case Binade, DirectCache, DirectCacheFMA:
			least = binade.LeastWork(r.Machine)
		default:
			least = window.LeastWork(r.Machine, r.Inner)
		}
		slowToPlan := a == DirectWindow || a == BinadeWindow // so they must promise more than a near-tie
		if least.Batch() >= c.price || slowToPlan && c.plan.Table != nil && !least.Beats(c.plan.Work) {
			continue
		}
		if p, ok := c.try(r, a); ok && p.Work.Price(p.Bytes) < c.price {
			c.algorithm, c.plan, c.price = a, p, p.Work.Price(p.Bytes)
		}
	}
}

// try plans a, and keeps the plan for searches in Go if it is the best there.
func (c *choice[T]) try(r *search.Request[T], a Algorithm) (p search.Plan[T], ok bool) {
	p, err := planAlgorithm(a, r)
	if err != nil || p.Bytes > r.Budget {
		return p, false
	}
	if c.inGo.Table == nil || p.Work.GoPrice(p.Bytes) < c.inGo.Work.GoPrice(c.inGo.Bytes) {
		c.inGo = p
	}
	return p, true
}
