package fbs

import (
	"errors"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/direct"
	"github.com/fbs/fbs/internal/fingerprint"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/radix"
	"github.com/fbs/fbs/internal/register"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
	"github.com/fbs/fbs/internal/uniform"
	"github.com/fbs/fbs/internal/window"
)

// This file leads from each Algorithm to the package that plans it.

// A dispatcher plans any algorithm for one kind of key. Its errors complete a sentence that starts with the algorithm's
// name. It is an interface over empty types, because a generic function in a variable would cost an allocation.
type dispatcher[T number.Any] interface {
	plan(r *request[T], a Algorithm) (search.Plan[T], error)
}

type (
	forAny[T number.Any]          struct{} // has the algorithms that can search integers, most of which take floats too
	forFloats[T floats.Float]     struct{} // adds those that only floats have
	forIntegers[T number.Integer] struct{} // adds a converted copy of the edges where one is needed
)

func (*forAny[T]) plan(p *request[T], a Algorithm) (search.Plan[T], error) {
	switch r := &p.Request; a {
	case Offset:
		return binary.Plan(r, binary.Offset)
	case Eytzinger:
		return tree.PlanEytzinger(r, byLevel[T]{})
	case Register:
		return register.PlanTree(r, byLevel[T]{})
	case Tree:
		return tree.Plan(r, byLevel[T]{})
	case Fingerprint:
		return fingerprint.Plan(r)
	case Quick:
		return quick.Plan(r)
	case Radix:
		return radix.Plan(r)
	}
	return search.Plan[T]{}, errOnlyFloats
}

var errOnlyFloats = errors.New("would need floats")

func (*forFloats[T]) plan(p *request[T], a Algorithm) (search.Plan[T], error) {
	switch r := &p.Request; a {
	case Classic:
		return binary.Plan(r, binary.Classic)
	case ClassicMod:
		return binary.Plan(r, binary.ClassicMod)
	case LeadBit:
		return binary.Plan(r, binary.LeadBit)
	case LeadBitNoPad:
		return binary.Plan(r, binary.LeadBitNoPad)
	case Ternary:
		return tree.PlanKary(r, 3, byLevel[T]{})
	case Pentary:
		return tree.PlanKary(r, 5, byLevel[T]{})
	case Nonary:
		return tree.PlanKary(r, 9, byLevel[T]{})
	case Direct, DirectFMA:
		return direct.PlanGap(r.Machine, r.Keys, 1, a == DirectFMA, r.Budget)
	case DirectCache, DirectCacheFMA:
		return direct.PlanCache(r, a == DirectCacheFMA)
	case DirectGap2, DirectGap2FMA:
		return direct.PlanGap(r.Machine, r.Keys, 2, a == DirectGap2FMA, r.Budget)
	case DirectGap:
		return direct.PlanSmallestGap(r)
	case DirectWindow:
		return window.PlanDirect(r)
	case Binade:
		return binade.Plan(r)
	case BinadeWindow:
		return window.PlanBinade(r)
	case Register: // It has a second form for floats.
		return register.Plan(r, byLevel[T]{})
	case Uniform:
		return uniform.Plan(r)
	}
	return new(forAny[T]).plan(p, a)
}

// plan searches a converted copy in two cases: where a kernel's lanes are wider than T, and for an algorithm
// that only floats have.
func (*forIntegers[T]) plan(p *request[T], a Algorithm) (plan search.Plan[T], err error) {
	if number.Size[T]() < laneBytes && !p.inGo && kernelOf[int32](a, p.isa).Exists() {
		return planConverted(p, a, new(forAny[int32]), &p.widened)
	}
	plan, err = new(forAny[T]).plan(p, a)
	if errors.Is(err, errOnlyFloats) {
		return planConverted(p, a, new(forFloats[float64]), new([]float64))
	}
	return plan, err
}

// planConverted plans an index of its own, over a copy of the keys that is converted to U.
// It keeps that copy in converted, for the next candidate.
func planConverted[T number.Integer, U int32 | float64](p *request[T], a Algorithm, d dispatcher[U], converted *[]U) (search.Plan[T], error) {
	if bytes := int64(len(p.Keys.At)) * int64(number.Size[U]()); bytes > p.Budget {
		return search.Plan[T]{}, search.TooLarge(bytes)
	}
	// The first and the last edge are often the ends of T's range, and say nothing of where the others lie.
	n := p.edges.Len()
	t, keys := index.Convert(p.Keys, p.edges.At(min(1, (n-1)/2)), p.edges.At(max(n-2, n/2)), *converted)
	*converted = keys
	options := &config{
		algorithm: a, isa: p.isa, exactISA: true, adopt: true, caches: p.options.caches,
		limit: p.options.limit, spent: p.options.limit - p.Budget,
	}
	inner, err := plan(keys, options, d)
	if err != nil {
		return search.Plan[T]{}, err
	}
	t.Plan = &inner
	return search.Plan[T]{Table: t, Bytes: int64(inner.Bytes) - options.spent, Work: inner.Batch.Work}, nil
}
