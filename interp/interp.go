// Package interp interpolates between knots, at the speed of package fbs.
//
// All curves take at least two knots with finite, ascending xs, and are built in linear time.
// A knot gives exactly its y, queries outside the knots get the nearest end's y, and NaN gives NaN.
// The arithmetic is float64's for both float types.
//
// Errors about unsorted, NaN or too few knots match [fbs.ErrUnsorted], [fbs.ErrNaN] and [fbs.ErrTooFewEdges].
package interp

import (
	"fmt"
	"math"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/batch"
	"github.com/fbs/fbs/internal/floats"
)

// A Curve is a function through knots. It is immutable and safe for concurrent use.
// A *Curve[float64] satisfies gonum's interp.Predictor.
type Curve[T fbs.Float] struct {
	index  *fbs.Index[T]
	pieces []piece // a constant before the knots, then one from each knot on; the last is a constant too
}

// A piece is y + bt + ct² + dt³, where t goes from 0 at x to 1 at x + width.
// Where that gives NaN, carefully has the answer.
type piece struct{ x, width, y, b, c, d float64 }

func (p *piece) at(x float64) float64 {
	t := (x - p.x) / p.width
	return p.y + t*(p.b+t*(p.c+t*p.d))
}

// NewLinear joins the knots with straight lines. A repeated x is a step, at which the last of its ys
// holds. ys may be infinite.
func NewLinear[T fbs.Float](xs, ys []T) (*Curve[T], error) {
	if len(xs) != len(ys) {
		return nil, fmt.Errorf("interp: got %d xs and %d ys", len(xs), len(ys))
	}
	if len(xs) < 2 {
		return nil, fmt.Errorf("interp: %w: got %d knots, need at least 2", fbs.ErrTooFewEdges, len(xs))
	}
	index, err := fbs.New(xs)
	if err != nil {
		return nil, fmt.Errorf("interp: xs: %w", err)
	}
	pieces := make([]piece, len(xs)+1)
	pieces[0] = piece{width: math.Inf(1), y: float64(ys[0])}
	for i, x := range xs {
		switch {
		case !floats.IsFinite(x):
			return nil, fmt.Errorf("interp: xs[%d] = %v is not finite", i, x)
		case floats.IsNaN(ys[i]):
			return nil, fmt.Errorf("interp: %w: ys[%d] = NaN", fbs.ErrNaN, i)
		}
		p := piece{x: float64(x), width: math.Inf(1), y: float64(ys[i])}
		if i+1 < len(xs) {
			p.width, p.b = float64(xs[i+1])-p.x, float64(ys[i+1])-p.y
			if !floats.IsFinite(p.width) || !floats.IsFinite(p.b) {
				p.b = math.NaN()
			}
		}
		pieces[i+1] = p
	}
	return &Curve[T]{index, pieces}, nil
}

// Predict returns the curve's value at x.
func (c *Curve[T]) Predict(x T) T {
	i := c.index.Search(x) + 1
	y := c.pieces[i].at(float64(x))
	if math.IsNaN(y) {
		y = carefully(c.pieces, i, float64(x))
	}
	return T(y)
}

// PredictBatch returns Predict(x) for each of xs. It stores the values in dst[:len(xs)],
// or in a new slice if dst's capacity is less than that. dst may be xs itself.
func (c *Curve[T]) PredictBatch(dst, xs []T) []T {
	dst = batch.Resize(dst, len(xs))
	var buffer [batch.Block]int32
	rest := dst
	for block := range slices.Chunk(xs, batch.Block) {
		intervals := c.index.SearchBatch(buffer[:], block)
		for k := 0; k < len(block); k++ {
			if k += evaluate(rest[k:], block[k:], intervals[k:], c.pieces); k < len(block) {
				rest[k] = c.Predict(block[k])
			}
		}
		rest = rest[len(block):]
	}
	return dst
}

// evaluate stores values up to the first that comes out as NaN, and returns how many it stored.
// With no call in it, the loop keeps everything in registers.
//
//go:noinline
func evaluate[T fbs.Float](dst, xs []T, intervals []int32, pieces []piece) int {
	dst, intervals = dst[:len(xs)], intervals[:len(xs)]
	for k, x := range xs {
		y := pieces[uint32(intervals[k]+1)].at(float64(x))
		if math.IsNaN(y) {
			return k
		}
		dst[k] = T(y)
	}
	return len(xs)
}

// carefully evaluates piece i where infinities get in the way: at a query far outside the knots,
// and on a line with an infinite end or with differences that overflow.
func carefully(pieces []piece, i int, x float64) float64 {
	p := pieces[i]
	switch {
	case math.IsNaN(x):
		return x
	case i == 0 || i == len(pieces)-1 || x == p.x:
		return p.y
	}
	next := pieces[i+1]
	if math.IsInf(p.y, 0) || math.IsInf(next.y, 0) {
		return p.y + next.y
	}
	t := (x - p.x) / p.width
	if math.IsInf(p.width, 0) {
		t = (x/2 - p.x/2) / (next.x/2 - p.x/2)
	}
	return (1-t)*p.y + t*next.y
}
