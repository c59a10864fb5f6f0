//go:build linux && (amd64 || arm64)

package fbs

import (
	"iter"
	"os"
	"runtime/debug"
	"slices"
	"syscall"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/enum"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// mapMemory returns zeroed pages that cost nothing until they are touched.
func mapMemory(t *testing.T, bytes int) []byte {
	pages, err := syscall.Mmap(-1, 0, bytes, syscall.PROT_READ|syscall.PROT_WRITE,
		syscall.MAP_ANON|syscall.MAP_PRIVATE|syscall.MAP_NORESERVE)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, syscall.Munmap(pages)) })
	return pages
}

func view[E mem.Item](memory []byte, n int) []E {
	return unsafe.Slice((*E)(unsafe.Pointer(unsafe.SliceData(memory))), n)
}

// A fence is memory between two unreadable pages. A kernel that strays into either kills the test binary.
type fence []byte

func newFence(t *testing.T, bytes int) fence {
	page := os.Getpagesize()
	pages := mapMemory(t, bytes+2*page)
	require.NoError(t, syscall.Mprotect(pages[:page], syscall.PROT_NONE))
	require.NoError(t, syscall.Mprotect(pages[page+bytes:], syscall.PROT_NONE))
	return pages[page : page+bytes]
}

// place copies s to gap items from one end of the fence.
func place[E mem.Item](f fence, s []E, atEnd bool, gap int) []E {
	if s == nil {
		return nil
	}
	all := view[E](f, len(f)/int(unsafe.Sizeof(s[0])))
	if atEnd {
		gap = len(all) - len(s) - gap
	}
	copy(all[gap:], s)
	return all[gap:][:len(s)]
}

func TestFencesFault(t *testing.T) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	f := newFence(t, 1<<16)
	for atEnd, step := range map[bool]int{false: -1, true: 1} {
		inside := unsafe.Pointer(&place(f, []byte{1}, atEnd, 0)[0])
		assert.Panics(t, func() { t.Log(*(*byte)(unsafe.Add(inside, step))) })
	}
}

func TestGuardedBatches(t *testing.T) {
	floats, integers := []float64{0, 1, 2.5, 4, 5, 7, 8, 9.5, 11}, []int64{0, 2, 5, 8, 10, 14, 16, 19, 22}
	narrow, unsigned := shapes.Convert[float32](floats), shapes.Convert[uint32](integers)
	guardBatches(t, floats, everyIndex(t, floats))
	guardBatches(t, narrow, everyIndex(t, narrow))
	guardBatches(t, integers, everyIntIndex(t, integers))
	guardBatches(t, unsigned, everyIntIndex(t, unsigned))
}

// Against a guard, the length decides the alignment. Gaps give every length the other alignments,
// with the output between canaries.
func guardBatches[T number.Any, I anyIndex[T]](t *testing.T, edges []T, indexes iter.Seq[I]) {
	in, out := newFence(t, 1<<16), newFence(t, 1<<16)
	zs := slices.Repeat(shapes.Probes(edges, 100), 100)
	expected, canaries := wantAll(edges, rules{}, zs), slices.Repeat([]int32{-7}, len(zs))
	lengths := append(enum.UpTo(49), 127, 128, 129, 143, 144, 145, 255, 256, 257, 271, 1024, 1025, 4096, 4097, 4111)
	for ix := range indexes {
		if tableOf[T](ix) == nil {
			continue
		}
		for _, m := range lengths {
			for gap := range 16 {
				if gap > 0 && (m > 49 || testing.Short()) {
					break
				}
				for _, atEnd := range []bool{false, true} {
					padded := place(out, canaries[:m+2*gap], atEnd, 0)
					got := longBatch(ix, padded[gap:], place(in, zs[:m], atEnd, gap))
					requireAnswers(t, ix, "a guarded batch", zs, got, expected[:m])
					requireAnswers(t, ix, "the canaries before", zs, padded[:gap], canaries[:gap])
					requireAnswers(t, ix, "the canaries after", zs, padded[gap+m:], canaries[:gap])
				}
			}
		}
	}
}

func TestGuardedTables(t *testing.T) {
	const room = 8 << 20
	fences := [4]fence{newFence(t, room), newFence(t, room), newFence(t, room), newFence(t, room)}
	for _, n := range sizes([]int{1, 9, 300}, 2, 3, 4, 5, 8, 16, 17, 31, 33, 64, 129, 70000) {
		for _, s := range shapes.All() {
			narrow, wide := shapes.Edges[float32](s, n, shapes.Rand(7)), shapes.Edges[float64](s, n, shapes.Rand(7))
			guardTables(t, fences, narrow, everyIndex(t, narrow))
			guardTables(t, fences, wide, everyIndex(t, wide))
		}
		for _, s := range shapes.AllInts() {
			n := min(n, 9000)
			narrow, wide := shapes.IntEdges[int32](s, n, shapes.Rand(7)), shapes.IntEdges[uint64](s, n, shapes.Rand(7))
			guardTables(t, fences, narrow, everyIntIndex(t, narrow))
			guardTables(t, fences, wide, everyIntIndex(t, wide))
		}
	}
}

func guardTables[T number.Any, I anyIndex[T]](t *testing.T, f [4]fence, edges []T, indexes iter.Seq[I]) {
	zs := shapes.Probes(edges, 300)
	expected := wantAll(edges, rules{}, zs)
	for ix := range indexes {
		for _, atEnd := range []bool{false, true} {
			if table := tableOf[T](ix); table != nil {
				table.Keys, table.Cells = place(f[0], table.Keys, atEnd, 0), place(f[1], table.Cells, atEnd, 0)
				table.Sections, table.Ranks = place(f[2], table.Sections, atEnd, 0), place(f[3], table.Ranks, atEnd, 0)
				requireAnswers(t, ix, "guarded tables", zs, longBatch(ix, nil, zs), expected)
			}
		}
	}
}

func TestGuardedUnsortedEdges(t *testing.T) {
	f, r := newFence(t, 1<<16), shapes.Rand(8)
	edges := slices.Repeat(shapes.Specials[float32](), 8)
	for _, isa := range ISAs() {
		capISA(t, isa)
		for n := 1; n <= len(edges); n++ {
			r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
			got := SearchSorted(nil, place(f, edges[:n], n%2 == 0, 0), edges)
			require.True(t, slices.Min(got) >= -1 && int(slices.Max(got)) < n, "%d edges gave %v", n, got)
		}
	}
}

func TestGuardedOrderedQueries(t *testing.T) {
	t.Run("float32", guardOrdered[float32])
	t.Run("float64", guardOrdered[float64])
	t.Run("int32", guardOrdered[int32])
	t.Run("uint64", guardOrdered[uint64])
}

// The edges, the queries and the answers each stand against an unreadable page. The queries reach beyond both ends of the edges,
// at every density. Edges that are shuffled afterwards must still give answers in range.
func guardOrdered[T number.Any](t *testing.T) {
	keys, in, out, r := newFence(t, 1<<19), newFence(t, 1<<16), newFence(t, 1<<16), shapes.Rand(9)
	for _, isa := range ISAs() {
		merged, rounds := 0, slices.Max(sizes([]int{60}, 1500))
		for round := range rounds {
			edges, _ := shapes.Draw[T](1+shapes.DrawSize(1<<r.IntN(15), r), r)
			zs, atEnd := shapes.DrawQueries(edges, 700+shapes.DrawSize(3000, r), r), round%2 == 0
			shapes.DrawOrder(zs, r)
			expected := wantAll(edges, rules{}, zs)
			edges, zs = place(keys, edges, atEnd, 0), place(in, zs, atEnd, 0)
			got := place(out, make([]int32, len(zs)), atEnd, 0)
			tally := index.SearchSorted(offsetKernel[T](isa), got, edges, zs)
			require.True(t, slices.Equal(expected, got), "round %d on %v", round, isa)
			merged += number.Bit[int](tally.Swept > 0)

			for range 1 + shapes.DrawSize(len(edges), r) {
				edges[r.IntN(len(edges))] = shapes.DrawQueries(edges, 1, r)[0]
			}
			index.SearchSorted(offsetKernel[T](isa), got, edges, zs)
			require.True(t, slices.Min(got) >= -1 && int(slices.Max(got)) < len(edges), "round %d on %v, unsorted", round, isa)
		}
		assert.Greater(t, merged, rounds/4, "about half the drawn orders should take the ordered search")
	}
}

func TestTooManyEdges(t *testing.T) {
	if testing.Short() {
		t.Skip("maps 8 GB")
	}
	edges := view[float32](mapMemory(t, 4<<31), 1<<31)
	_, err := New(edges[:maxEdges+1])
	require.ErrorIs(t, err, ErrTooManyEdges)
	assert.PanicsWithValue(t, "fbs: SearchSorted was given more edges than an int32 can count",
		func() { SearchSorted(nil, edges, nil) })
}

func TestBatchBeyondInt32(t *testing.T) {
	if !*exhaustive {
		t.Skip("needs -exhaustive, and 9 GB of memory")
	}
	const m = 1<<31 + 4099
	zs, dst := view[float32](mapMemory(t, 4*m), m), view[int32](mapMemory(t, 4*m), m)
	edges, marks := []float32{-1, 1, 2}, []int{0, 1<<31 - 1, 1 << 31, m - 1}
	for _, k := range marks {
		zs[k] = 1
	}
	check := func(name string, search func() []int32) {
		for k := range dst {
			dst[k] = -7
		}
		var sum int
		for _, i := range search() {
			sum += int(i)
		}
		assert.Equal(t, len(marks), sum, name) // every other answer is 0
		for _, k := range marks {
			assert.Equal(t, int32(1), dst[k], "%s at %d", name, k)
		}
	}
	for _, isa := range ISAs() {
		ix := must(t, edges, WithISA(isa))
		check(isa.String(), func() []int32 { return ix.SearchBatch(dst, zs) })
	}
	check("SearchParallel", func() []int32 { return must(t, edges).SearchParallel(dst, zs, 0) })
	check("SearchSorted", func() []int32 { return SearchSorted(dst, edges, zs) })
}
