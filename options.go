package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/number"
)

// An Option adjusts [New], [NewInt], [NewString] or [NewFunc]. Where two set the same thing, the later wins.
type Option func(*config)

// defaultLimit is the memory limit for that many edges, unless an option sets another.
func defaultLimit(edges int) int64 { return 64*int64(edges) + 64<<10 }

// configure applies the options to the defaults.
func configure(key number.Type, limit int64, opts []Option) *config {
	c := &config{key: key, limit: min(limit, math.MaxInt), caches: cpuCaches}
	for _, opt := range opts {
		if opt != nil {
			opt(c)
		}
	}
	return c
}

// WithRightClosed makes the intervals (a, b], as in Prometheus, OpenTelemetry and pandas.cut:
// the answer is the number of edges < z, minus one. NaN still gives n-1.
func WithRightClosed() Option { return func(c *config) { c.rules.RightClosed = true } }

// WithClosedEnds closes the one open outer end, as numpy.histogram does: z equal to the last edge
// gives n-2 or, with [WithRightClosed], z equal to the first edge gives 0. It needs two edges.
func WithClosedEnds() Option { return func(c *config) { c.rules.ClosedEnds = true } }

// WithClamp clamps answers to [0, n-2], so that each names an interval. It needs two edges.
func WithClamp() Option { return func(c *config) { c.rules.Clamp = true } }

// AllowEmpty lets an index have no edges, as for a metric without bounds or an empty ring.
// Every answer is then -1. It also lets a histogram have one edge or none. [WithClosedEnds] and [WithClamp] still need two edges.
func AllowEmpty() Option { return func(c *config) { c.rules.AllowEmpty = true } }

// WithMemoryLimit bounds [Info].Bytes, which includes the copy of the edges. The default is 64 bytes
// an edge plus 64 KiB, and for [NewString] and [NewFunc] that copy too. [Auto] works within any limit that holds that copy.
//
// There are two exceptions. [NewFunc] also needs room for the prefixes. And kernels read 8-bit and 16-bit integers from a
// second copy, of 4 bytes an edge. If the limit has no room for that, Auto searches in Go, and so it fails under
// [WithISA] with any other instruction set than [Portable].
func WithMemoryLimit(bytes int) Option { return func(c *config) { c.limit = int64(bytes) } }

// WithAlgorithm uses exactly this algorithm, or makes [New] fail. Without [WithISA],
// it runs on the best instruction set for which it has a kernel.
//
// There is one exception. If the thread has subnormal floats switched off, and an edge is zero or subnormal, searches in Go
// use [Classic] on the bits of the floats, since no other would be exact.
func WithAlgorithm(a Algorithm) Option { return func(c *config) { c.algorithm = a } }

// WithISA uses exactly this instruction set, or makes [New] fail with [ErrUnsupported].
func WithISA(isa ISA) Option { return func(c *config) { c.isa, c.exactISA = isa, true } }
