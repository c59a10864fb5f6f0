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
	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// A Curve is a function through knots. It is immutable and safe for concurrent use.
// Only this package's constructors make one: the methods of a zero or nil Curve panic.
// A *Curve[float64] satisfies gonum's interp.Predictor and interp.DerivativePredictor.
type Curve[T fbs.Float] struct {
	index *fbs.Index[T]

	// Only one of these is in use. It has a piece before the knots, and then a piece from each knot on.
	//
	// Each kind of piece has two formulas. The plain formula is quick, but can overflow at extreme scales. Wherever it gives
	// no finite value, the careful formula works the value out again in arithmetic that cannot overflow.
	lines  []kernel.Line
	cubics []kernel.Cubic

	lastRise float64 // how far the tangent at the last knot rises over the width of the last cubic
}

func (c *Curve[T]) check() {
	if c == nil || c.index == nil {
		panic("interp: use of a Curve that NewLinear, NewCubic, NewNotAKnot, NewMonotone, NewAkima or NewHermite did not build")
	}
}

// Predict returns the curve's value at x.
func (c *Curve[T]) Predict(x T) T {
	c.check()
	x = floats.Rounded(x)
	i := c.index.Search(x) + 1
	var y float64
	if c.cubics == nil {
		y = onLine(&c.lines[i], x)
	} else {
		y = onCubic(&c.cubics[i], x)
	}
	if !floats.IsFinite(y) {
		return floats.Rounded(c.carefully(i, x))
	}
	return floats.Rounded(T(y))
}

// carefully evaluates piece i with the careful formula.
func (c *Curve[T]) carefully(i int, x T) T {
	switch {
	case number.IsNaN(x):
		return x + x // The sum makes the NaN quiet, as a kernel's arithmetic does.
	case c.cubics == nil:
		return T(carefulLine(c.lines, i, float64(x)))
	}
	return T(carefulCubic(c.cubics, i, float64(x)))
}

// PredictDerivative returns the curve's slope at x. At a knot that is the slope to its right, but at the last
// knot the slope to its left. It is 0 where the curve holds its end value, and NaN for NaN.
func (c *Curve[T]) PredictDerivative(x T) T {
	c.check()
	x = floats.Rounded(x)
	i := c.index.Search(x) + 1
	if i == c.index.Len() && float64(x) == c.knot(i) {
		if c.cubics != nil {
			return floats.Rounded(T(c.lastRise / (c.knot(i) - c.knot(i-1))))
		}
		i = c.index.Search(number.Prev(x)) + 1 // This skips back over any repeats of the last knot.
	}
	switch {
	case number.IsNaN(x):
		return x
	case c.cubics == nil:
		return T(c.lines[i].Derivative)
	}
	return floats.Rounded(T(cubicDerivative(c.cubics, i, float64(x))))
}

// Extrapolated returns the same curve, but with its first and last piece going on beyond the knots.
// A linear curve that ends in a step, or at an infinite y, still holds its value there. c is unchanged.
func (c *Curve[T]) Extrapolated() *Curve[T] { return c.extended(false) }

// Tangents is [Curve.Extrapolated], but along the straight tangents at the two ends, where a cubic would run away.
func (c *Curve[T]) Tangents() *Curve[T] { return c.extended(true) }

func (c *Curve[T]) extended(tangents bool) *Curve[T] {
	if c.check(); c.cubics == nil {
		return &Curve[T]{index: c.index, lines: extendLines(c.lines)}
	}
	return &Curve[T]{index: c.index, cubics: extendCubics(c.cubics, c.lastRise, tangents), lastRise: c.lastRise}
}

// inner returns i if piece i of n lies between two knots. For an outer piece, it returns the piece next to it.
func inner(i, n int) int { return min(max(i, 1), n-2) }
