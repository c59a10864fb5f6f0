package fbs

import "github.com/fbs/fbs/internal/enum"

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

	Quick // a small table whose search is inlined into the caller; Portable only
	Radix // equal cells, with finer ones where they are crowded; for integers, inlined, and Portable only

	algorithmCount = iota
)

// algorithmNames also names the kernels in csrc/kernels.h.
var algorithmNames = enum.Names{Kind: "Algorithm", Unknown: ErrUnsupported, List: []string{
	"Auto", "Classic", "ClassicMod", "LeadBit", "LeadBitNoPad", "Offset", "Eytzinger", "Ternary", "Pentary", "Nonary",
	"Direct", "DirectFMA", "DirectCache", "DirectCacheFMA", "DirectGap2", "DirectGap2FMA", "DirectGap",
	"DirectWindow", "Binade", "BinadeWindow", "Register", "Tree", "Uniform", "Fingerprint", "Quick", "Radix",
}}

// Algorithms returns Auto, then every other algorithm.
func Algorithms() []Algorithm { return enum.UpTo(Algorithm(algorithmCount - 1)) }

// String returns the name of the constant.
func (a Algorithm) String() string { return algorithmNames.Format(int(a)) }

// MarshalText returns the name of the constant.
func (a Algorithm) MarshalText() ([]byte, error) { return algorithmNames.Marshal(int(a)) }

// UnmarshalText accepts the name of a constant in any letter case.
func (a *Algorithm) UnmarshalText(text []byte) error {
	return algorithmNames.Parse((*int)(a), string(text))
}
