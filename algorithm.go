package fbs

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

	algorithmCount = iota
)

// A method is an algorithm's row. Its C kernel, if it has one, goes by the same name.
type method[T Float] struct {
	name string
	plan func(*request[T]) (design[T], error)
}

func methods[T Float]() [algorithmCount]method[T] {
	return [...]method[T]{
		Auto:           {"Auto", nil},
		Classic:        {"Classic", planClassic[T]},
		ClassicMod:     {"ClassicMod", planClassicMod[T]},
		LeadBit:        {"LeadBit", planLeadBit[T]},
		LeadBitNoPad:   {"LeadBitNoPad", planLeadBitNoPad[T]},
		Offset:         {"Offset", planOffset[T]},
		Eytzinger:      {"Eytzinger", planEytzinger[T]},
		Ternary:        {"Ternary", kary[T]{width: 2}.plan},
		Pentary:        {"Pentary", kary[T]{width: 4}.plan},
		Nonary:         {"Nonary", kary[T]{width: 8}.plan},
		Direct:         {"Direct", direct[T]{}.planGap1},
		DirectFMA:      {"DirectFMA", direct[T]{fused: true}.planGap1},
		DirectCache:    {"DirectCache", direct[T]{}.planCache},
		DirectCacheFMA: {"DirectCacheFMA", direct[T]{fused: true}.planCache},
		DirectGap2:     {"DirectGap2", direct[T]{}.planGap2},
		DirectGap2FMA:  {"DirectGap2FMA", direct[T]{fused: true}.planGap2},
		DirectGap:      {"DirectGap", direct[T]{}.planSmallestGap},
		DirectWindow:   {"DirectWindow", planDirectWindow[T]},
		Binade:         {"Binade", planBinade[T]},
		BinadeWindow:   {"BinadeWindow", planBinadeWindow[T]},
		Register:       {"Register", planRegister[T]},
		Tree:           {"Tree", planTree[T]},
	}
}

var algorithmNames = names{kind: "Algorithm"}

func init() {
	for _, m := range methods[float64]() {
		algorithmNames.list = append(algorithmNames.list, m.name)
	}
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
