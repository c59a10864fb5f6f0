package interp

import (
	"fmt"
	"math"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// NewLinear joins the knots with straight lines. A repeated x is a step, at which the last of its ys
// holds. ys may be infinite.
func NewLinear[T fbs.Float](xs, ys []T) (*Curve[T], error) {
	ix, err := indexKnots(xs, ys)
	if err != nil {
		return nil, err
	}
	return &Curve[T]{index: ix, lines: newLines(xs, ys)}, nil
}

// indexKnots checks what all curves need of their knots, and returns the index of the xs.
func indexKnots[T fbs.Float](xs, ys []T) (*fbs.Index[T], error) {
	if len(xs) != len(ys) {
		return nil, fmt.Errorf("interp: got %d xs and %d ys", len(xs), len(ys))
	}
	if len(xs) < 2 {
		return nil, fmt.Errorf("interp: %w: got %d knots, need at least 2", fbs.ErrTooFewEdges, len(xs))
	}
	ix, err := fbs.New(xs)
	if err != nil {
		return nil, fmt.Errorf("interp: xs: %w", err)
	}
	for i, x := range xs {
		switch {
		case !floats.IsFinite(x):
			return nil, fmt.Errorf("interp: xs[%d] = %v is not finite", i, x)
		case number.IsNaN(ys[i]):
			return nil, nanY(i)
		}
	}
	return ix, nil
}

// A nanY is the position of a NaN among the ys. It matches fbs.ErrNaN, whose own text speaks of edges.
type nanY int

func (i nanY) Error() string { return fmt.Sprintf("interp: ys[%d] = NaN", int(i)) }
func (nanY) Unwrap() error   { return fbs.ErrNaN }

func newLines[T fbs.Float](xs, ys []T) []kernel.Line {
	lines := make([]kernel.Line, len(xs)+1)
	for i := range lines {
		lines[i].X, lines[i].Y = float64(xs[max(i-1, 0)]), float64(ys[max(i-1, 0)])
	}
	for i := 1; i < len(xs); i++ {
		aim(&lines[i], lines[i+1])
	}
	return lines
}

// aim gives p the slope that leads to the next knot. If no normal float64 can hold that slope, it is NaN,
// which sends every query to the careful formula.
func aim(p *kernel.Line, next kernel.Line) {
	width, rise := next.X-p.X, next.Y-p.Y
	if width == 0 || p.Y == next.Y { // No query lands in a step, and a flat piece keeps its slope of 0.
		return
	}
	if p.Derivative = rise / width; !isNormal(p.Derivative) {
		p.Slope, p.Derivative = math.NaN(), span(p.Y, next.Y).over(span(p.X, next.X)).float()
		return
	}
	// The rounded formula never turns back, so it stays within the knots if it does at the last query.
	// Each of the roundings in the slope and the formula can take an ulp to undo.
	last := number.Prev(next.X)
	for p.Slope = p.Derivative; rise > 0 && onLine(p, last) > next.Y || rise < 0 && onLine(p, last) < next.Y; {
		p.Slope = math.Nextafter(p.Slope, 0)
	}
}

// onLine is the plain formula. The conversion forbids a fused multiply-add, so that all builds agree.
func onLine[T fbs.Float](p *kernel.Line, x T) float64 { return p.Y + float64((float64(x)-p.X)*p.Slope) }

// isNormal reports whether a slope is finite, and far enough from the subnormals to keep its precision when it is trimmed.
func isNormal(slope float64) bool {
	return floats.IsFinite(slope) && math.Abs(slope) >= 2*floats.MinNormal[float64]()
}

// carefulLine evaluates piece i from its two knots, and so needs no slope.
func carefulLine(lines []kernel.Line, i int, x float64) float64 {
	p, j := lines[i], inner(i, len(lines))
	from, to := lines[j], lines[j+1]
	switch {
	case p.Slope == 0 || x == p.X:
		return p.Y
	case math.IsInf(from.Y, 0) || math.IsInf(to.Y, 0):
		return from.Y + to.Y
	}
	t := span(p.X, x).over(span(from.X, to.X))
	y := horner(t, span(from.Y, to.Y), widen(p.Y)).float()
	if i != j {
		return y
	}
	return min(max(y, min(from.Y, to.Y)), max(from.Y, to.Y))
}

// extendLines returns a copy whose outer pieces go on with the slopes of the pieces next to them.
func extendLines(lines []kernel.Line) []kernel.Line {
	lines = mem.Clone(lines)
	for _, i := range []int{0, len(lines) - 1} {
		j := inner(i, len(lines))
		if p := &lines[i]; floats.IsFinite(lines[j].Y) && floats.IsFinite(lines[j+1].Y) {
			p.Slope, p.Derivative = lines[j].Slope, lines[j].Derivative
			if number.IsNumber(p.Slope) { // With no knot to stay within, the slope needs no trimming.
				p.Slope = p.Derivative
			}
		}
	}
	return lines
}
