//go:build linux && (amd64 || arm64)

package fbs

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/enum"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

func TestGuardedJobs(t *testing.T) { forBoth(t, testGuardedJobs[float32], testGuardedJobs[float64]) }

// Every array of every job stands against an unreadable page, at either end.
func testGuardedJobs[T Float](t *testing.T) {
	in, out, data := newFence(t, 1<<16), newFence(t, 1<<16), newFence(t, 1<<16)
	edges := []T{0, 1, 2.5, 4, 5, 7, 8, 9.5, 11}
	// Piece i has the value i. Curves take no infinite queries, and sorted ones reach their other loop.
	lines, cubics := make([]kernel.Line, len(edges)+1), make([]kernel.Cubic, len(edges)+1)
	for i := range lines {
		x := float64(edges[max(i-1, 0)])
		lines[i], cubics[i] = kernel.Line{X: x, Y: float64(i)}, kernel.Cubic{X: x, Y: float64(i), High: 99}
	}
	mixed := slices.Repeat(shapes.Probes(edges, 100), 90)
	finite := slices.DeleteFunc(slices.Repeat(mixed, 2), func(z T) bool { return !number.IsFinite(z) })
	sorted := slices.Sorted(slices.Values(finite[:4111]))
	for _, isa := range ISAs()[1:] {
		ix, clamped := must(t, edges, WithISA(isa)), must(t, []T{0, 0.3, 1.3, 2.3, 3.3, 9}, WithISA(isa), WithClamp(), WithAlgorithm(Uniform))
		for _, m := range append(enum.UpTo(70)[1:], 87, 88, 89, 127, 128, 129, 2047, 2048, 2049, 4111) {
			for _, atEnd := range []bool{false, true} {
				run := func(ix *Index[T], kind kernel.Kind, to, from []byte, zs []T) int {
					job := kernel.Job{Kind: kind, Out: to, Data: place(data, from, atEnd, 0), NaNAnswer: len(edges) - 1, Slots: len(edges) + 2}
					return tableOf(ix).Kernel.Caller.Run(tableOf(ix), job, place(in, zs, atEnd, 0))
				}
				zs := mixed[:m]
				codes, counts, sums := make([]uint8, m), make([]uint64, len(edges)+2), make([]float64, len(edges)+2)
				for k, z := range zs {
					slot := ix.Search(z) + 1 + number.Bit[int](number.IsNaN(z))
					codes[k], counts[slot], sums[slot] = uint8(clamped.Search(z)), counts[slot]+1, sums[slot]+0.5
				}
				gotCodes := place(out, make([]uint8, m), atEnd, 0)
				run(clamped, kernel.Encode, gotCodes, nil, zs)
				require.Equal(t, codes, gotCodes)
				gotCounts := place(out, make([]uint64, len(counts)), atEnd, 0)
				run(ix, kernel.Count, mem.Bytes(gotCounts), nil, zs)
				require.Equal(t, counts, gotCounts)
				joined := place(out, slices.Repeat([]int32{3}, m), atEnd, 0)
				for k, slot := range joined[:run(ix, kernel.Join, mem.Bytes(joined), nil, zs)] {
					require.Equal(t, 3*len(counts)+ix.Search(zs[k])+1+number.Bit[int](number.IsNaN(zs[k])), int(slot))
				}
				gotSums := place(out, make([]float64, len(sums)), atEnd, 0)
				run(ix, kernel.Weigh, mem.Bytes(gotSums), mem.Bytes(slices.Repeat([]float64{0.5}, m)), zs)
				require.Equal(t, sums, gotSums)

				for kind, pieces := range map[kernel.Kind][]byte{kernel.Lines: mem.Bytes(lines), kernel.Cubics: mem.Bytes(cubics)} {
					for _, zs := range [][]T{finite[:m], sorted[:m], sorted[len(sorted)-m:]} {
						ys := place(out, make([]T, m), atEnd, 0)
						done := run(ix, kind, mem.Bytes(ys), pieces, zs)
						require.Less(t, m-done, 16, "only a tail is left to Go")
						for k, y := range ys[:done] {
							if y != T(ix.Search(zs[k])+1) {
								t.Fatalf("job %d on %v gave %v for %v", kind, isa, y, zs[k])
							}
						}
					}
				}
			}
		}
	}
}
