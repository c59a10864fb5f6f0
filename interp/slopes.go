package interp

import (
	"fmt"
	"math"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
)

// A chord is the straight line between two knots.
//
// Its slope can be far outside the range of float64 although the curve is not. So all the slopes of a curve
// are in a unit of its own, a power of two, which also makes them the same at any scale of xs and ys.
type chord struct{ width, rise, slope float64 }

// steepestExponent is that of the steepest slope in its unit. It leaves room for sums of a few slopes.
const steepestExponent = 1017

// chordSlopes returns the slope from each knot to the next. Knots on a line must give equal slopes, since a cubic
// magnifies any difference without bound. So a slope that differs from the last only by rounding is made the same.
func chordSlopes[T fbs.Float](xs, ys []T) []wide {
	const rounding = 0x1p-50 // each of two slopes has been rounded three times, by up to 2^-53
	slopes := make([]wide, len(xs)-1)
	for i := range slopes {
		slopes[i] = span(float64(ys[i]), float64(ys[i+1])).over(span(float64(xs[i]), float64(xs[i+1])))
		if i > 0 && math.Abs(slopes[i].over(slopes[i-1]).float()-1) <= rounding {
			slopes[i] = slopes[i-1]
		}
	}
	return slopes
}

// newChords also returns the exponent of the unit.
func newChords[T fbs.Float](xs, ys []T, slopes []wide) (chords []chord, unit int, err error) {
	steepest := slices.MaxFunc(slopes, func(a, b wide) int { return a.exponent - b.exponent })
	chords, unit = make([]chord, len(slopes)), steepest.exponent-steepestExponent
	for i := range chords {
		c := chord{float64(xs[i+1]) - float64(xs[i]), float64(ys[i+1]) - float64(ys[i]), slopes[i].in(unit)}
		switch chords[i] = c; {
		case !floats.IsFinite(c.width) || !floats.IsFinite(c.rise):
			return nil, 0, errOverflow(xs, i)
		case c.rise != 0 && math.Abs(c.slope) < floats.MinNormal[float64]():
			return nil, 0, fmt.Errorf("interp: the slope from xs[%d] = %v to %v underflows float64 beside the steepest", i, xs[i], xs[i+1])
		}
	}
	return chords, unit, nil
}

// riseAt returns how far a line of that slope would rise over the chord's width.
func (c chord) riseAt(slope float64, unit int) float64 {
	if slope == c.slope { // exactly, so that a straight piece has no higher terms
		return c.rise
	}
	return scaled(slope, unit).times(widen(c.width)).float()
}

// naturalSlopes solves the spline's tridiagonal system by elimination. With s for the slopes of the chords,
// the row of knot i is w*m[i-1] + 2*m[i] + (1-w)*m[i+1] = 3*(w*s[i-1] + (1-w)*s[i]).
func naturalSlopes(chords []chord) []float64 {
	n := len(chords)
	m, upper := make([]float64, n+1), make([]float64, n+1)
	m[0], upper[0] = 1.5*chords[0].slope, 0.5
	for i := 1; i <= n; i++ {
		w, right := 1.0, 0.0
		if i < n {
			w, right = 1/(1+chords[i-1].width/chords[i].width), chords[i].slope
		}
		pivot := 2 - w*upper[i-1]
		m[i], upper[i] = (3*(w*chords[i-1].slope+(1-w)*right)-w*m[i-1])/pivot, (1-w)/pivot
	}
	for i := n - 1; i >= 0; i-- {
		m[i] -= upper[i] * m[i+1]
	}
	return m
}

// monotoneSlopes gives a knot a weighted harmonic mean of the slopes on its sides, or 0 where they disagree.
func monotoneSlopes(chords []chord) []float64 {
	n := len(chords)
	m := make([]float64, n+1)
	for i := 1; i < n; i++ {
		if left, right := chords[i-1].slope, chords[i].slope; left == right { // which the mean would round
			m[i] = left
		} else if sameSign(left, right) {
			w := (1 + 1/(1+chords[i-1].width/chords[i].width)) / 3
			m[i] = 1 / (w/left + (1-w)/right)
		}
	}
	m[0], m[n] = endSlope(chords[0], chords[1]), endSlope(chords[n-1], chords[n-2])
	return m
}

// endSlope is that of the parabola through the three end knots, limited to keep the end piece monotone.
func endSlope(end, inner chord) float64 {
	s := end.slope
	m := s + (s-inner.slope)/(1+inner.width/end.width)
	if !sameSign(m, s) {
		return 0
	}
	return math.Copysign(min(math.Abs(m), 3*math.Abs(s)), s)
}

func sameSign(a, b float64) bool { return a > 0 && b > 0 || a < 0 && b < 0 }
