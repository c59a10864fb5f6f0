package fbs

import (
	"fmt"
	"slices"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/search"
)

const (
	// leanEdges is the most edges for which Auto keeps an index lean. It covers the buckets of metrics.
	leanEdges = 128
	// The most that the tables of a lean index take. Buckets need a tenth of it, and random weights all.
	leanBytesAnEdge, leanBytes = 160, 2 << 10
)

// A planner plans algorithms for one set of edges.
type planner[T Float] struct {
	search.Request[T]
	*config
	isa     ISA
	plans   [len(candidates)]search.Plan[T]
	planned [len(candidates)]bool
}

// plan returns the plan of an index over valid edges.
func plan[T Float](edges []T, c *config) (index.Plan[T], error) {
	isa, err := chooseISA[T](c)
	if err != nil {
		return index.Plan[T]{}, err
	}
	copyBytes := int64(len(edges)) * int64(floats.Size[T]())
	if copyBytes > c.limit {
		return index.Plan[T]{}, c.errCopy(copyBytes)
	}
	c.machine = cost.Machine{
		VectorBytes: isa.vectorBytes(), FloatBytes: floats.Size[T](), NEON: isa == NEON, Caches: cpuCaches,
		Lean: c.algorithm == Auto && len(edges) <= leanEdges,
	}
	held, budget := search.NewEdges(edges, c.rules), c.limit-copyBytes
	if c.machine.Lean {
		budget = min(budget, int64(leanBytesAnEdge*len(edges)+leanBytes))
	}
	p := planner[T]{Request: search.NewRequest(&held, &c.machine, budget), config: c, isa: isa}
	long, single, err := p.decide(c.algorithm, held.OneAnswer())
	bytes := c.held + copyBytes + long.Bytes
	if single.Table != long.Table {
		bytes += single.Bytes
	}
	if long.algorithm == quickTable { // which is that in all but detail
		long.algorithm = BinadeWindow
	}
	return index.Plan[T]{
		Edges: held, Long: long.Plan, InGo: single.Plan,
		Kernel: findKernel[T](long.algorithm, isa), Large: c.machine.Large(max(long.Bytes, copyBytes)),
		About: index.About{Bytes: int(bytes), Algorithm: int8(long.algorithm), ISA: int8(isa), Automatic: c.algorithm == Auto},
	}, err
}

// named plans the algorithm that the user asked for.
func (p *planner[T]) named(a Algorithm) (choice[T], error) {
	p.Requested = true
	plan, err := planAlgorithm(a, &p.Request)
	if limit := p.held + p.limit; err == nil && plan.Bytes > p.Budget {
		err = fmt.Errorf("would need %d bytes, and the memory limit is %d", limit-p.Budget+plan.Bytes, limit)
	}
	if err != nil {
		return choice[T]{}, fmt.Errorf("%w: %v %w", ErrInfeasible, a, err)
	}
	return choice[T]{a, plan}, nil
}

// planOnce returns the plan of candidate i, which has no table if that refuses the keys.
func (p *planner[T]) planOnce(i int) search.Plan[T] {
	if !p.planned[i] {
		p.plans[i], _ = planAlgorithm(candidates[i].algorithm, &p.Request)
		p.planned[i] = true
	}
	return p.plans[i]
}

func (c *config) errCopy(bytes int64) error {
	return fmt.Errorf("%w: a copy of the edges would need %d bytes, and the memory limit is %d",
		ErrInfeasible, c.held+bytes, c.held+c.limit)
}

// chooseISA returns the instruction set that was asked for, or else the best on which the algorithm runs.
func chooseISA[T Float](c *config) (ISA, error) {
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
	return 0, fmt.Errorf("%w: %v has no %v kernel for float%d", ErrUnsupported, c.algorithm, c.isa, 8*floats.Size[T]())
}

// runs reports whether a has a batch search on isa.
func runs[T Float](a Algorithm, isa ISA) bool {
	return isa == Portable || findKernel[T](a, isa).Exists()
}
