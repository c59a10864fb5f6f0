package interp

import (
	"math"

	"github.com/fbs/fbs/internal/number"
)

// A wide is the number fraction * 2^exponent. It rounds as a float64 does, but never overflows or underflows.
// The careful formulas work in it, so that only their result has to fit a float64.
type wide struct {
	fraction float64 // from 1/2 up to 1 in size, unless it is zero, infinite or NaN
	exponent int
}

// zeroExponent is below all others, so that a sum takes the exponent of its other term.
const zeroExponent = math.MinInt32 / 4

func widen(x float64) wide { return scaled(x, 0) }

// scaled returns x * 2^exponent.
func scaled(x float64, exponent int) wide {
	if x == 0 {
		return wide{x, zeroExponent}
	}
	fraction, more := math.Frexp(x)
	return wide{fraction, exponent + more}
}

// in returns w in units of 2^unit.
func (w wide) in(unit int) float64 { return math.Ldexp(w.fraction, w.exponent-unit) }

func (w wide) float() float64 { return w.in(0) }

func (w wide) plus(v wide) wide {
	unit := max(w.exponent, v.exponent)
	return scaled(float64(w.in(unit))+float64(v.in(unit)), unit)
}

func (w wide) times(v wide) wide { return scaled(w.fraction*v.fraction, w.exponent+v.exponent) }
func (w wide) over(v wide) wide {
	return scaled(number.Quotient(w.fraction, v.fraction), w.exponent-v.exponent)
}

// span returns to - from.
func span(from, to float64) wide {
	if d := to - from; !math.IsInf(d, 0) {
		return widen(d)
	}
	return widen(to).plus(widen(-from))
}

// horner evaluates a polynomial, highest power first. At an infinite t, leading zeros would make it NaN.
func horner(t wide, coefficients ...wide) wide {
	y := widen(0)
	for _, c := range coefficients {
		if y.fraction != 0 {
			y = y.times(t)
		}
		y = y.plus(c)
	}
	return y
}
