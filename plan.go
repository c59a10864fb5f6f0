package fbs

import (
	"fmt"
	"sync"

	"github.com/fbs/fbs/internal/floats"
)

// A request is what the algorithms plan from.
type request[T Float] struct {
	bounds          bounds[T]
	whole, interior problem[T] // all the keys, and all but the outer ones
	machine         machine
	exactISA        bool
	limit, budget   int64 // bytes in all, and for tables

	// Analyses of the interior keys, made on first use.
	repeats   func() repeats
	reduction func() reduction[T]
}

// A design is an algorithm fitted to a request. Nothing large is allocated until build.
type design[T Float] struct {
	bytes     int64   // of its tables
	keepsKeys bool    // it goes on reading the problem's keys
	cost      float64 // estimated cycles a query in long batches; set for Auto's candidates
	goCost    float64 // the same for the Go search
	detail    string  // the end of Info.Reason
	build     func() engine[T]
}

func newRequest[T Float](edges []T, c config) (*request[T], error) {
	isa, err := bestISA()
	if err != nil {
		return nil, err
	}
	if c.exactISA {
		if c.isa < Portable || c.isa > isa {
			return nil, fmt.Errorf("%w: %v is not among %v, which this build, this CPU and FBS_ISA allow",
				ErrUnsupported, c.isa, upTo(isa))
		}
		isa = c.isa
	}
	if !algorithmNames.valid(int(c.algorithm)) {
		return nil, fmt.Errorf("%w: there is no %v", ErrUnsupported, c.algorithm)
	}
	copyBytes := int64(len(edges)) * int64(floats.Size[T]())
	if copyBytes > c.limit {
		return nil, fmt.Errorf("%w: a copy of the edges would need %d bytes, and the memory limit is %d",
			ErrInfeasible, copyBytes, c.limit)
	}
	r := &request[T]{
		bounds: newBounds(edges, c.rules), machine: machine{isa, floats.Size[T]()}, exactISA: c.exactISA,
		limit: c.limit, budget: c.limit - copyBytes,
	}
	r.whole = r.bounds.problem()
	r.interior = r.whole.interior()
	r.repeats = sync.OnceValue(func() repeats { return countRepeats(r.interior.keys) })
	r.reduction = sync.OnceValue(func() reduction[T] { return reduce(r.interior, r.repeats().distinct) })
	return r, nil
}

// plan designs algorithm a, or the best one if a is Auto.
func (r *request[T]) plan(a Algorithm) (d design[T], info Info, err error) {
	reason := "%v was requested and runs on %v: %s."
	if a == Auto {
		reason = "%v has the lowest estimated cost on %v within the memory limit: %s."
		a, d = r.auto()
	} else {
		for !r.runs(a) && !r.exactISA {
			r.machine.isa--
		}
		if !r.runs(a) {
			return d, info, fmt.Errorf("%w: %v has no %v kernel for float%d",
				ErrUnsupported, a, r.machine.isa, 8*floats.Size[T]())
		}
		if d, err = r.design(methods[T]()[a]); err != nil {
			return d, info, fmt.Errorf("%w: %v %w", ErrInfeasible, a, err)
		}
	}
	return d, Info{
		Algorithm: a, ISA: r.machine.isa, Bytes: int(r.limit - r.budget + d.bytes),
		Reason: fmt.Sprintf(reason, a, r.machine.isa, d.detail),
	}, nil
}

// runs reports whether a has a batch search on the request's instruction set.
func (r *request[T]) runs(a Algorithm) bool {
	_, ok := findKernel[T](a, r.machine.isa)
	return ok || r.machine.isa == Portable
}

// design plans one method within the budget. Its error completes a sentence that starts with the name.
func (r *request[T]) design(m method[T]) (design[T], error) {
	d, err := m.plan(r)
	if err == nil && d.bytes > r.budget {
		err = r.overBudget(d.bytes)
	}
	return d, err
}

func (r *request[T]) overBudget(tableBytes int64) error {
	return fmt.Errorf("would need %d bytes, and the memory limit is %d", r.limit-r.budget+tableBytes, r.limit)
}
