package fbs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A request is what a catalog plans from.
type request[T number.Any] struct {
	search.Request[T]
	*config
	isa ISA

	second, lastButOne T // of the edges, whose first and last are often the ends of T's range
}

// A planner plans each candidate at most once.
type planner[T number.Any] struct {
	*request[T]
	edges      search.Edges[T]
	algorithms catalog[T]
	plans      [len(candidates)]search.Plan[T]
	planned    [len(candidates)]bool
}

// plan returns the plan of an index over valid edges.
func plan[T number.Any](edges []T, c *config, algorithms catalog[T]) (index.Plan[T], error) {
	isa, err := chooseISA[T](c)
	if err != nil {
		return index.Plan[T]{}, err
	}
	copyBytes := int64(len(edges)) * int64(number.Size[T]())
	if copyBytes > c.limit {
		return index.Plan[T]{}, c.errCopy(copyBytes)
	}
	c.machine = cost.Machine{
		VectorBytes: isa.vectorBytes(), KeyBytes: number.Size[T](), NEON: isa == NEON, Caches: c.caches,
		Lean: c.algorithm == Auto && len(edges) <= leanEdges,
	}
	p := planner[T]{edges: search.NewEdges(edges, c.rules), algorithms: algorithms}
	if answer, ok := p.edges.OneAnswer(); ok {
		constant, a := search.Plan[T]{Table: search.Constant[T](answer), Work: c.machine.Work()}, int8(cmp.Or(c.algorithm, Offset))
		return index.Plan[T]{
			Edges: p.edges, Long: constant, InGo: constant, Bytes: int(copyBytes),
			About: index.About{Algorithm: a, Single: a, ISA: int8(isa), Automatic: c.algorithm == Auto},
		}, nil
	}
	p.request = &request[T]{Request: search.NewRequest(&p.edges, &c.machine, c.limit-copyBytes), config: c, isa: isa}
	n := len(edges)
	p.second, p.lastButOne = edges[min(1, (n-1)/2)], edges[max(n-2, n/2)]
	long, single, err := p.decide(c.algorithm)
	if err != nil {
		return index.Plan[T]{}, err
	}
	bytes := c.held + copyBytes + long.Bytes
	if single.Table != long.Table {
		bytes += single.Bytes
	}
	return index.Plan[T]{
		Edges: p.edges, Long: long.Plan, InGo: single.Plan,
		Kernel: findKernel[T](long.algorithm, isa), Large: c.machine.Large(max(long.Bytes, copyBytes)),
		Bytes: int(bytes), About: index.About{Algorithm: int8(long.algorithm), Single: int8(single.algorithm), ISA: int8(isa), Automatic: c.algorithm == Auto},
	}, nil
}

// named plans the algorithm that the user asked for.
func (p *planner[T]) named(a Algorithm) (choice[T], error) {
	p.Requested = true
	plan, err := p.algorithms.plan(p.request, a)
	if limit := p.held + p.limit; err == nil && plan.Bytes > p.Budget {
		err = fmt.Errorf("would need %d bytes, and the memory limit is %d", limit-p.Budget+plan.Bytes, limit)
	}
	if err != nil && !errors.Is(err, ErrInfeasible) { // as that of a converted copy is already
		err = fmt.Errorf("%w: %v %w", ErrInfeasible, a, err)
	}
	return choice[T]{a, plan}, err
}

// planOnce returns the plan of candidate i, which has no table if that refuses the keys.
func (p *planner[T]) planOnce(i int) *search.Plan[T] {
	if !p.planned[i] {
		p.plans[i], _ = p.algorithms.plan(p.request, candidates[i].algorithm)
		p.planned[i] = true
	}
	return &p.plans[i]
}

func (c *config) errCopy(bytes int64) error {
	return fmt.Errorf("%w: a copy of the edges would need %d bytes, and the memory limit is %d",
		ErrInfeasible, c.held+bytes, c.held+c.limit)
}

// chooseISA returns the instruction set that was asked for, or else the best on which the algorithm runs.
func chooseISA[T number.Any](c *config) (ISA, error) {
	isas, err := allowedISAs()
	switch {
	case err != nil:
		return 0, err
	case c.exactISA && !slices.Contains(isas, c.isa):
		return 0, fmt.Errorf("%w: %v is not among %v, which this build, this CPU and FBS_ISA allow", ErrUnsupported, c.isa, isas)
	case !algorithmNames.valid(int(c.algorithm)):
		return 0, fmt.Errorf("%w: there is no %v", ErrUnsupported, c.algorithm)
	}
	for _, isa := range slices.Backward(isas) {
		if (!c.exactISA || isa == c.isa) && (c.algorithm == Auto || runs[T](c.algorithm, isa)) {
			return isa, nil
		}
	}
	return 0, fmt.Errorf("%w: %v has no %v kernel for %T", ErrUnsupported, c.algorithm, c.isa, T(0))
}

// runs reports whether a has a batch search on isa. For integers, that may be one of their images as float64.
func runs[T number.Any](a Algorithm, isa ISA) bool {
	return isa == Portable || findKernel[T](a, isa).Exists() || !number.IsFloat[T]() && runs[float64](a, isa)
}
