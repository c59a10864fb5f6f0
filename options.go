package fbs

import "math"

// An Option adjusts [New]. Where two set the same thing, the later wins.
type Option func(*config)

type config struct {
	rules
	limit     int64
	algorithm Algorithm
	isa       ISA
	exactISA  bool
}

func configure(edges int, opts []Option) config {
	c := config{limit: min(64*int64(edges)+64<<10, math.MaxInt)}
	for _, opt := range opts {
		if opt != nil {
			opt(&c)
		}
	}
	return c
}

// WithRightClosed makes the intervals (a, b], as in Prometheus, OpenTelemetry and pandas.cut:
// the answer is the number of edges < z, minus one. NaN still gives n-1.
func WithRightClosed() Option { return func(c *config) { c.rightClosed = true } }

// WithClosedEnds closes the one open outer end, as numpy.histogram does: z equal to the last edge
// gives n-2 or, with [WithRightClosed], z equal to the first edge gives 0. It needs two edges.
func WithClosedEnds() Option { return func(c *config) { c.closedEnds = true } }

// WithClamp clamps answers to [0, n-2], so that each names an interval. It needs two edges.
func WithClamp() Option { return func(c *config) { c.clamp = true } }

// WithMemoryLimit bounds [Info].Bytes, which includes the copy of the edges. The default is 64 bytes
// an edge plus 64 KiB. [Auto] works within any limit that holds that copy.
func WithMemoryLimit(bytes int) Option { return func(c *config) { c.limit = int64(bytes) } }

// WithAlgorithm uses exactly this algorithm, or makes [New] fail. Without [WithISA],
// it runs on the best instruction set for which it has a kernel.
func WithAlgorithm(a Algorithm) Option { return func(c *config) { c.algorithm = a } }

// WithISA uses exactly this instruction set, or makes [New] fail with [ErrUnsupported].
func WithISA(isa ISA) Option { return func(c *config) { c.isa, c.exactISA = isa, true } }
