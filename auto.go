package fbs

import (
	"fmt"
	"math"
)

// A choice is a candidate of Auto that fits.
type choice[T Float] struct {
	algorithm Algorithm
	design[T]
}

// auto returns the design that is cheapest in long batches. Offset needs no table, so there always is one.
func (r *request[T]) auto() (Algorithm, design[T]) {
	cache := DirectCache
	if r.machine.isa >= AVX2 {
		cache = DirectCacheFMA
	}
	all, lookup, window := methods[T](), r.machine.leastLookupCost(), r.machine.leastWindowCost()
	best := choice[T]{design: design[T]{cost: math.Inf(1), goCost: math.Inf(1)}}
	inGo := best
	for _, c := range [...]struct {
		algorithm Algorithm
		leastCost float64
	}{
		{Register, 0}, {cache, lookup}, {Binade, lookup}, {DirectWindow, window}, {BinadeWindow, window},
		{Tree, window}, {Eytzinger, window}, {Offset, window},
	} {
		// Planning reads all the keys, so skip what cannot win, once single queries are provided for.
		if best.cost <= c.leastCost && inGo.goCost < goodGoCycles {
			continue
		}
		if c.algorithm == DirectCacheFMA && best.cost <= c.leastCost { // it is wanted only for Go, which gains nothing by FMA
			c.algorithm = DirectCache
		}
		d, err := r.design(all[c.algorithm])
		if err != nil {
			continue
		}
		if d.cost < best.cost {
			best = choice[T]{c.algorithm, d}
		}
		if d.goCost < inGo.goCost {
			inGo = choice[T]{c.algorithm, d}
		}
	}
	// These two owe their speed to permutes and wide compares, which Go does not have.
	needsHelp := (best.algorithm == Register || best.algorithm == Tree) && r.machine.isa != Portable
	if needsHelp && inGo.goCost < best.goCost && inGo.bytes+best.bytes <= r.budget {
		return best.algorithm, best.withGoSearch(inGo)
	}
	return best.algorithm, best.design
}

// withGoSearch keeps d's kernel for long batches, and takes the Go searches from a second table.
func (d design[T]) withGoSearch(inGo choice[T]) design[T] {
	build := d.build
	d.bytes, d.goCost = d.bytes+inGo.bytes, inGo.goCost
	d.detail += fmt.Sprintf(", while single queries use %v", inGo.algorithm)
	d.build = func() engine[T] {
		e := inGo.build()
		e.table = build().table
		return e
	}
	return d
}
