// Package quantize maps values to the nearest of up to 256 levels, at the speed of package fbs.
package quantize

import (
	"fmt"
	"math/big"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

const maxLevels = 256

// A Codebook turns values into the positions of its levels, and back.
// It is immutable and safe for concurrent use. Only [New] makes one: the methods of a zero or nil Codebook panic.
type Codebook[T fbs.Float] struct {
	index  *index.Core // Its edge i, but for the first and the last, is the smallest value whose code is at least i.
	levels [maxLevels]T
}

// New builds a codebook from 1 to 256 finite, ascending levels. Of equal levels, the first gets the values.
// Errors about unsorted, NaN, too few or too many levels match the Err values of package fbs.
func New[T fbs.Float](levels []T) (*Codebook[T], error) {
	ix, err := newIndex(job.BuilderOf[T](), mem.Untype(levels))
	if err != nil {
		return nil, err
	}
	c := &Codebook[T]{index: ix}
	mem.Fill(c.levels[copy(c.levels[:], levels):], number.NaN[T]())
	return c, nil
}

// newIndex returns the index of a codebook.
func newIndex(build job.Builder, untyped mem.Untyped) (ix *index.Core, err error) {
	if untyped.Len() > maxLevels {
		return ix, fmt.Errorf("quantize: %w: got %d levels, and a byte has %d codes", fbs.ErrTooManyEdges, untyped.Len(), maxLevels)
	}
	if ix, err = build.New(untyped, fbs.WithAlgorithm(fbs.Offset)); err != nil {
		return ix, fmt.Errorf("quantize: levels: %w", err)
	}
	for i, level := range job.Widen(untyped) {
		if !number.IsFinite(level) {
			return ix, fmt.Errorf("quantize: levels[%d] = %v is not finite", i, ix.Key.Convert(level))
		}
	}
	edges := edgesAround[float64]
	if untyped.Size == 4 {
		edges = edgesAround[float32]
	}
	return build.New(edges(untyped), fbs.WithClamp()) // These edges are always valid.
}

// edgesAround returns the edges for these levels. It works in their own type, since a thread without subnormals would
// lose the float32 after 0 on its way through a float64.
func edgesAround[T fbs.Float](untyped mem.Untyped) mem.Untyped {
	levels := mem.Typed[T](untyped)
	edges := []T{levels[0]}
	for i, level := range levels {
		for i > 0 && level > levels[i-1] && len(edges) <= i { // Repeats of the level before get empty intervals.
			edges = append(edges, pastMidpoint(levels[i-1], level))
		}
	}
	return mem.Untype(append(edges, levels[len(levels)-1]))
}

// pastMidpoint returns the smallest T that is nearer to b than to a. The midpoint itself is often
// not a float, and rounding it would give a neighbour to the wrong level.
func pastMidpoint[T fbs.Float](a, b T) T {
	exact := func(x T) *big.Rat { return new(big.Rat).SetFloat64(float64(x)) }
	middle := exact(a)
	middle.Add(middle, exact(b)).Mul(middle, big.NewRat(1, 2))
	nearest, _ := middle.Float64()
	if exact(T(nearest)).Cmp(middle) > 0 {
		return T(nearest)
	}
	return number.Next(T(nearest))
}

func (c *Codebook[T]) check() {
	if c == nil || c.index == nil {
		panic("quantize: use of a Codebook that New did not build")
	}
}

// Encode returns the position of the level nearest to each of zs, by exact distance. A tie goes to the
// lower level, and NaN to the highest. It stores the codes in dst[:len(zs)], or in a new slice if dst's
// capacity is less than that.
func (c *Codebook[T]) Encode(dst []uint8, zs []T) []uint8 {
	c.check()
	return encode(c.index, dst, mem.Untype(zs))
}

func encode(ix *index.Core, dst []uint8, zs mem.Untyped) []uint8 {
	dst = mem.Resize(dst, zs.Len())
	mem.CheckOverlap("quantize: Encode", mem.Untype(dst), zs)
	if _, ok := ix.Run(kernel.Job{Kind: kernel.Encode, Out: dst}, zs); ok {
		return dst
	}
	var buffer [job.Block]int32
	for from := 0; from < len(dst); from += job.Block {
		for k, code := range ix.Batch(buffer[:], zs.Block(from, job.Block)) {
			dst[from+k] = uint8(code)
		}
	}
	return dst
}

// Decode returns the level of each code, or NaN for a code past the levels. It treats dst as Encode does.
func (c *Codebook[T]) Decode(dst []T, codes []uint8) []T {
	c.check()
	dst = mem.Resize(dst, len(codes))
	mem.CheckOverlap("quantize: Decode", mem.Untype(dst), mem.Untype(codes))
	for k, code := range codes {
		dst[k] = c.levels[code]
	}
	return dst
}
