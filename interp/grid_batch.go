package interp

import (
	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/mem"
)

// gridAnswers is how many answers a batch holds at a time, for all axes together.
const gridAnswers = 2 * job.Block

// PredictBatch returns Predict, bit for bit, for points that come as a column for each axis. It stores the values
// in dst, or in a new slice if dst's capacity is less than a column's length. dst may be a column itself.
//
// It panics, with dst unchanged, if there are not that many columns, their lengths differ, or dst starts within one.
func (g *Grid[T]) PredictBatch(dst []T, columns ...[]T) []T {
	g.check()
	untyped := job.ColumnsOf("interp: PredictBatch", len(g.axes), mem.Untype(columns), g.axes[0].index.Key)
	dst = mem.Resize(dst, untyped[0].Len())
	predictColumns(g.axes, mem.Untype(g.values), mem.Untype(dst), &untyped)
	return dst
}

func predictColumns(axes []axis, values, dst mem.Untyped, columns *job.Columns) {
	for _, column := range columns[:len(axes)] {
		if mem.Overtakes(dst, column) {
			panic("interp: PredictBatch got a dst that would overlap and overwrite later coordinates")
		}
	}
	if dst.Size == 4 {
		predictBlocks(axes, mem.Typed[float32](values), mem.Typed[float32](dst), columns)
	} else {
		predictBlocks(axes, mem.Typed[float64](values), mem.Typed[float64](dst), columns)
	}
}

func predictBlocks[T fbs.Float](axes []axis, values, dst []T, columns *job.Columns) {
	var buffer [gridAnswers]int32
	b := gridBlock[T]{axes: axes, values: values}
	for from, n := 0, gridAnswers/len(axes); from < len(dst); from += n {
		n = min(n, len(dst)-from)
		for i, a := range axes {
			b.columns[i] = mem.Typed[T](columns[i])[from : from+n]
			b.answers[i] = a.index.Batch(buffer[i*n:], mem.Untype(b.columns[i]))
		}
		b.predict(dst[from : from+n])
	}
}

// A gridBlock has a grid, some coordinates of each axis, and the answers of their searches.
type gridBlock[T fbs.Float] struct {
	axes    []axis
	values  []T
	columns [job.MaxAxes][]T
	answers [job.MaxAxes][]int32
}

// predict evaluates the block of points. Grids with two or three axes have quick loops of their own.
// inCell takes each point at which such a loop stops, and all points of other grids.
func (b *gridBlock[T]) predict(dst []T) {
	var point [job.MaxAxes]T
	var answers [job.MaxAxes]int32
	for k, n := 0, len(b.axes); ; k++ {
		switch n {
		case 2:
			k = b.bilinear(dst, k)
		case 3:
			k = b.trilinear(dst, k)
		}
		if k == len(dst) {
			return
		}
		for i := range n {
			point[i], answers[i] = b.columns[i][k], b.answers[i][k]
		}
		dst[k] = inCell(b.axes, b.values, answers[:n], point[:n])
	}
}

// bilinear is blend for two axes, from point k up to the first whose value is not finite. It returns where it stopped.
func (b *gridBlock[T]) bilinear(dst []T, k int) int {
	values, n := b.values, len(dst)
	xs, ys, is, js := b.columns[0][:n], b.columns[1][:n], b.answers[0][:n], b.answers[1][:n]
	for ; uint(k) < uint(n); k++ {
		p, q := &b.axes[0].intervals[is[k]+1], &b.axes[1].intervals[js[k]+1]
		near, far, u := p.at+q.at, p.at+q.at+p.step, along(q, ys[k])
		y := lerp(lerp(float64(values[near]), float64(values[near+q.step]), u), lerp(float64(values[far]), float64(values[far+q.step]), u), along(p, xs[k]))
		if !store(&dst[k], y) {
			break
		}
	}
	return k
}

// trilinear is bilinear for three axes.
func (b *gridBlock[T]) trilinear(dst []T, k int) int {
	values, axes := b.values, (*[3]axis)(b.axes)
	for ; k < len(dst); k++ {
		p, q, r := &axes[0].intervals[b.answers[0][k]+1], &axes[1].intervals[b.answers[1][k]+1], &axes[2].intervals[b.answers[2][k]+1]
		u, v := along(q, b.columns[1][k]), along(r, b.columns[2][k])
		edge := func(at int32) float64 { return lerp(float64(values[at]), float64(values[at+r.step]), v) }
		near := p.at + q.at + r.at
		far := near + p.step
		y := lerp(lerp(edge(near), edge(near+q.step), u), lerp(edge(far), edge(far+q.step), u), along(p, b.columns[0][k]))
		if !store(&dst[k], y) {
			break
		}
	}
	return k
}
