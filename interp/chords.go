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
