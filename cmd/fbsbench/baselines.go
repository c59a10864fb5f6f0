package main

import "slices"

const standardLibrary = "slices.BinarySearch"

// A baseline is a search that fbs does not offer. Like those of the paper, it may assume
// that no query is below the first edge, and may return any of several equal edges.
type baseline[T key] struct {
	name     string
	maxEdges int
	one      func(edges []T, z T) int
	many     func(dst []int32, edges, zs []T) // used if the field one is nil
}

func baselines[T key]() []baseline[T] {
	const anySize = 1 << 30
	return []baseline[T]{
		{name: standardLibrary, maxEdges: anySize, one: lowerBound[T]},
		{name: "KhuongBranchy", maxEdges: anySize, one: khuongBranchy[T]},
		{name: "KhuongOffset", maxEdges: anySize, one: khuongOffset[T]},
		{name: "LinearScan", maxEdges: 256, one: linearScan[T]}, // Among more edges, it would take most of the run.
		{name: "NumPyBatched", maxEdges: anySize, many: numPyBatched[T]},
	}
}

func b2i(b bool) int {
	if b {
		return 1
	}
	return 0
}

// lowerBound stands for the paper's std::lower_bound.
func lowerBound[T key](edges []T, z T) int {
	i, found := slices.BinarySearch(edges, z)
	return i - 1 + b2i(found)
}

// khuongBranchy branches three ways, and stops at an equal edge.
func khuongBranchy[T key](edges []T, z T) int {
	low, high := 0, len(edges)
	for low < high {
		switch mid := (low + high) >> 1; {
		case z < edges[mid]:
			high = mid
		case z > edges[mid]:
			low = mid + 1
		default:
			return mid
		}
	}
	return low - 1
}

// khuongOffset moves the base of the range without a branch, where Offset moves an index.
func khuongOffset[T key](edges []T, z T) int {
	base := edges
	for size := len(edges); size > 1; size -= size >> 1 {
		base = base[size>>1&-b2i(base[size>>1] <= z):]
	}
	return len(edges) - len(base)
}

func linearScan[T key](edges []T, z T) int {
	i := -1
	for _, edge := range edges {
		i += b2i(edge <= z)
	}
	return i
}

// numPyBatched takes the whole batch through one level of the search before the next,
// as NumPy's searchsorted does.
func numPyBatched[T key](dst []int32, edges, zs []T) {
	dst = dst[:len(zs)]
	clear(dst)
	for size := int32(len(edges)); size > 1; size -= size >> 1 {
		for k, z := range zs {
			base := dst[k]
			if edges[base+size>>1] <= z {
				base += size >> 1
			}
			dst[k] = base
		}
	}
}
