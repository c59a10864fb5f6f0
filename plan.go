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

// plan fills in the parts of an index over valid edges.
func plan[T Float](p *index.Parts[T], edges []T, c *config) error {
	isa, err := chooseISA[T](c)
	if err != nil {
		return err
	}
	copyBytes := int64(len(edges)) * int64(floats.Size[T]())
	if copyBytes > c.limit {
		return c.errCopy(copyBytes)
	}
	a := c.algorithm
	c.machine = cost.Machine{
		VectorBytes: isa.vectorBytes(), FloatBytes: floats.Size[T](), NEON: isa == NEON, Caches: cpuCaches,
		Lean: a == Auto && len(edges) <= leanEdges,
	}
	p.Edges = search.NewEdges(edges, c.rules)
	r := search.NewRequest(&p.Edges, &c.machine, c.limit-copyBytes)
	if c.machine.Lean {
		r.Budget = min(r.Budget, int64(leanBytesAnEdge*len(edges)+leanBytes))
	}
	r.Requested = a != Auto
	p.ByBits = floats.Flushing() && r.Keys.NearZero()
	if a == Auto {
		a = auto(p, &r, isa)
	} else {
		if p.Plan, err = planAlgorithm(a, &r); err == nil && p.Plan.Bytes > r.Budget {
			err = fmt.Errorf("would need %d bytes, and the memory limit is %d", c.held+copyBytes+p.Plan.Bytes, c.held+c.limit)
		}
		if err != nil {
			return fmt.Errorf("%w: %v %w", ErrInfeasible, a, err)
		}
		p.About.Table = p.Plan.Table
	}
	p.Kernel, _ = findKernel[T](a, isa)
	p.Large, p.MinBatch = c.machine.Large(max(p.Plan.Bytes, copyBytes)), p.Plan.Work.MinBatch()
	p.About.Algorithm, p.About.ISA, p.About.Automatic = int8(a), int8(isa), c.algorithm == Auto
	p.About.Bytes = int(c.held + copyBytes + p.Plan.Bytes + p.InGo.Bytes)
	if p.HasQuick {
		p.About.Bytes += int(p.Quick.Bytes())
		p.MinBatch = p.Quick.Work(&c.machine).MinBatch()
	}
	return nil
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
	_, ok := findKernel[T](a, isa)
	return ok || isa == Portable
}
