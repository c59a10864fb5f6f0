package fbs

import (
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// This file is the boundary between the generic front and the cores. Go compiles generic code again in each package that uses it.
// So the variables below are all that instantiates the tables, once for each plain type, and the front only picks one of them.

// A core is the code for one plain type of number.
type core interface {
	validate(edges mem.Untyped, options *config) error
	// load copies valid edges as keys, and returns their planner.
	load(edges mem.Untyped, options *config) *planner
}

// A coreFor[T] is the core for T. Its functions are those for floats or those for integers.
type coreFor[T number.Any] struct {
	plan  func(*keys[T], Algorithm) (search.Plan, error)
	build func(*index.Plan, search.Edges[T], kernel.Caller[T]) *index.Core
}

// Each is a variable of its own, so that the linker drops those that a program does not use.
var (
	float32Core core = &coreFor[float32]{planFloats[float32, int32], index.BuildFloats[float32]}
	float64Core core = &coreFor[float64]{planFloats[float64, int64], index.BuildFloats[float64]}
	int8Core    core = &coreFor[int8]{planNarrow[int8], index.BuildIntegers[int8]}
	uint8Core   core = &coreFor[uint8]{planNarrow[uint8], index.BuildIntegers[uint8]}
	int16Core   core = &coreFor[int16]{planNarrow[int16], index.BuildIntegers[int16]}
	uint16Core  core = &coreFor[uint16]{planNarrow[uint16], index.BuildIntegers[uint16]}
	int32Core   core = &coreFor[int32]{planIntegers[int32, int32], index.BuildIntegers[int32]}
	uint32Core  core = &coreFor[uint32]{planIntegers[uint32, int32], index.BuildIntegers[uint32]}
	int64Core   core = &coreFor[int64]{planIntegers[int64, int64], index.BuildIntegers[int64]}
	uint64Core  core = &coreFor[uint64]{planIntegers[uint64, int64], index.BuildIntegers[uint64]}
)

// coreOf returns the core of the plain type that is laid out as T is. The compiler leaves only one case.
func coreOf[T number.Any]() core {
	switch size, unsigned := number.Size[T](), number.IsUnsigned[T](); {
	case number.IsFloat[T]() && size == 4:
		return float32Core
	case number.IsFloat[T]():
		return float64Core
	case size == 1 && unsigned:
		return uint8Core
	case size == 1:
		return int8Core
	case size == 2 && unsigned:
		return uint16Core
	case size == 2:
		return int16Core
	case size == 4 && unsigned:
		return uint32Core
	case size == 4:
		return int32Core
	case unsigned:
		return uint64Core
	}
	return int64Core
}

// keys are the keys of an index that is being planned.
type keys[T number.Any] struct {
	core    *coreFor[T]
	planner planner
	edges   search.Edges[T]
	request search.Request[T]
	widened []int32 // the copy of 8-bit or 16-bit keys that kernels read, once a candidate has needed it
}

func (k *keys[T]) plan(a Algorithm) (search.Plan, error) { return k.core.plan(k, a) }
func (k *keys[T]) Build() *index.Core                    { return k.core.build(&k.planner.result, k.edges, caller[T]()) }

func (*coreFor[T]) validate(edges mem.Untyped, options *config) error {
	return validate(mem.Typed[T](edges), options.key, options.rules)
}

func (c *coreFor[T]) load(edges mem.Untyped, options *config) *planner {
	k := &keys[T]{core: c, edges: search.AdoptEdges(mem.Typed[T](edges))}
	if !options.adopt {
		k.edges = search.NewEdges(mem.Typed[T](edges), options.rules)
	}
	p, r := &k.planner, &k.request
	p.Terms, p.keys, p.options, p.edges = &r.Terms, k, options, edges.Len()
	p.machine = cost.Machine{VectorBytes: options.isa.vectorBytes(), KeyBytes: edges.Size, NEON: options.isa == NEON, Caches: options.caches}
	if answer, constant := k.edges.OneAnswer(); constant {
		p.constant = binary.NewConstant[T](answer)
		return p
	}
	*r = search.NewRequest(&k.edges, &p.machine, 0)
	p.keyBytes, p.innerKeys = r.Keys.Bytes(), len(r.Inner.At)
	if number.IsFloat[T]() && p.edges <= smallEdges {
		p.wholeKeys = wholeNumbers(r.Keys.At)
	}
	if number.Flushing() && r.Keys.NearZero() {
		p.byBits, _ = binary.Plan(r, binary.ByBits) // It takes no bytes, and so cannot fail.
	}
	return p
}
