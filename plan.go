package fbs

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// This file takes valid edges and options to a built index. The choice among algorithms is in auto.go.

// A config is what the options ask for. Planning only reads it.
type config struct {
	rules     search.Rules
	algorithm Algorithm
	isa       ISA
	exactISA  bool       // isa was asked for
	limit     int64      // on Info.Bytes
	spent     int64      // the part of the limit that is taken already, if this index serves a FuncIndex or a converted copy
	adopt     bool       // the edges are in a slice from search.MakeKeys and have no rules, so they need no copy
	caches    [3]float64 // the bytes of each level of data cache, which only tests change
}

// A request is what a dispatcher plans from.
type request[T number.Any] struct {
	search.Request[T]
	options *config
	isa     ISA
	edges   search.Edges[T]
	machine cost.Machine
	inGo    bool    // the table is for searches in Go only
	widened []int32 // the copy of 8-bit or 16-bit keys that kernels read, once a candidate has needed it
}

// A planner chooses the tables of one index.
type planner[T number.Any] struct {
	*request[T]
	dispatcher dispatcher[T]
	plans      [algorithmCount]search.Plan[T] // those that Auto has made so far
	asked      [algorithmCount]bool           // whether it has a family's last word, which may be a refusal
}

// A choice is an algorithm and its plan. The zero choice is none.
type choice[T number.Any] struct {
	algorithm Algorithm
	search.Plan[T]
}

// build returns an index over valid edges.
func build[T number.Any](edges []T, options *config, d dispatcher[T]) (*index.Index[T], error) {
	// Each thread has subnormals switched on or off, and a table must be built the way that it was planned.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	p, err := plan(edges, options, d)
	if err != nil {
		return nil, err
	}
	return index.Build(&p), nil
}

// plan decides all there is to decide about an index.
func plan[T number.Any](edges []T, options *config, d dispatcher[T]) (index.Plan[T], error) {
	isa, err := chooseISA[T](options, len(edges))
	if err != nil {
		return index.Plan[T]{}, err
	}
	copyBytes := int64(len(edges)) * int64(number.Size[T]())
	if options.spent+copyBytes > options.limit {
		return index.Plan[T]{}, errCopy(options.spent+copyBytes, options.limit)
	}
	p := newPlanner(edges, options, isa, d)
	batch, single, err := p.choose(options.limit - options.spent - copyBytes)
	if err != nil {
		return index.Plan[T]{}, err
	}
	result := index.Plan[T]{
		Edges: p.edges, Batch: batch.Plan, Single: single.Plan,
		Large: p.machine.FarOutgrowsL2(max(batch.Bytes, copyBytes)), Bytes: int(options.spent + copyBytes + batch.Bytes),
		About: index.About{Batch: int8(batch.algorithm), Single: int8(single.algorithm), ISA: int8(isa), Requested: int8(options.algorithm)},
	}
	if single.Table != batch.Table {
		result.Bytes += int(single.Bytes)
	}
	if _, constant := p.edges.OneAnswer(); !constant {
		result.Kernel = kernelOf[T](batch.algorithm, isa)
		// An algorithm by name answers every batch itself, so only Auto notices the order of the queries. It does not where Go's
		// ordered search would be wrong, which is where floats must be compared by their bits, and single is then Classic.
		// Nor does it where Go's would be slower than the kernel of a converted copy.
		if options.algorithm == Auto && (result.Kernel.Exists() || isa == Portable && single.algorithm != Classic) {
			result.TableCycles = batch.Work.OrderedCycles()
		}
	}
	return result, nil
}

// newPlanner returns a planner for an instruction set, which this CPU need not have.
func newPlanner[T number.Any](edges []T, options *config, isa ISA, d dispatcher[T]) planner[T] {
	own := search.AdoptEdges(edges)
	if !options.adopt {
		own = search.NewEdges(edges, options.rules)
	}
	return planner[T]{dispatcher: d, request: &request[T]{
		options: options, isa: isa, edges: own,
		machine: cost.Machine{
			VectorBytes: isa.vectorBytes(), KeyBytes: number.Size[T](), NEON: isa == NEON, Caches: options.caches,
		},
	}}
}

// choose returns the table for long batches and the one for single searches, which may be the same.
// Together they take at most that many bytes.
func (p *planner[T]) choose(budget int64) (batch, single choice[T], err error) {
	a := p.options.algorithm
	if answer, constant := p.edges.OneAnswer(); constant {
		// No algorithm has anything to do. Auto reports Offset, its name for a search without a table.
		batch = choice[T]{cmp.Or(a, Offset), search.Plan[T]{Table: search.Constant[T](answer), Work: p.machine.Work()}}
		return batch, batch, nil
	}
	p.Request = search.NewRequest(&p.edges, &p.machine, budget)
	if a == Auto {
		batch, single = p.auto()
	} else {
		batch, err = p.named(a)
		single = batch
	}
	if floats.Flushing() && p.Keys.NearZero() {
		// This thread takes subnormals for zero. A kernel can undo that, but Go has to compare the floats' bits.
		single = choice[T]{Classic, binary.PlanByBits(&p.Request)}
		if p.isa == Portable {
			batch = single
		}
	}
	return batch, single, err
}

// named plans the algorithm that the user asked for.
func (p *planner[T]) named(a Algorithm) (choice[T], error) {
	plan, err := p.dispatcher.plan(p.request, a)
	if bytes, limit := search.BytesNeeded(err), p.options.limit; bytes > 0 {
		err = fmt.Errorf("would need %d bytes, and the memory limit is %d", limit-p.Budget+bytes, limit)
	}
	if err != nil && !errors.Is(err, ErrInfeasible) { // The error of a converted copy is complete already.
		err = fmt.Errorf("%w: %v %w", ErrInfeasible, a, err)
	}
	return choice[T]{a, plan}, err
}

func errCopy(bytes, limit int64) error {
	return fmt.Errorf("%w: a copy of the edges would need %d bytes, and the memory limit is %d", ErrInfeasible, bytes, limit)
}

// kernelOf returns the kernel of an algorithm on an instruction set, which need not exist.
func kernelOf[T number.Any](a Algorithm, isa ISA) kernel.Kernel[T] {
	return kernelAt[T](findKernel(kernel.ID{Algorithm: a.String(), VectorBytes: isa.vectorBytes(), KeyBytes: number.Size[T](), Integer: !number.IsFloat[T]()}))
}

// offsetKernels has Offset's kernel by instruction set, by size of key and by whether that is a float.
// SearchSorted needs one in each call, and kernelOf would take as long as a dozen queries.
var offsetKernels = func() (handles [NEON + 1][9][2]kernel.Handle) {
	for _, isa := range cpuISAs {
		handles[isa][4] = [2]kernel.Handle{kernelOf[int32](Offset, isa).Handle, kernelOf[float32](Offset, isa).Handle}
		handles[isa][8] = [2]kernel.Handle{kernelOf[int64](Offset, isa).Handle, kernelOf[float64](Offset, isa).Handle}
	}
	return handles
}()

// laneBytes is the size of the narrowest integers that kernels take. They read narrower ones from a wider copy.
const laneBytes = 4

// chooseISA returns the instruction set that was asked for, or else the best on which the algorithm runs.
func chooseISA[T number.Any](options *config, edges int) (ISA, error) {
	isas, err := allowedISAs()
	a := options.algorithm
	switch {
	case err != nil:
		return 0, err
	case options.exactISA && !slices.Contains(isas, options.isa):
		return 0, fmt.Errorf("%w: %v is not among %v, which this build, this CPU and FBS_ISA allow", ErrUnsupported, options.isa, isas)
	case !algorithmNames.Valid(int(a)):
		return 0, fmt.Errorf("%w: there is no %v", ErrUnsupported, a)
	}
	// Auto and Offset need no more than a copy of the edges. If a kernel's wider copy does not fit, they search in Go.
	bothCopies := int64(number.Size[T]()+laneBytes) * int64(edges)
	if number.Size[T]() < laneBytes && (a == Auto || a == Offset) && bothCopies > options.limit {
		if options.exactISA && options.isa != Portable {
			return 0, fmt.Errorf("%w; a kernel reads %T from a second copy, as int32", errCopy(bothCopies, options.limit), T(0))
		}
		return Portable, nil
	}
	for _, isa := range slices.Backward(isas) {
		if (!options.exactISA || isa == options.isa) && (a == Auto || runs[T](a, isa)) {
			return isa, nil
		}
	}
	return 0, fmt.Errorf("%w: %v has no %v kernel for %T", ErrUnsupported, a, options.isa, T(0))
}

// runs reports whether a has a batch search on isa. Integers can also use a kernel for float64, on a converted copy.
func runs[T number.Any](a Algorithm, isa ISA) bool {
	return isa == Portable || kernelOf[T](a, isa).Exists() || !number.IsFloat[T]() && kernelOf[float64](a, isa).Exists()
}
