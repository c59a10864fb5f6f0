package fbs

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// This file takes valid edges and options to a built index. The choice among algorithms is in auto.go.

// A config is what the options ask for.
type config struct {
	key       number.Type
	rules     search.Rules
	algorithm Algorithm
	isa       ISA        // If none was asked for, planning stores its own choice here.
	exactISA  bool       // isa was asked for
	limit     int64      // on Info.Bytes
	spent     int64      // the part of the limit that is taken already, if this index serves a FuncIndex or a converted copy
	adopt     bool       // the edges are in a slice from search.MakeKeys and have no rules, so they need no copy
	caches    [3]float64 // the bytes of each level of data cache, which only tests change
}

// SetKey serves package job, which builds for a named type of float through the plain one.
func (c *config) SetKey(key number.Type) { c.key = key }

// A planner chooses the tables of one index. A core makes it, and fills in what it needs to know of the keys.
type planner struct {
	*search.Terms // of the next plan
	keys          anyKeys
	options       *config
	machine       cost.Machine
	result        index.Plan
	inGo          bool // the next table is for searches in Go only

	edges, innerKeys int
	keyBytes         int64
	wholeKeys        int          // how many of a few floats are whole numbers
	constant         fmt.Stringer // the only table, if every query has the same answer
	byBits           search.Plan  // the only exact table in Go, if this thread takes a key for zero that is near it
}

// anyKeys are the keys of an index, whatever their type.
type anyKeys interface {
	plan(a Algorithm) (search.Plan, error)
	Build() *index.Core // from the planner's result
}

// A choice is an algorithm and its plan. The zero choice is none.
type choice struct {
	algorithm Algorithm
	search.Plan
}

// newIndex is New and NewInt, for edges of a type that is laid out as that of the core is.
func newIndex(c core, key number.Type, edges mem.Untyped, opts []Option) (*index.Core, error) {
	options := configure(key, defaultLimit(edges.Len()), opts)
	if err := c.validate(edges, options); err != nil {
		return nil, err
	}
	return build(c, edges, options)
}

// build returns an index over valid edges, whose type that core has.
func build(c core, edges mem.Untyped, options *config) (*index.Core, error) {
	// Each thread has subnormals switched on or off, and a table must be built the way that it was planned.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	p, err := plan(c, edges, options)
	if err != nil {
		return nil, err
	}
	return p.keys.Build(), nil
}

// plan decides all there is to decide about an index.
func plan(c core, edges mem.Untyped, options *config) (p *planner, err error) {
	if options.isa, err = chooseISA(options, edges.Len()); err != nil {
		return nil, err
	}
	copyBytes := int64(edges.Len()) * int64(edges.Size)
	if options.spent+copyBytes > options.limit {
		return nil, errCopy(options.spent+copyBytes, options.limit)
	}
	p = c.load(edges, options)
	batch, single, err := p.choose(options.limit - options.spent - copyBytes)
	if err != nil {
		return nil, err
	}
	p.result = index.Plan{
		Batch: batch.Plan, Single: single.Plan, Large: p.machine.FarOutgrowsL2(max(batch.Bytes, copyBytes)),
		Core: index.Core{
			Key: options.key, Bytes: int(options.spent + copyBytes + batch.Bytes), Len: p.edges, Rules: options.rules,
			ForBatches: int8(batch.algorithm), ForSingles: int8(single.algorithm), ISA: int8(options.isa), Requested: int8(options.algorithm),
		},
	}
	if single.Table != batch.Table {
		p.result.Core.Bytes += int(single.Bytes)
	}
	if p.constant == nil {
		p.result.Kernel = kernelOf(options.key, batch.algorithm, options.isa)
		// Only Auto uses the ordered search, and leaves it out in two cases where it would have to run in Go. Integers of 8 and
		// 16 bits have no kernel of their own, and it would be slower than that of their wider copy. And it would be wrong if this
		// thread takes subnormal keys for zero, which is the only time that single is Classic.
		if options.algorithm == Auto && (p.result.Kernel.Exists() || options.isa == Portable && single.algorithm != Classic) {
			p.result.TableCycles = batch.Work.OrderedCycles()
		}
	}
	return p, nil
}

// choose returns the table for long batches and the one for single searches, which may be the same.
// Together they take at most that many bytes.
func (p *planner) choose(budget int64) (batch, single choice, err error) {
	switch a := p.options.algorithm; {
	case p.constant != nil: // No algorithm has anything to do. Auto reports Offset, its name for a search without a table.
		batch = choice{cmp.Or(a, Offset), search.Plan{Table: p.constant, Work: p.machine.Work()}}
		return batch, batch, nil
	case a == Auto:
		batch, single = p.auto(budget)
	default:
		p.Budget = budget
		batch, err = p.named(a)
		single = batch
	}
	if p.byBits.Table != nil { // A kernel can switch subnormals back on, but Go has to compare the floats' bits.
		single = choice{Classic, p.byBits}
		if p.options.isa == Portable {
			batch = single
		}
	}
	return batch, single, err
}

// named plans the algorithm that the user asked for.
func (p *planner) named(a Algorithm) (choice, error) {
	plan, err := p.keys.plan(a)
	if bytes, limit := search.BytesNeeded(err), p.options.limit; bytes > 0 {
		err = fmt.Errorf("would need %d bytes, and the memory limit is %d", limit-p.Budget+bytes, limit)
	}
	if err != nil && !errors.Is(err, ErrInfeasible) { // The error of a converted copy is complete already.
		err = fmt.Errorf("%w: %v %w", ErrInfeasible, a, err)
	}
	return choice{a, plan}, err
}

func errCopy(bytes, limit int64) error {
	return fmt.Errorf("%w: a copy of the edges would need %d bytes, and the memory limit is %d", ErrInfeasible, bytes, limit)
}

// kernelOf returns the kernel of an algorithm on an instruction set, which need not exist.
func kernelOf(key number.Type, a Algorithm, isa ISA) kernel.Handle {
	return findKernel(kernel.ID{Algorithm: a.String(), VectorBytes: isa.vectorBytes(), KeyBytes: int(key.Size), Integer: !key.IsFloat})
}

// offsetKernels has Offset's kernel by instruction set, by size of key and by whether that is a float.
// SearchSorted needs one in each call, and kernelOf would take as long as a dozen queries.
var offsetKernels = func() (handles [NEON + 1][9][2]kernel.Handle) {
	for _, isa := range cpuISAs {
		handles[isa][4] = [2]kernel.Handle{kernelOf(number.TypeOf[int32](), Offset, isa), kernelOf(number.TypeOf[float32](), Offset, isa)}
		handles[isa][8] = [2]kernel.Handle{kernelOf(number.TypeOf[int64](), Offset, isa), kernelOf(number.TypeOf[float64](), Offset, isa)}
	}
	return handles
}()

// offsetKernel returns that kernel for T.
func offsetKernel[T number.Any](isa ISA) kernel.Kernel[T] {
	return kernel.Kernel[T]{Handle: offsetKernels[isa][number.Size[T]()][number.Bit[int](number.IsFloat[T]())], Caller: caller[T]()}
}

// laneBytes is the size of the narrowest integers that kernels take. They read narrower ones from a wider copy.
const laneBytes = 4

// chooseISA returns the instruction set that was asked for, or else the best on which the algorithm runs.
func chooseISA(options *config, edges int) (ISA, error) {
	isas, err := allowedISAs()
	a, key := options.algorithm, options.key
	switch {
	case err != nil:
		return 0, err
	case options.exactISA && !slices.Contains(isas, options.isa):
		return 0, fmt.Errorf("%w: %v is not among %v, which this build, this CPU and FBS_ISA allow", ErrUnsupported, options.isa, isas)
	case !algorithmNames.Valid(int(a)):
		return 0, fmt.Errorf("%w: there is no %v", ErrUnsupported, a)
	}
	// Auto and Offset need no more than a copy of the edges. If a kernel's wider copy does not fit, they search in Go.
	bothCopies := int64(key.Size+laneBytes) * int64(edges)
	if key.Size < laneBytes && (a == Auto || a == Offset) && bothCopies > options.limit {
		if options.exactISA && options.isa != Portable {
			return 0, fmt.Errorf("%w; a kernel reads %v from a second copy, as int32", errCopy(bothCopies, options.limit), key)
		}
		return Portable, nil
	}
	for _, isa := range slices.Backward(isas) {
		// Integers can also use a kernel for float64, on a converted copy.
		runs := a == Auto || isa == Portable || kernelOf(key, a, isa).Exists() || !key.IsFloat && kernelOf(number.TypeOf[float64](), a, isa).Exists()
		if runs && (!options.exactISA || isa == options.isa) {
			return isa, nil
		}
	}
	return 0, fmt.Errorf("%w: %v has no %v kernel for %v", ErrUnsupported, a, options.isa, key)
}
