package interp

import (
	"fmt"
	"math"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// NewCubic returns the natural cubic spline: its second derivative is continuous, and zero at both ends.
// As for every cubic curve, xs must not repeat, and ys must be finite.
func NewCubic[T fbs.Float](xs, ys []T) (*Curve[T], error) {
	return newCurve(xs, ys, fromChords(naturalSlopes), false)
}

// NewNotAKnot returns SciPy's default CubicSpline: its second derivative is continuous, and its first two pieces are
// one cubic, as are its last two. Three knots give a parabola, and two a line.
func NewNotAKnot[T fbs.Float](xs, ys []T) (*Curve[T], error) {
	return newCurve(xs, ys, fromChords(notAKnotSlopes), false)
}

// NewMonotone returns the PCHIP curve, as SciPy's PchipInterpolator defines it: a cubic with a continuous
// slope that never overshoots its knots.
func NewMonotone[T fbs.Float](xs, ys []T) (*Curve[T], error) {
	return newCurve(xs, ys, fromChords(monotoneSlopes), true)
}

// NewAkima returns Akima's curve: a cubic with a continuous slope, in which a knot bends only the pieces near it.
// Two knots give a line.
func NewAkima[T fbs.Float](xs, ys []T) (*Curve[T], error) {
	return newCurve(xs, ys, fromChords(akimaSlopes), false)
}

// NewHermite returns the cubic curve that has these finite slopes at the knots.
func NewHermite[T fbs.Float](xs, ys, slopes []T) (*Curve[T], error) {
	if len(slopes) != len(xs) {
		return nil, fmt.Errorf("interp: got %d xs and %d slopes", len(xs), len(slopes))
	}
	return newCurve(xs, ys, func([]chord) ([]wide, error) {
		given := make([]wide, len(slopes))
		for i, slope := range slopes {
			if given[i] = widen(float64(slope)); !number.IsFinite(slope) {
				return nil, fmt.Errorf("interp: slopes[%d] = %v is not finite", i, slope)
			}
		}
		return given, nil
	}, false)
}

// newCubics joins the knots with cubics, which have the slopes that slopesOf gives the knots.
// If bounded, their values are clamped to their knots, which rounding could pass.
func newCubics(ix *index.Core, xs, ys []float64, slopesOf func([]chord) ([]wide, error), bounded bool) (c pieces, err error) {
	for i, y := range ys {
		switch {
		case !number.IsFinite(y):
			return c, fmt.Errorf("interp: ys[%d] = %v, which only a linear curve allows", i, ix.Key.Convert(y))
		case i > 0 && xs[i] == xs[i-1]:
			return c, fmt.Errorf("interp: %w: xs[%d] repeats %v, which only a linear curve allows", fbs.ErrUnsorted, i, ix.Key.Convert(xs[i]))
		}
	}
	chords := newChords(xs, ys, ix.WideNext(1)-1)
	slopes, err := slopesOf(chords)
	if err != nil {
		return c, err
	}
	if straight(chords) && !slices.ContainsFunc(slopes, func(slope wide) bool { return !alike(slope, chords[0].exact) }) {
		return pieces{index: ix, lines: newLines(xs, ys)}, nil
	}
	c = pieces{index: ix, cubics: make([]kernel.Cubic, len(xs)+1)}
	for i := range c.cubics {
		c.cubics[i] = kernel.Cubic{X: xs[max(i-1, 0)], Y: ys[max(i-1, 0)], Low: math.Inf(-1), High: math.Inf(1)}
	}
	for i, chord := range chords {
		p := &c.cubics[i+1]
		p.B, c.lastRise = chord.riseAt(slopes[i]), chord.riseAt(slopes[i+1])
		start, end := p.B-chord.rise, c.lastRise-chord.rise // how far each end departs from the chord
		p.Scale, p.C, p.D = 1/chord.width, float64(-2*start)-end, start+end
		if !number.IsFinite(chord.width) || !number.IsFinite(math.Abs(p.Y)+math.Abs(p.B)+math.Abs(p.C)+math.Abs(p.D)) {
			return c, fmt.Errorf("interp: the cubic from xs[%d] = %v to %v overflows float64", i, ix.Key.Convert(xs[i]), ix.Key.Convert(xs[i+1]))
		}
		if math.IsInf(p.Scale, 0) {
			p.Scale = math.NaN() // This sends every query to the careful formula.
		}
		if next := c.cubics[i+2].Y; bounded {
			p.Low, p.High = min(p.Y, next), max(p.Y, next)
		}
	}
	return c, nil
}

// onCubic is the plain formula. The conversions forbid fused multiply-adds, so that all builds agree.
func onCubic[T fbs.Float](p *kernel.Cubic, x T) float64 {
	t := (float64(x) - p.X) * p.Scale
	y := p.Y + float64(t*(p.B+float64(t*(p.C+float64(t*p.D)))))
	if y < p.Low {
		return p.Low
	}
	if y > p.High {
		return p.High
	}
	return y
}

// locate returns the cubic that piece i follows, the t of x in that cubic, and the width that t is measured in.
// It does without the Scale, which may have overflowed.
func locate(cubics []kernel.Cubic, i int, x float64) (p kernel.Cubic, t, width wide) {
	j := inner(i, len(cubics))
	if p = cubics[i]; !number.IsFinite(p.C) { // extendCubics overflowed when it moved piece j to the last knot.
		p.X, p.Y, p.B, p.C = cubics[j].X, cubics[j].Y, cubics[j].B, cubics[j].C
	}
	width = span(cubics[j].X, cubics[j+1].X)
	return p, span(p.X, x).over(width), width
}

// carefulCubic is the careful formula for piece i.
func carefulCubic(cubics []kernel.Cubic, i int, x float64) float64 {
	if x == cubics[i].X {
		return cubics[i].Y
	}
	p, t, _ := locate(cubics, i, x)
	return min(max(horner(t, widen(p.D), widen(p.C), widen(p.B), widen(p.Y)).float(), p.Low), p.High)
}

// cubicDerivative returns the slope of piece i at x.
func cubicDerivative(cubics []kernel.Cubic, i int, x float64) float64 {
	p, j := &cubics[i], inner(i, len(cubics))
	width := cubics[j+1].X - cubics[j].X
	t := (x - p.X) / width
	slope := (p.B + float64(t*(float64(2*p.C)+float64(t*(3*p.D))))) / width
	if !number.IsFinite(slope) { // Perhaps only an intermediate result overflowed.
		p, t, width := locate(cubics, i, x)
		slope = horner(t, widen(p.D).times(widen(3)), scaled(p.C, 1), widen(p.B)).over(width).float()
	}
	if p.Y == p.Low && slope < 0 || p.Y == p.High && slope > 0 { // Only rounding can turn a monotone piece back.
		return 0
	}
	return slope
}

// extendCubics makes the outer pieces go on from the end pieces, or only along their tangents.
// The last piece is rewritten to start at the last knot, so that the curve still gives exactly its y there.
func extendCubics(cubics []kernel.Cubic, lastRise float64, tangents bool) []kernel.Cubic {
	cubics = mem.Clone(cubics)
	n := len(cubics)
	first, last, p := &cubics[0], &cubics[n-1], cubics[n-2]
	first.Scale, first.B, first.C, first.D = cubics[1].Scale, cubics[1].B, cubics[1].C, cubics[1].D
	last.Scale, last.B, last.C, last.D = p.Scale, lastRise, p.C+p.D+float64(2*p.D), p.D
	if tangents {
		first.C, first.D, last.C, last.D = 0, 0, 0, 0
	}
	return cubics
}
