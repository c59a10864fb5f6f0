package binary

import (
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	// FewQueries is the length of batch from which a call into C repays itself.
	FewQueries = 16
	// MostFew is the length up to which the set-up of a table in Go is felt.
	MostFew = 64
)

// Few answers up to MostFew queries straight on edges, by the default rule and with nothing to set up. There is at least one edge.
// It reads each query before it stores that answer, so the answers may replace the queries.
func Few[T number.Any](dst []int32, edges, zs []T) {
	const (
		together    = 4       // From so many queries on, taking them down each level together overlaps enough of their loads.
		cachedBytes = 1 << 19 // Beyond a second-level cache, a guessed branch wins, since it starts the next miss early.
	)
	if len(zs) >= together {
		fewTogether(dst, edges, zs)
		return
	}
	for k, z := range zs {
		switch {
		case number.IsNaN(z):
			dst[k] = int32(len(edges) - 1)
		case len(edges) > cachedBytes/number.Size[T]():
			dst[k] = int32(classic(edges, len(edges), z) - 1)
		default:
			dst[k] = int32(search.Bisect(edges, 0, len(edges), z) - 1)
		}
	}
}

func fewTogether[T number.Any](dst []int32, edges, zs []T) {
	var answers [MostFew]int32
	answerAll(edges, len(edges), len(edges)/2, -1, int32(len(edges)-1), answers[:len(zs)], zs)
	copy(dst, answers[:len(zs)])
}
