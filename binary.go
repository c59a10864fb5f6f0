package fbs

import (
	"fmt"
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
)

// goBlock is how many queries a Go batch takes down a level together, which overlaps their loads.
const goBlock = 256

// bisect counts the keys <= z, given that the count is below size.
func bisect[T Float](keys []T, size int, p probe[T]) (count int) {
	for size > 1 { // the count lies in [count, count+size)
		half := size >> 1
		count += half & -int(p.passes(&keys[count+half-1]))
		size -= half
	}
	return count
}

// bisectBatch answers zs, given that each count lies in [dst[k], dst[k]+size).
func bisectBatch[T Float](f *frame[T], keys []T, size int, dst []int32, zs []T) {
	for len(dst) > 0 {
		counts := dst[:min(len(dst), goBlock)]
		for size := size; size > 1; size -= size >> 1 {
			advance(keys[size>>1-1:], int32(size>>1), counts, zs)
		}
		f.settle(counts, zs)
		dst, zs = dst[len(counts):], zs[len(counts):]
	}
}

// advance adds step to each count whose query has passed probes[count].
// The choice is only stored, so it compiles to a conditional move. Inlined, its loop would spill.
//
//go:noinline
func advance[T Float](probes []T, step int32, counts []int32, zs []T) {
	for k, z := range zs[:len(counts)] {
		count := counts[k]
		if probes[count] <= z {
			count += step
		}
		counts[k] = count
	}
}

// binaryDesign describes a search of that many steps.
func binaryDesign[T Float](steps int, bytes int64, build func() engine[T]) design[T] {
	return design[T]{
		bytes: bytes, goCost: goProbeCycles + (goStepCycles+1)*float64(steps), build: build,
		detail: fmt.Sprintf("a binary search of depth %d", steps),
	}
}

// oneByOne completes an engine whose portable batch is a loop over its single search.
func oneByOne[T Float](p problem[T], depth int, one func(z T) int) engine[T] {
	e := engine[T]{one: one, table: p.table(p.keys), many: func(dst []int32, zs []T) {
		for k, z := range zs {
			dst[k] = int32(one(z))
		}
	}}
	e.table.Depth = depth
	return e
}

func bisectEngine[T Float](p problem[T], keys []T, size int) engine[T] {
	f := p.frame
	e := engine[T]{
		one: func(z T) int { return f.answer(bisect(keys, size, newProbe(z)), z) },
		many: func(dst []int32, zs []T) {
			clear(dst)
			bisectBatch(&f, keys, size, dst, zs)
		},
		table: p.table(keys),
	}
	e.table.Depth = bits.Len(uint(size - 1))
	return e
}

func planOffset[T Float](r *request[T]) (design[T], error) {
	p, m := r.whole, r.machine
	d := binaryDesign(bits.Len(uint(p.Count)), 0, func() engine[T] { return bisectEngine(p, p.keys, p.Count+1) })
	d.detail += " that needs no table"
	for probed := int64(p.Count); probed > 0; probed /= 2 { // each probe of a level takes a cache line
		d.cost += m.ops(7) + m.load(min(probed*cacheLine/2, int64(p.Count)*int64(floats.Size[T]())))
	}
	return d, nil
}

// planLeadBit bisects a power of two, so that each step settles one bit of the count.
func planLeadBit[T Float](r *request[T]) (design[T], error) {
	p := r.whole
	depth := bits.Len(uint(p.Count))
	reach := 0 // the paper's Q: probes climb until one fails in the padding, and the rest fall short of it
	for bit := 1 << (depth - 1); bit > 0 && reach <= p.Count; bit >>= 1 {
		reach += bit
	}
	return binaryDesign(depth, paddedBytes(p.keys, reach), func() engine[T] {
		return bisectEngine(p, padded(p.keys, reach), 1<<depth)
	}), nil
}

// planLeadBitNoPad reads the last key for a probe past it. Only a query that is Above can pass that.
func planLeadBitNoPad[T Float](r *request[T]) (design[T], error) {
	p, f, keys := r.whole, r.whole.frame, r.whole.keys
	depth := bits.Len(uint(p.Count))
	unsafeBit := 1 << (depth - 1) // the first bit whose probe can leave the keys
	for p.Count&unsafeBit != 0 {
		unsafeBit >>= 1
	}
	return binaryDesign(depth, 0, func() engine[T] {
		return oneByOne(p, depth, func(z T) int {
			count, bit, q := 0, 1<<((depth-1)&63), newProbe(z)
			for ; bit > unsafeBit; bit >>= 1 {
				count |= bit & -int(q.passes(&keys[count+bit-1]))
			}
			for ; bit > 0; bit >>= 1 {
				excess := count + bit - len(keys)
				count |= bit & -int(q.passes(&keys[len(keys)-1+excess&(excess>>(bits.UintSize-1))]))
			}
			return f.answer(count, z)
		})
	}), nil
}

// planClassic and planClassicMod keep the count in [low, high]. The last key only bounds the search,
// since a query that passes it is Above.
func planClassic[T Float](r *request[T]) (design[T], error) {
	p, f, keys := r.whole, r.whole.frame, r.whole.keys
	depth := bits.Len(uint(p.Count - 1))
	return binaryDesign(depth, 0, func() engine[T] {
		return oneByOne(p, depth, func(z T) int {
			low, high := 0, len(keys)-1
			for low < high {
				if mid := (low + high) >> 1; keys[mid] <= z {
					low = mid + 1
				} else {
					high = mid
				}
			}
			return f.answer(low, z)
		})
	}), nil
}

func planClassicMod[T Float](r *request[T]) (design[T], error) {
	p, f, keys := r.whole, r.whole.frame, r.whole.keys
	depth := bits.Len(uint(p.Count - 1))
	return binaryDesign(depth, 0, func() engine[T] {
		return oneByOne(p, depth, func(z T) int {
			low, high, q := 0, len(keys)-1, newProbe(z)
			for range depth {
				mid := (low + high) >> 1
				passed := -int(q.passes(&keys[mid]))
				low += (mid + 1 - low) & passed
				high += (mid - high) &^ passed
			}
			return f.answer(low, z)
		})
	}), nil
}
