package fbs

import (
	"fmt"

	"github.com/fbs/fbs/internal/index"
)

// Info describes an index.
type Info struct {
	Algorithm Algorithm // what long batches use, unless Radix finds a batch of integers easy; never Auto
	ISA       ISA       // what long batches run on
	Bytes     int       // the memory held in edges and tables; a fixed header of about 1 KiB is left out

	// Reason is one sentence for people. It names the algorithm for long batches and the one for single searches, says what
	// their tables hold, and says who chose them. Its wording may change.
	Reason string
}

// infoOf describes ix. The Reason ends with that remark.
func infoOf(ix *index.Core, remark string) Info {
	info := Info{Algorithm: Algorithm(ix.ForBatches), ISA: ISA(ix.ISA), Bytes: ix.Bytes}
	var why string
	switch requested := Algorithm(ix.Requested); requested {
	case Auto:
		why = "which Auto chose for the lowest estimated cost within the memory limit"
	case info.Algorithm:
		why = "as was requested"
	default:
		why = fmt.Sprintf("in place of %v", requested)
	}
	switch batch, single := ix.Describe(); {
	case single != "":
		info.Reason = fmt.Sprintf("Long batches on %v use %v (%s) and single searches use %v (%s), %s%s.",
			info.ISA, info.Algorithm, batch, Algorithm(ix.ForSingles), single, why, remark)
	case info.ISA == Portable:
		info.Reason = fmt.Sprintf("All searches run in Go and use %v (%s), %s%s.", info.Algorithm, batch, why, remark)
	default:
		info.Reason = fmt.Sprintf("Long batches on %v and single searches use %v (%s), %s%s.", info.ISA, info.Algorithm, batch, why, remark)
	}
	return info
}
