package search

import (
	"fmt"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// A Constant is the table of edges that give every query the same answer: see [Edges.OneAnswer]. It has no kernel.
type Constant[T number.Any] int32

// Build implements [Table].
func (Constant[T]) Build(*kernel.Table[T]) {}

// Search implements [Table].
func (c Constant[T]) Search(T) int { return int(c) }

// Batch implements [Table].
func (c Constant[T]) Batch(dst []int32, _ []T) {
	for k := range dst {
		dst[k] = int32(c)
	}
}

func (c Constant[T]) String() string {
	return fmt.Sprintf("no table, since every query has the answer %d", int32(c))
}
