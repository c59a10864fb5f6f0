package fbs

import (
	"errors"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/direct"
	"github.com/fbs/fbs/internal/fingerprint"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/register"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
	"github.com/fbs/fbs/internal/uniform"
	"github.com/fbs/fbs/internal/window"
)

// An Algorithm is a way to search. All give the same answers; docs/algorithms.md compares their costs.
type Algorithm int

// The algorithms. Classic to DirectGap are the paper's, under its names.
const (
	Auto Algorithm = iota // the fastest that fits the edges, the CPU and the memory limit

	Classic        // textbook binary search; Portable only
	ClassicMod     // Classic without branches
	LeadBit        // settles a bit of the answer at each step, on padded edges
	LeadBitNoPad   // LeadBit without the padding
	Offset         // branch-free binary search that needs no table
	Eytzinger      // binary search on a breadth-first layout
	Ternary        // a tree with 2 edges a node
	Pentary        // a tree with 4 edges a node
	Nonary         // a tree with 8 edges a node
	Direct         // equal cells, each with at most one edge
	DirectFMA      // Direct with a fused multiply-add
	DirectCache    // Direct with the edge stored in the cell
	DirectCacheFMA // DirectCache with a fused multiply-add
	DirectGap2     // Direct with up to two edges a cell
	DirectGap2FMA  // DirectGap2 with a fused multiply-add
	DirectGap      // Direct with as few edges a cell as the memory limit allows

	DirectWindow // equal cells, each finished by a vector compare
	Binade       // cells from the float's bits, each a single word
	BinadeWindow // cells from the float's bits, each finished by a vector compare
	Register     // binary search with the edges in vector registers
	Tree         // a tree with a cache line a node, for any edges
	Uniform      // arithmetic on equally spaced edges, with no table
	Fingerprint  // cells that hold 15 bits of each of their edges, for large indexes and for integers

	algorithmCount = iota
)

// The two searches of package quick, which are inlined into the caller. Only Auto can choose them.
const (
	quickTable Algorithm = algorithmCount + iota
	radixTable
)

// A C kernel goes by the name of its algorithm.
var algorithmNames = names{"Algorithm", []string{
	"Auto", "Classic", "ClassicMod", "LeadBit", "LeadBitNoPad", "Offset", "Eytzinger", "Ternary", "Pentary", "Nonary",
	"Direct", "DirectFMA", "DirectCache", "DirectCacheFMA", "DirectGap2", "DirectGap2FMA", "DirectGap",
	"DirectWindow", "Binade", "BinadeWindow", "Register", "Tree", "Uniform", "Fingerprint",
}}

// A catalog plans algorithms for one kind of key. An error completes a sentence that starts with the name.
// Catalogs are empty types because a generic function in a variable costs an allocation each time.
type catalog[T number.Any] interface {
	plan(r *request[T], a Algorithm) (search.Plan[T], error)
}

type (
	forAny[T number.Any]   struct{} // the algorithms that search integers as well as floats
	forFloats[T Float]     struct{}
	forIntegers[T Integer] struct{}
)

func (forAny[T]) plan(p *request[T], a Algorithm) (search.Plan[T], error) {
	switch r := &p.Request; a {
	case Offset:
		return binary.Plan(r, binary.Offset), nil
	case Eytzinger:
		return tree.PlanEytzinger(r, byLevel[T]{}), nil
	case Register:
		return register.PlanTree(r, byLevel[T]{})
	case Tree:
		return tree.Plan(r, byLevel[T]{}), nil
	case Fingerprint:
		return fingerprint.Plan(r)
	case quickTable:
		return quick.Plan(r)
	case radixTable:
		return quick.PlanRadix(r)
	}
	return search.Plan[T]{}, errOnlyFloats
}

var errOnlyFloats = errors.New("would need floats")

func (forFloats[T]) plan(p *request[T], a Algorithm) (search.Plan[T], error) {
	switch r := &p.Request; a {
	case Classic:
		return binary.Plan(r, binary.Classic), nil
	case ClassicMod:
		return binary.Plan(r, binary.ClassicMod), nil
	case LeadBit:
		return binary.Plan(r, binary.LeadBit), nil
	case LeadBitNoPad:
		return binary.Plan(r, binary.LeadBitNoPad), nil
	case Ternary:
		return tree.PlanKary(r, 3, byLevel[T]{}), nil
	case Pentary:
		return tree.PlanKary(r, 5, byLevel[T]{}), nil
	case Nonary:
		return tree.PlanKary(r, 9, byLevel[T]{}), nil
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
	case Register: // which has a second form for floats
		return register.Plan(r, byLevel[T]{})
	case Uniform:
		return uniform.Plan(r)
	}
	return forAny[T]{}.plan(p, a)
}

// Integers take a converted copy in two cases: for a type that is narrower than a kernel's lanes,
// and for an algorithm by name that only floats have.
func (forIntegers[T]) plan(p *request[T], a Algorithm) (plan search.Plan[T], err error) {
	if number.Size[T]() < laneBytes && findKernel[int32](a, p.isa).Exists() {
		return planConverted(p, a, forAny[int32]{})
	}
	plan, err = forAny[T]{}.plan(p, a)
	if errors.Is(err, errOnlyFloats) && p.Requested {
		return planConverted(p, a, forFloats[float64]{})
	}
	return plan, err
}

// Algorithms returns Auto, then every other algorithm.
func Algorithms() []Algorithm { return upTo(Algorithm(algorithmCount - 1)) }

// String returns the name of the constant.
func (a Algorithm) String() string { return algorithmNames.format(int(a)) }

// MarshalText returns the name of the constant.
func (a Algorithm) MarshalText() ([]byte, error) { return algorithmNames.marshal(int(a)) }

// UnmarshalText accepts the name of a constant in any letter case.
func (a *Algorithm) UnmarshalText(text []byte) error {
	return algorithmNames.parse((*int)(a), string(text))
}
