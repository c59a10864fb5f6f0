package interp

import (
	"fmt"
	"math"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
)

// A chord is the straight line between two knots.
//
// Its slope can be far outside the range of float64 although the curve is not. So all the slopes of a curve
// are in a unit of its own, a power of two, which also makes them the same at any scale of xs and ys.
type chord struct{ width, rise, slope float64 }

// steepestExponent is that of the steepest slope in its unit. It leaves room for sums of a few slopes.
const steepestExponent = 1016

// newChords also returns the exponent of the unit.
func newChords[T fbs.Float](xs, ys []T) (chords []chord, unit int, err error) {
	chords, exponents := make([]chord, len(xs)-1), make([]int, len(xs)-1)
	steepest := math.MinInt32 / 2
	for i := range chords {
		c := &chords[i]
		c.width, c.rise = float64(xs[i+1])-float64(xs[i]), float64(ys[i+1])-float64(ys[i])
		if !floats.IsFinite(c.width) || !floats.IsFinite(c.rise) {
			return nil, 0, errOverflow(xs, i)
		}
		rise, up := math.Frexp(c.rise)
		width, along := math.Frexp(c.width)
		if c.slope, exponents[i] = rise/width, up-along; rise != 0 {
			steepest = max(steepest, exponents[i])
		}
	}
	unit = steepest - steepestExponent
	for i := range chords {
		c := &chords[i]
		if c.slope = math.Ldexp(c.slope, exponents[i]-unit); c.rise != 0 && math.Abs(c.slope) < floats.MinNormal[float64]() {
			return nil, 0, fmt.Errorf("interp: the slope from xs[%d] = %v to %v underflows float64 beside the steepest", i, xs[i], xs[i+1])
		}
	}
	return chords, unit, nil
}

// riseAt returns how far a line of that slope would rise over the chord's width.
func (c chord) riseAt(slope float64, unit int) float64 {
	width, along := math.Frexp(c.width)
	return math.Ldexp(slope*width, along+unit)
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
		if left, right := chords[i-1].slope, chords[i].slope; sameSign(left, right) {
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
