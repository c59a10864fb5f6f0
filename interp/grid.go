package interp

import (
	"fmt"
	"math"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// maxGridValues keeps the position of a value within 32 bits.
const maxGridValues = 1 << 30

// A Grid interpolates a table multilinearly, as SciPy's RegularGridInterpolator does. It has 1 to 8 axes, and up to
// 2^30 values. A node is one knot from each axis, and a cell is the box between neighbouring nodes. A node gives exactly
// its value, and a result never leaves the range of its cell's corners.
//
// A NaN value is a hole. It spoils only the queries that give it weight, and not those on the far sides of its cells.
// An infinite value likewise makes only those infinite.
//
// A Grid is immutable and safe for concurrent use. Only [NewGrid] makes one: the methods of a zero or nil Grid panic.
type Grid[T fbs.Float] struct {
	axes   []axis
	values []T
}

type axis struct {
	index     *index.Core
	intervals []interval // one before the knots, and then one from each knot on
}

// An interval leads from a knot to the next. Beyond the knots, its scale and its step are 0.
type interval struct {
	from, scale float64 // the coordinate x is (x - from) * scale of the way along
	at          int32   // what the first knot adds to the position of a value in the table
	step        int32   // how much further on the value for the second knot is
}

// NewGrid returns the Grid with these knots on each axis, which must be finite and increase. An axis may have one knot.
// There is a value for each node, and the last axis varies fastest, as in NumPy. It copies both.
func NewGrid[T fbs.Float](axes [][]T, values []T) (*Grid[T], error) {
	if err := job.CheckAxes(len(axes)); err != nil {
		return nil, fmt.Errorf("interp: %w", err)
	}
	nodes, shape := 1, make([]int, len(axes))
	for i, knots := range axes {
		switch shape[i] = len(knots); {
		case len(knots) == 0:
			return nil, fmt.Errorf("interp: axis %d: %w: got 0 knots, need at least 1", i, fbs.ErrTooFewEdges)
		case len(knots) > maxGridValues/nodes:
			return nil, fmt.Errorf("interp: axis %d: %w: its %d knots take the grid past %d nodes", i, fbs.ErrTooManyEdges, len(knots), maxGridValues)
		}
		nodes *= len(knots)
	}
	if len(values) != nodes {
		return nil, fmt.Errorf("interp: got %d values, and axes of %v knots need %d", len(values), shape, nodes)
	}
	g := &Grid[T]{axes: make([]axis, len(axes))}
	for i, knots := range axes {
		var err error
		nodes /= len(knots)
		if g.axes[i], err = newAxis(job.BuilderOf[T](), mem.Untype(knots), int32(nodes)); err != nil {
			return nil, fmt.Errorf("interp: axis %d: %w", i, err)
		}
	}
	g.values = mem.Clone(values)
	return g, nil
}

// newAxis returns an axis whose neighbouring knots have their values step positions apart.
func newAxis(build job.Builder, untyped mem.Untyped, step int32) (axis, error) {
	ix, err := build.New(untyped)
	if err != nil {
		return axis{}, err
	}
	knots := job.Widen(untyped)
	intervals := make([]interval, len(knots)+1)
	intervals[0].from = knots[0]
	for i, x := range knots {
		if intervals[i+1] = (interval{from: x, at: int32(i) * step}); !number.IsFinite(x) {
			return axis{}, fmt.Errorf("knots[%d] = %v is not finite", i, ix.Key.Convert(x))
		}
		if i == 0 {
			continue
		}
		s := &intervals[i]
		if x == knots[i-1] {
			return axis{}, fmt.Errorf("%w: knots[%d] repeats %v", fbs.ErrUnsorted, i, ix.Key.Convert(x))
		}
		if s.step, s.scale = step, number.Quotient(1, x-s.from); !isNormal(s.scale) {
			s.scale = math.NaN() // This sends every query to the careful formula.
		}
		for along(s, -ix.WideNext(-x)) >= 1 { // lerp needs a t below 1, even for the interval's last query.
			s.scale = math.Nextafter(s.scale, 0)
		}
	}
	return axis{ix, intervals}, nil
}

// along returns how far x is along an interval.
func along[T fbs.Float](s *interval, x T) float64 { return float64((float64(x) - s.from) * s.scale) }

// lerp is the plain formula. With t below 1, the rounded product is short of the exact b-a, so the result never passes b.
// The conversion forbids a fused multiply-add, so that all builds agree.
func lerp(a, b, t float64) float64 { return a + float64(t*(b-a)) }

func (g *Grid[T]) check() {
	if g == nil || g.axes == nil {
		panic("interp: use of a Grid that NewGrid did not build")
	}
}

// Predict returns the value at a point, or NaN if a coordinate is. A coordinate beyond its axis is held at the end.
// It panics unless the point has a coordinate for each axis.
func (g *Grid[T]) Predict(point ...T) T {
	if g.check(); len(point) != len(g.axes) {
		panic(fmt.Sprintf("interp: Predict got %d coordinates for %d axes", len(point), len(g.axes)))
	}
	var answers [job.MaxAxes]int32
	for i, a := range g.axes {
		answers[i] = int32(index.SearchFloat(index.FloatsOf[T](a.index), point[i]))
	}
	return number.Rounded(inCell(g.axes, g.values, answers[:len(point)], point))
}

// inCell returns the value at a point, given the answer of each axis's search.
func inCell[T fbs.Float](axes []axis, values []T, answers []int32, point []T) T {
	var sides [job.MaxAxes]side
	at := int32(0)
	for i, a := range axes {
		s := &a.intervals[answers[i]+1]
		sides[i], at = side{along(s, point[i]), s.step}, at+s.at
	}
	if y := blend(values, at, sides[:len(point)]); number.IsFinite(y) {
		return T(y)
	}
	if slices.ContainsFunc(point, number.IsNaN) {
		return number.NaN[T]()
	}
	return T(carefully(axes, mem.Untype(values), at, answers, mem.Untype(point)))
}

// A side is where a query lies on one axis of its cell.
type side struct {
	t    float64
	step int32
}

// blend interpolates the cell whose first corner is at that position, the last axis first.
func blend[T fbs.Float](values []T, at int32, sides []side) float64 {
	s := sides[0]
	if len(sides) == 1 {
		return lerp(float64(values[at]), float64(values[at+s.step]), s.t)
	}
	return lerp(blend(values, at, sides[1:]), blend(values, at+s.step, sides[1:]), s.t)
}

// carefully is blend along the last len(axes) coordinates, for holes and for any scale. It reads only the corners that have weight.
func carefully(axes []axis, values mem.Untyped, at int32, answers []int32, point mem.Untyped) float64 {
	if len(axes) == 0 {
		return values.FloatAt(int(at))
	}
	i := point.Len() - len(axes)
	intervals, x := axes[0].intervals[answers[i]+1:], point.FloatAt(i)
	s, a := &intervals[0], carefully(axes[1:], values, at, answers, point)
	if s.step == 0 || x == s.from {
		return a
	}
	b := carefully(axes[1:], values, at+s.step, answers, point)
	if !number.IsFinite(a) || !number.IsFinite(b) {
		return a + b
	}
	if y := lerp(a, b, along(s, x)); number.IsFinite(y) { // The plain formula comes first, so that a hole nearby changes no bit.
		return y
	}
	y := horner(span(s.from, x).over(span(s.from, intervals[1].from)), span(a, b), widen(a)).float()
	return min(max(y, min(a, b)), max(a, b))
}
