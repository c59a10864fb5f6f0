package interp

import (
	"fmt"
	"math"
	"slices"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// A chord is the straight line between two knots.
//
// Its slope can be far outside the range of float64 although the curve is not. So slopes are solved for
// in a unit of the curve's own, a power of two, which also makes them the same at any scale of xs and ys.
type chord struct {
	width, rise float64
	exact       wide    // the slope, at its true scale
	slope       float64 // the slope in the curve's unit
	noise       float64 // the share of the slope that may be due to the rounding of the two knots
}

// newChords returns the chords with their exact slopes, and no unit yet. Knots on a line must give equal slopes, since a
// cubic magnifies any difference without bound. So a slope that differs from the one before only by rounding is made the same.
// epsilon is the relative spacing of the knots' type of float.
func newChords(xs, ys []float64, epsilon float64) []chord {
	chords := make([]chord, len(xs)-1)
	for i := range chords {
		width, rise := span(xs[i], xs[i+1]), span(ys[i], ys[i+1])
		if chords[i] = (chord{width: width.float(), rise: rise.float(), exact: rise.over(width)}); i > 0 && alike(chords[i].exact, chords[i-1].exact) {
			chords[i].exact = chords[i-1].exact
		}
		chords[i].noise = noise(xs[i], xs[i+1], epsilon) + noise(ys[i], ys[i+1], epsilon)
	}
	return chords
}

// noise returns the share of b - a that may be due to the rounding of a and b. Equal values are taken to be exact.
func noise(a, b, epsilon float64) float64 {
	if a == b {
		return 0
	}
	return float64(max(math.Abs(a), math.Abs(b)) / math.Abs(b-a) * epsilon)
}

// alike reports whether two slopes differ only by rounding.
func alike(a, b wide) bool {
	const rounding = 0x1p-50 // Each slope has been rounded three times, by up to 2^-53.
	return a == b || math.Abs(a.over(b).float()-1) <= rounding
}

func straight(chords []chord) bool {
	return !slices.ContainsFunc(chords, func(c chord) bool { return c.exact != chords[0].exact })
}

// riseAt returns how far a line of that slope would rise over the chord's width.
func (c chord) riseAt(slope wide) float64 {
	if alike(slope, c.exact) { // The chord's own rise keeps a straight piece free of higher terms.
		return c.rise
	}
	return slope.times(widen(c.width)).float()
}

// fromChords turns a solver into what newCubics takes. The solver returns the slopes at the knots. It gets at least two
// chords, and works in the curve's unit. fromChords chooses that unit, and deals with knots on a straight line.
func fromChords(solve func([]chord) []float64) func([]chord) ([]wide, error) {
	return func(chords []chord) ([]wide, error) {
		if straight(chords) {
			return mem.Fill(make([]wide, len(chords)+1), chords[0].exact), nil
		}
		unit := slopeUnit(chords)
		for i := range chords {
			c := &chords[i]
			if c.slope = c.exact.in(unit); c.rise != 0 && math.Abs(c.slope) < number.MinNormal[float64]() {
				return nil, fmt.Errorf("interp: the slope from xs[%d] to the next underflows float64 beside the steepest", i)
			}
		}
		slopes := make([]wide, len(chords)+1)
		for i, slope := range solve(chords) {
			slopes[i] = scaled(slope, unit)
		}
		return slopes, nil
	}
}

// slopeUnit returns the exponent of a unit in which the steepest and the flattest chord both fit a float64, if any does.
func slopeUnit(chords []chord) int {
	// These are exponents of slopes in that unit.
	const (
		usual    = 900  // The steepest chord gets this. Beside a narrow piece, the spline itself can be far steeper.
		flattest = -900 // If the flattest chord would then fall below this, the steepest gets more.
		highest  = 1017 // But it never gets more than this, which leaves room for sums of a few slopes.
	)
	most, least := zeroExponent, -zeroExponent
	for _, c := range chords {
		if c.rise != 0 {
			most, least = max(most, c.exact.exponent), min(least, c.exact.exponent)
		}
	}
	return most - min(max(most-least+flattest, usual), highest)
}

// A kind of cubic curve is a function from its chords to its slopes at the knots. With s for the slopes of the chords
// and m for those at the knots, a continuous second derivative at knot i means
//
//	w*m[i-1] + 2*m[i] + (1-w)*m[i+1] = 3*(w*s[i-1] + (1-w)*s[i])
//
// where w is the share of chord i in the width of the two. Conversions forbid fused multiply-adds, so that
// all architectures agree.

// share returns the share of chord b in the width of a and b.
func share(a, b chord) float64 { return 1 / (1 + a.width/b.width) }

// mix returns p*a + q*b.
func mix(p, a, q, b float64) float64 { return float64(p*a) + float64(q*b) }

// A row says that lower*m[i-1] + diagonal*m[i] + upper*m[i+1] = sum.
type row struct{ lower, diagonal, upper, sum float64 }

// smoothRows returns the rows of the inner knots, and leaves the first and the last to the caller.
func smoothRows(chords []chord) []row {
	rows := make([]row, len(chords)+1)
	for i := 1; i < len(chords); i++ {
		w := share(chords[i-1], chords[i])
		rows[i] = row{w, 2, 1 - w, 3 * mix(w, chords[i-1].slope, 1-w, chords[i].slope)}
	}
	return rows
}

// solve solves the rows into m by elimination. Each diagonal outweighs the rest of its row, so it needs no pivots.
func solve(m []float64, rows []row) {
	var before row
	for i, r := range rows {
		pivot := r.diagonal - float64(r.lower*before.upper)
		before = row{upper: number.Quotient(r.upper, pivot), sum: number.Quotient(r.sum-float64(r.lower*before.sum), pivot)}
		rows[i] = before
	}
	for i, next := len(rows)-1, 0.0; i >= 0; i-- {
		next = rows[i].sum - float64(rows[i].upper*next)
		m[i] = next
	}
}

// naturalSlopes adds the rows that make the second derivative zero at both ends.
func naturalSlopes(chords []chord) []float64 {
	n := len(chords)
	m, rows := make([]float64, n+1), smoothRows(chords)
	rows[0], rows[n] = row{0, 2, 1, 3 * chords[0].slope}, row{1, 2, 0, 3 * chords[n-1].slope}
	solve(m, rows)
	return m
}

// notAKnotSlopes eliminates the slope at each end from the row next to it, and solves for the inner knots.
// The slopes at the ends then follow from their neighbours.
func notAKnotSlopes(chords []chord) []float64 {
	n := len(chords)
	if n == 2 {
		a, b := chords[0], chords[1]
		return []float64{parabolaSlope(a, b), mix(share(a, b), a.slope, share(b, a), b.slope), parabolaSlope(b, a)}
	}
	m, rows := make([]float64, n+1), smoothRows(chords)
	nextToEnd := func(end, inner chord) (further, sum float64) {
		w, v := share(end, inner), share(inner, end)
		return v, mix(w*w, end.slope, v*(2+w), inner.slope)
	}
	rows[1], rows[n-1] = row{diagonal: 1}, row{diagonal: 1}
	rows[1].upper, rows[1].sum = nextToEnd(chords[0], chords[1])
	rows[n-1].lower, rows[n-1].sum = nextToEnd(chords[n-1], chords[n-2])
	solve(m[1:n], rows[1:n])
	atEnd := func(end, inner chord, next float64) float64 {
		w, v := share(end, inner), share(inner, end)
		return number.Quotient(mix((2+v)*w, end.slope, v*v, inner.slope)-next, w)
	}
	m[0], m[n] = atEnd(chords[0], chords[1], m[1]), atEnd(chords[n-1], chords[n-2], m[n-1])
	return m
}

// parabolaSlope returns the slope at the end of the parabola through the three end knots.
func parabolaSlope(end, inner chord) float64 {
	return end.slope + (end.slope-inner.slope)/(1+inner.width/end.width)
}

// monotoneSlopes gives a knot a weighted harmonic mean of the slopes on its sides, or 0 where they disagree.
func monotoneSlopes(chords []chord) []float64 {
	n := len(chords)
	m := make([]float64, n+1)
	for i := 1; i < n; i++ {
		if left, right := chords[i-1].slope, chords[i].slope; sameSign(left, right) {
			w := (1 + share(chords[i-1], chords[i])) / 3
			m[i] = 1 / (w/left + (1-w)/right)
		}
	}
	m[0], m[n] = monotoneEnd(chords[0], chords[1]), monotoneEnd(chords[n-1], chords[n-2])
	return m
}

// monotoneEnd limits parabolaSlope to keep the end piece monotone.
func monotoneEnd(end, inner chord) float64 {
	s, m := end.slope, parabolaSlope(end, inner)
	if !sameSign(m, s) {
		return 0
	}
	return math.Copysign(min(math.Abs(m), 3*math.Abs(s)), s)
}

func sameSign(a, b float64) bool { return a > 0 && b > 0 || a < 0 && b < 0 }

// akimaSlopes gives a knot a mean of the slopes on its sides, each weighted by how much the slope changes on the other.
// Beyond the ends, the slopes go on changing as they last did.
func akimaSlopes(chords []chord) []float64 {
	n := len(chords)
	s, noise := make([]float64, n+4), make([]float64, n+4) // Chord i is at i+2, after two made-up ones.
	for i, c := range chords {
		s[i+2], noise[i+2] = c.slope, math.Abs(c.slope)*c.noise
	}
	for i := range 2 {
		s[1-i], s[n+2+i] = s[2-i]+(s[2-i]-s[3-i]), s[n+1+i]+(s[n+1+i]-s[n+i])
	}
	m := make([]float64, n+1)
	for i := range m {
		left, right := math.Abs(s[i+1]-s[i]), math.Abs(s[i+3]-s[i+2])
		if left+right <= negligibleBend(math.Abs(s[i+2]-s[i+1]), noise[i]+noise[i+1]+noise[i+2]+noise[i+3]) {
			left, right = 1, 1
		}
		m[i] = mix(right/(left+right), s[i+1], left/(left+right), s[i+2])
	}
	return m
}

// negligibleBend returns up to what size the bends beside a knot count as none, given the bend at the knot itself and
// the rounding noise in the slopes. Where two straight runs meet, noise alone would otherwise decide their weights.
func negligibleBend(atKnot, noise float64) float64 {
	// Both limits are shares of the bend at the knot.
	const (
		alwaysNegligible = 1e-9 // This covers the noise that computing the knots has piled up. SciPy takes it of the largest bend.
		neverNegligible  = 1e-3 // Knots may be exact although they are large, so a plain bend is never put down to noise.
	)
	return min(max(noise, alwaysNegligible*atKnot), neverNegligible*atKnot)
}
