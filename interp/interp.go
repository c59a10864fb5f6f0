// Package interp interpolates between knots, at the speed of package fbs: along a [Curve], or in a table, a [Grid].
//
// All curves take at least two knots with finite, ascending xs, and are built in linear time.
// A knot gives exactly its y, queries outside the knots get the nearest end's y, and NaN gives NaN.
// Linear and monotone curves never leave the range of the two knots around the query.
// Knots on a straight line give that line, whatever the kind of curve.
// The arithmetic is float64's for both float types, and works at any scale of xs and ys.
//
// Errors about unsorted, NaN or too few knots match [fbs.ErrUnsorted], [fbs.ErrNaN] and [fbs.ErrTooFewEdges].
package interp

import (
	"sort"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// A Curve is a function through knots. It is immutable and safe for concurrent use.
// Only this package's constructors make one: the methods of a zero or nil Curve panic.
// A *Curve[float64] satisfies gonum's interp.Predictor and interp.DerivativePredictor.
type Curve[T fbs.Float] struct {
	front  *index.Floats[T] // of the index of the pieces
	pieces pieces
}

// pieces are a Curve without its type of float.
type pieces struct {
	index *index.Core

	// Only one of these is in use. It has a piece before the knots, and then a piece from each knot on.
	//
	// Each kind of piece has two formulas. The plain formula is quick, but can overflow at extreme scales. Wherever it gives
	// no finite value, the careful formula works the value out again in arithmetic that cannot overflow.
	lines  []kernel.Line
	cubics []kernel.Cubic

	lastRise float64 // how far the tangent at the last knot rises over the width of the last cubic
}

func (c *Curve[T]) check() {
	if c == nil || c.front == nil {
		panic("interp: use of a Curve that NewLinear, NewCubic, NewNotAKnot, NewMonotone, NewAkima or NewHermite did not build")
	}
}

// Predict returns the curve's value at x.
func (c *Curve[T]) Predict(x T) T {
	c.check()
	x = number.Rounded(x)
	i := index.SearchFloat(c.front, x) + 1
	var y float64
	if c.pieces.cubics == nil {
		y = onLine(&c.pieces.lines[i], x)
	} else {
		y = onCubic(&c.pieces.cubics[i], x)
	}
	if !number.IsFinite(y) {
		y = c.pieces.carefully(i, float64(x))
	}
	return number.Rounded(T(y))
}

// carefully evaluates piece i with the careful formula.
func (c *pieces) carefully(i int, x float64) float64 {
	switch {
	case number.IsNaN(x):
		return x + x // The sum makes the NaN quiet, as a kernel's arithmetic does.
	case c.cubics == nil:
		return carefulLine(c.lines, i, x)
	}
	return carefulCubic(c.cubics, i, x)
}

// PredictDerivative returns the curve's slope at x. At a knot that is the slope to its right, but at the last
// knot the slope to its left. It is 0 where the curve holds its end value, and NaN for NaN.
func (c *Curve[T]) PredictDerivative(x T) T {
	if c.check(); number.IsNaN(x) {
		return x
	}
	x = number.Rounded(x)
	return T(c.pieces.derivative(index.SearchFloat(c.front, x)+1, float64(x)))
}

// derivative returns the slope at x, which lies in piece i.
func (c *pieces) derivative(i int, x float64) float64 {
	if i == c.index.Len && x == c.knot(i) {
		if c.cubics != nil {
			return c.lastRise / (c.knot(i) - c.knot(i-1))
		}
		i = sort.Search(i, func(j int) bool { return c.lines[j+1].X >= x }) // This skips back over any repeats of the last knot.
	}
	if c.cubics == nil {
		return c.lines[i].Derivative
	}
	return cubicDerivative(c.cubics, i, x)
}

// Extrapolated returns the same curve, but with its first and last piece going on beyond the knots.
// A linear curve that ends in a step, or at an infinite y, still holds its value there. c is unchanged.
func (c *Curve[T]) Extrapolated() *Curve[T] { return c.extended(false) }

// Tangents is [Curve.Extrapolated], but along the straight tangents at the two ends, where a cubic would run away.
func (c *Curve[T]) Tangents() *Curve[T] { return c.extended(true) }

func (c *Curve[T]) extended(tangents bool) *Curve[T] {
	c.check()
	extended := *c
	if p := &extended.pieces; p.cubics == nil {
		p.lines = extendLines(p.lines)
	} else {
		p.cubics = extendCubics(p.cubics, p.lastRise, tangents)
	}
	return &extended
}

// inner returns i if piece i of n lies between two knots. For an outer piece, it returns the piece next to it.
func inner(i, n int) int { return min(max(i, 1), n-2) }
