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

// auto plans the algorithm that is cheapest in long batches, and a quick table if that helps searches in Go.
func auto[T Float](p *index.Parts[T], r *search.Request[T], isa ISA) (a Algorithm) {
	m := r.Machine
	mayBeQuick := !p.ByBits && !p.Edges.OneAnswer()
	if isa == Portable && m.Lean && mayBeQuick { // nothing else is worth planning
		a, p.Plan = cheapest(r, Uniform, Offset)
	} else {
		cache := DirectCache
		if isa != Portable && runs[T](DirectCacheFMA, isa) {
			cache = DirectCacheFMA
		}
		a, p.Plan = cheapest(r, Uniform, Register, cache, Binade, DirectWindow, BinadeWindow, Tree, Eytzinger, Offset)
	}
	p.About.Table = p.Plan.Table
	if !mayBeQuick || a == Uniform && !m.Lean { // whose merit is to hold no table
		return a
	}
	p.Quick, p.HasQuick = quick.Plan(r, r.Budget-p.Plan.Bytes)
	p.HasQuick = p.HasQuick && p.Quick.Work(m).Go() < p.Plan.Work.Call().Go()
	if p.HasQuick && isa == Portable && a != Uniform {
		// The quick table answers batches too, and leaves only NaN to the plan. It is a BinadeWindow in all but detail.
		p.Plan, p.About.Table = binary.Plan(r, binary.Offset), nil
		return BinadeWindow
	}
	return a
}

// cheapest plans the candidates in turn. Offset needs no table, so with it there always is one that fits.
func cheapest[T Float](r *search.Request[T], candidates ...Algorithm) (best Algorithm, plan search.Plan[T]) {
	price := math.Inf(1)
	for _, a := range candidates {
		// Planning reads all the keys, so skip what cannot win.
		least := r.Machine.Work()
		switch a {
		case Uniform, Register:
		case Binade, DirectCache, DirectCacheFMA:
			least = binade.LeastWork(r.Machine)
		default:
			least = window.LeastWork(r.Machine, r.Inner)
		}
		if price <= least.Batch() {
			continue
		}
		p, err := planAlgorithm(a, r)
		if err == nil && p.Bytes <= r.Budget && p.Work.Price(p.Bytes) < price {
			best, plan, price = a, p, p.Work.Price(p.Bytes)
		}
	}
	return best, plan
}
