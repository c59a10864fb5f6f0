package fbs

import (
	"errors"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/direct"
	"github.com/fbs/fbs/internal/fingerprint"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/radix"
	"github.com/fbs/fbs/internal/register"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
	"github.com/fbs/fbs/internal/uniform"
	"github.com/fbs/fbs/internal/window"
)

// This file leads from each Algorithm to the package that plans it. Its errors complete a sentence that starts with the
// algorithm's name. S is the lane that holds the ordinals of the keys.

// forAny has the algorithms that take floats and integers alike.
func forAny[T number.Any, S fingerprint.Lane](r *search.Request[T], a Algorithm) (search.Plan, error) {
	switch a {
	case Offset:
		return binary.Plan(r, binary.Offset)
	case Eytzinger:
		return tree.PlanEytzinger(r, byLevel[T]{})
	case Register:
		return register.PlanTree(r, byLevel[T]{})
	case Tree:
		return tree.Plan(r, byLevel[T]{})
	case Fingerprint:
		return fingerprint.Plan[T, S](r)
	case Quick:
		return quick.Plan(r)
	}
	return search.Plan{}, errOnlyFloats
}

var errOnlyFloats, errOnlyIntegers = errors.New("would need floats"), errors.New("would need integers")

func planFloats[T number.Float, S fingerprint.Lane](k *keys[T], a Algorithm) (search.Plan, error) {
	switch r := &k.request; a {
	case Classic, ClassicMod, LeadBit, LeadBitNoPad:
		forms := [...]binary.Form{Classic: binary.Classic, ClassicMod: binary.ClassicMod, LeadBit: binary.LeadBit, LeadBitNoPad: binary.LeadBitNoPad}
		return binary.Plan(r, forms[a])
	case Ternary, Pentary, Nonary:
		return tree.PlanKary(r, [...]int{Ternary: 3, Pentary: 5, Nonary: 9}[a], byLevel[T]{})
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
	case Radix:
		return search.Plan{}, errOnlyIntegers
	}
	return forAny[T, S](&k.request, a)
}

// planNarrow plans for integers of 8 and 16 bits. A kernel's lanes are wider, so it searches a converted copy.
func planNarrow[T number.Integer](k *keys[T], a Algorithm) (search.Plan, error) {
	if p := &k.planner; !p.inGo && kernelOf(number.TypeOf[int32](), a, p.options.isa).Exists() {
		return planConverted(k, a, int32Core, &k.widened)
	}
	return planIntegers[T, int32](k, a)
}

// planIntegers searches a converted copy for an algorithm that only floats have.
func planIntegers[T number.Integer, S fingerprint.Lane](k *keys[T], a Algorithm) (search.Plan, error) {
	if a == Radix {
		return radix.Plan(&k.request)
	}
	plan, err := forAny[T, S](&k.request, a)
	if errors.Is(err, errOnlyFloats) {
		return planConverted(k, a, float64Core, new([]float64))
	}
	return plan, err
}

// planConverted plans an index of its own, over a copy of the keys that is converted to U.
// It keeps that copy in converted, for the next candidate.
func planConverted[T number.Integer, U int32 | float64](k *keys[T], a Algorithm, c core, converted *[]U) (search.Plan, error) {
	if bytes := int64(len(k.request.Keys.At)) * int64(number.Size[U]()); bytes > k.request.Budget {
		return search.Plan{}, search.TooLarge(bytes)
	}
	// The first and the last edge are often the ends of T's range, and say nothing of where the others lie.
	n := k.edges.Len()
	t, keys := index.Convert(k.request.Keys, k.edges.At(min(1, (n-1)/2)), k.edges.At(max(n-2, n/2)), *converted)
	*converted = keys
	options := *k.planner.options
	options.key, options.rules, options.adopt = number.TypeOf[U](), search.Rules{}, true
	options.algorithm, options.exactISA, options.spent = a, true, options.limit-k.request.Budget
	inner, err := plan(c, mem.Untype(keys), &options)
	if err != nil {
		return search.Plan{}, err
	}
	t.Plan = inner.keys
	return search.Plan{Table: t, Bytes: int64(inner.result.Core.Bytes) - options.spent, Work: inner.result.Batch.Work}, nil
}
