package interp

import (
	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

const (
	// A kernel finds a cubic by a 32-bit count of float64s, eight for each knot. That bounds the knots.
	maxKernelKnots = 1<<29 - 1
	// goBlock is the most queries that Go searches at a time. After a kernel stops, Go does that many before it tries again.
	goBlock = 256
	// longRun is how many queries in one piece repay the mispredicted branch that ends them.
	longRun = 16
)

// PredictBatch returns Predict(x) for each of xs, bit for bit. It stores the values in dst[:len(xs)],
// or in a new slice if dst's capacity is less than that. dst may be xs itself, or overlap it in any way.
func (c *Curve[T]) PredictBatch(dst, xs []T) []T {
	c.check()
	dst = mem.Resize(dst, len(xs))
	c.pieces.predict(mem.Untype(dst), mem.Untype(xs))
	return dst
}

//go:noinline
func (c *pieces) predict(dst, xs mem.Untyped) {
	if xs.Size == 4 {
		predict(c, mem.Typed[float32](dst), mem.Typed[float32](xs))
	} else {
		predict(c, mem.Typed[float64](dst), mem.Typed[float64](xs))
	}
}

func predict[T fbs.Float](c *pieces, dst, xs []T) {
	if mem.Overtakes(mem.Untype(dst), mem.Untype(xs)) {
		mem.Copy(dst, xs)
		xs = dst
	}
	work := kernel.Job{Kind: kernel.Lines, Data: mem.Bytes(c.lines)}
	if c.cubics != nil {
		work = kernel.Job{Kind: kernel.Cubics, Data: mem.Bytes(c.cubics)}
	}
	for len(xs) > 0 && c.index.Len <= maxKernelKnots {
		work.Out = mem.Bytes(dst)
		done, ok := c.index.Run(work, mem.Untype(xs)) // The kernel leaves a tail, and stops where the plain formula fails.
		if !ok {
			break
		}
		end := done + min(len(xs)-done, goBlock)
		inGo(c, dst[done:end], xs[done:end])
		dst, xs = dst[end:], xs[end:]
	}
	inGo(c, dst, xs)
}

// inGo evaluates a batch without the kernel, which must give the same bits.
//
// Sorted and slowly changing queries stay in one piece for a while, and need no search there. So after each search, inGo
// goes on in the piece of the last query for as long as it can. While that gains little, it searches ever more
// queries at a time, up to a whole block.
func inGo[T fbs.Float](c *pieces, dst, xs []T) {
	if len(xs) == 0 { // This spares clearing the buffer.
		return
	}
	var buffer [goBlock]int32
	for n := longRun; len(xs) > 0; {
		intervals := c.index.Batch(buffer[:], mem.Untype(xs[:min(n, len(xs))]))
		for k := 0; k < len(intervals); k++ {
			if k += evaluate(c, dst[k:], xs[k:], intervals[k:]); k < len(intervals) {
				dst[k] = T(c.carefully(int(intervals[k]+1), float64(xs[k])))
			}
		}
		dst, xs = dst[len(intervals):], xs[len(intervals):]
		run := follow(c, dst, xs, int(intervals[len(intervals)-1]+1))
		dst, xs = dst[run:], xs[run:]
		if n = min(2*n, goBlock); run >= longRun {
			n = 1
		}
	}
}

// evaluate stores values up to the first that is not finite, and returns how many it stored.
// With no call in them, its loops keep everything in registers.
func evaluate[T fbs.Float](c *pieces, dst, xs []T, intervals []int32) int {
	dst, xs = dst[:len(intervals)], xs[:len(intervals)]
	lines, cubics := c.lines, c.cubics
	for k, i := range intervals {
		var y float64
		if cubics == nil {
			y = onLine(&lines[uint32(i+1)], xs[k])
		} else {
			y = onCubic(&cubics[uint32(i+1)], xs[k])
		}
		if !store(&dst[k], y) {
			return k
		}
	}
	return len(intervals)
}

// follow is evaluate for as long as xs lie in piece i.
func follow[T fbs.Float](c *pieces, dst, xs []T, i int) int {
	from, to := -number.Top[T](), number.Top[T]()
	if i > 0 {
		from = T(c.knot(i))
	}
	if i < len(c.lines)+len(c.cubics)-1 {
		to = T(c.knot(i + 1))
	}
	dst = dst[:len(xs)]
	if c.lines != nil {
		p := &c.lines[i]
		for k, x := range xs {
			if !(from <= x && x < to && store(&dst[k], onLine(p, x))) {
				return k
			}
		}
		return len(xs)
	}
	p := &c.cubics[i]
	for k, x := range xs {
		if !(from <= x && x < to && store(&dst[k], onCubic(p, x))) {
			return k
		}
	}
	return len(xs)
}

// knot returns the x at which piece i starts.
func (c *pieces) knot(i int) float64 {
	if c.lines != nil {
		return c.lines[i].X
	}
	return c.cubics[i].X
}

// store stores y if it is finite. Otherwise dst, which may be the query, stays as it is.
func store[T fbs.Float](dst *T, y float64) bool {
	if number.IsFinite(y) {
		*dst = T(y)
		return true
	}
	return false
}
