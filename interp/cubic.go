package interp

import (
	"fmt"
	"math"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
)

// NewCubic returns the natural cubic spline: its second derivative is continuous, and zero at both ends.
// xs must not repeat, and ys must be finite.
func NewCubic[T fbs.Float](xs, ys []T) (*Curve[T], error) { return newHermite(xs, ys, naturalSlopes) }

// NewMonotone returns the PCHIP curve, as SciPy's PchipInterpolator defines it: a cubic with a continuous
// slope that never overshoots its knots. xs must not repeat, and ys must be finite.
func NewMonotone[T fbs.Float](xs, ys []T) (*Curve[T], error) {
	return newHermite(xs, ys, monotoneSlopes)
}

// newHermite bends the lines between the knots into cubics with the slopes that slopesOf gives the knots.
func newHermite[T fbs.Float](xs, ys []T, slopesOf func(lines []piece) []float64) (*Curve[T], error) {
	curve, err := NewLinear(xs, ys)
	if err != nil {
		return nil, err
	}
	for i, y := range ys {
		switch {
		case !floats.IsFinite(y):
			return nil, fmt.Errorf("interp: ys[%d] = %v, which only a linear curve allows", i, y)
		case i > 0 && xs[i] == xs[i-1]:
			return nil, fmt.Errorf("interp: %w: xs[%d] repeats %v, which only a linear curve allows", fbs.ErrUnsorted, i, xs[i])
		}
	}
	lines := curve.pieces[1:len(xs)]
	if len(lines) == 1 {
		return curve, nil
	}
	slopes := slopesOf(lines)
	for i := range lines {
		p := &lines[i]
		start, end := slopes[i]*p.width-p.b, slopes[i+1]*p.width-p.b // how far each end departs from the line
		p.b, p.c, p.d = slopes[i]*p.width, -2*start-end, start+end
		if !floats.IsFinite(math.Abs(p.y) + math.Abs(p.b) + math.Abs(p.c) + math.Abs(p.d)) {
			return nil, fmt.Errorf("interp: the cubic from xs[%d] = %v to %v overflows float64", i, xs[i], xs[i+1])
		}
	}
	return curve, nil
}

func (p *piece) slope() float64 { return p.b / p.width }

// naturalSlopes solves the spline's tridiagonal system by elimination. With s for the slopes of the lines,
// the row of knot i is w*m[i-1] + 2*m[i] + (1-w)*m[i+1] = 3*(w*s[i-1] + (1-w)*s[i]).
func naturalSlopes(lines []piece) []float64 {
	n := len(lines)
	m, upper := make([]float64, n+1), make([]float64, n+1)
	m[0], upper[0] = 1.5*lines[0].slope(), 0.5
	for i := 1; i <= n; i++ {
		w, right := 1.0, 0.0
		if i < n {
			w, right = 1/(1+lines[i-1].width/lines[i].width), lines[i].slope()
		}
		pivot := 2 - w*upper[i-1]
		m[i], upper[i] = (3*(w*lines[i-1].slope()+(1-w)*right)-w*m[i-1])/pivot, (1-w)/pivot
	}
	for i := n - 1; i >= 0; i-- {
		m[i] -= upper[i] * m[i+1]
	}
	return m
}

// monotoneSlopes gives a knot a weighted harmonic mean of the slopes on its sides, or 0 where they disagree.
func monotoneSlopes(lines []piece) []float64 {
	n := len(lines)
	m := make([]float64, n+1)
	for i := 1; i < n; i++ {
		if left, right := lines[i-1].slope(), lines[i].slope(); sameSign(left, right) {
			w := (1 + 1/(1+lines[i-1].width/lines[i].width)) / 3
			m[i] = 1 / (w/left + (1-w)/right)
		}
	}
	m[0], m[n] = endSlope(&lines[0], &lines[1]), endSlope(&lines[n-1], &lines[n-2])
	return m
}

// endSlope is that of the parabola through the three end knots, limited to keep the end piece monotone.
func endSlope(end, inner *piece) float64 {
	s := end.slope()
	m := s + (s-inner.slope())/(1+inner.width/end.width)
	if !sameSign(m, s) {
		return 0
	}
	return math.Copysign(min(math.Abs(m), 3*math.Abs(s)), s)
}

func sameSign(a, b float64) bool { return a > 0 && b > 0 || a < 0 && b < 0 }
