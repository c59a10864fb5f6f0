// Package quantize maps values to the nearest of up to 256 levels, at the speed of package fbs.
package quantize

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

const maxLevels = 256

// A Codebook turns values into the positions of its levels, and back.
// It is immutable and safe for concurrent use. Only [New] makes one: the methods of a zero or nil Codebook panic.
type Codebook[T fbs.Float] struct {
	index  *fbs.Index[T] // Its edge i, but for the first and the last, is the smallest value whose code is at least i.
	levels [maxLevels]T
}

// New builds a codebook from 1 to 256 finite, ascending levels. Of equal levels, the first gets the values.
// Errors about unsorted, NaN, too few or too many levels match the Err values of package fbs.
func New[T fbs.Float](levels []T) (*Codebook[T], error) {
	if len(levels) > maxLevels {
		return nil, fmt.Errorf("quantize: %w: got %d levels, and a byte has %d codes", fbs.ErrTooManyEdges, len(levels), maxLevels)
	}
	if _, err := fbs.New(levels, fbs.WithAlgorithm(fbs.Offset)); err != nil {
		return nil, fmt.Errorf("quantize: levels: %w", err)
	}
	c := new(Codebook[T])
	for i := copy(c.levels[:], levels); i < maxLevels; i++ {
		c.levels[i] = floats.NaN[T]()
	}
	edges := []T{levels[0]}
	for i, level := range levels {
		if !floats.IsFinite(level) {
			return nil, fmt.Errorf("quantize: levels[%d] = %v is not finite", i, level)
		}
		for i > 0 && level > levels[i-1] && len(edges) <= i { // Repeats of the level before get empty intervals.
			edges = append(edges, pastMidpoint(levels[i-1], level))
		}
	}
	var err error
	if c.index, err = fbs.New(append(edges, levels[len(levels)-1]), fbs.WithClamp()); err != nil {
		return nil, fmt.Errorf("quantize: %w", err)
	}
	return c, nil
}

// pastMidpoint returns the smallest float that is nearer to b than to a. The midpoint itself is often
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
	dst = mem.Resize(dst, len(zs))
	mem.CheckOverlap("quantize: Encode", dst, zs)
	if _, ok := job.Run(c.index, kernel.Job{Kind: kernel.Encode, Out: dst}, zs); ok {
		return dst
	}
	var buffer [job.Block]int32
	rest := dst
	for block := range slices.Chunk(zs, job.Block) {
		narrow(rest, c.index.SearchBatch(buffer[:], block))
		rest = rest[len(block):]
	}
	return dst
}

// narrow stores codes, each of which fits a byte. It packs four into each store.
func narrow(dst []uint8, codes []int32) {
	for ; len(codes) > 8 && len(dst) > 8; dst, codes = dst[8:], codes[8:] {
		binary.LittleEndian.PutUint32(dst, uint32(codes[0]|codes[1]<<8|codes[2]<<16|codes[3]<<24))
		binary.LittleEndian.PutUint32(dst[4:], uint32(codes[4]|codes[5]<<8|codes[6]<<16|codes[7]<<24))
	}
	for k, code := range codes {
		dst[k] = uint8(code)
	}
}

// Decode returns the level of each code, or NaN for a code past the levels. It treats dst as Encode does.
func (c *Codebook[T]) Decode(dst []T, codes []uint8) []T {
	c.check()
	dst = mem.Resize(dst, len(codes))
	mem.CheckOverlap("quantize: Decode", dst, codes)
	for k, code := range codes {
		dst[k] = c.levels[code]
	}
	return dst
}
