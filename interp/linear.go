package interp

import (
	"fmt"
	"math"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// NewLinear joins the knots with straight lines. A repeated x is a step, at which the last of its ys
// holds. ys may be infinite.
func NewLinear[T fbs.Float](xs, ys []T) (*Curve[T], error) { return newCurve(xs, ys, nil, false) }

// newCurve joins the knots with lines or, given their slopes, with cubics: see newCubics.
func newCurve[T fbs.Float](xs, ys []T, slopesOf func([]chord) ([]wide, error), bounded bool) (*Curve[T], error) {
	p, err := newPieces(job.BuilderOf[T](), mem.Untype(xs), job.Widen(mem.Untype(ys)), slopesOf, bounded)
	if err != nil {
		return nil, err
	}
	return &Curve[T]{index.FloatsOf[T](p.index), p}, nil
}

// newPieces checks what all curves need of their knots, indexes the xs, and joins the knots.
func newPieces(build job.Builder, knots mem.Untyped, ys []float64, slopesOf func([]chord) ([]wide, error), bounded bool) (pieces, error) {
	xs := job.Widen(knots)
	if len(xs) != len(ys) {
		return pieces{}, fmt.Errorf("interp: got %d xs and %d ys", len(xs), len(ys))
	}
	if len(xs) < 2 {
		return pieces{}, fmt.Errorf("interp: %w: got %d knots, need at least 2", fbs.ErrTooFewEdges, len(xs))
	}
	ix, err := build.New(knots)
	if err != nil {
		return pieces{}, fmt.Errorf("interp: xs: %w", err)
	}
	for i, x := range xs {
		switch {
		case !number.IsFinite(x):
			return pieces{}, fmt.Errorf("interp: xs[%d] = %v is not finite", i, ix.Key.Convert(x))
		case number.IsNaN(ys[i]):
			return pieces{}, nanY(i)
		}
	}
	if slopesOf != nil {
		return newCubics(ix, xs, ys, slopesOf, bounded)
	}
	return pieces{index: ix, lines: newLines(xs, ys)}, nil
}

// A nanY is the position of a NaN among the ys. It matches fbs.ErrNaN, whose own text speaks of edges.
type nanY int

func (i nanY) Error() string { return fmt.Sprintf("interp: ys[%d] = NaN", int(i)) }
func (nanY) Unwrap() error   { return fbs.ErrNaN }

func newLines(xs, ys []float64) []kernel.Line {
	lines := make([]kernel.Line, len(xs)+1)
	for i := range lines {
		lines[i].X, lines[i].Y = xs[max(i-1, 0)], ys[max(i-1, 0)]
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
	return number.IsFinite(slope) && math.Abs(slope) >= 2*number.MinNormal[float64]()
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
		if p := &lines[i]; number.IsFinite(lines[j].Y) && number.IsFinite(lines[j+1].Y) {
			p.Slope, p.Derivative = lines[j].Slope, lines[j].Derivative
			if number.IsNumber(p.Slope) { // With no knot to stay within, the slope needs no trimming.
				p.Slope = p.Derivative
			}
		}
	}
	return lines
}
