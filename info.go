package fbs

import (
	"fmt"

	"github.com/fbs/fbs/internal/index"
)

// Info describes an index.
type Info struct {
	Algorithm Algorithm // what long batches use, unless their queries suit a merge or the table for single searches better; never Auto
	ISA       ISA       // what long batches run on
	Bytes     int       // the memory held in edges and tables; a fixed header of about 1 KiB is left out

	// Reason is one sentence for people. It names the tables for long batches and for single searches, if any, says what
	// they hold and who chose them, and says if ascending queries may bypass them. Its wording may change.
	Reason string
}

// infoOf describes ix. In the Reason, the remark comes after who chose the tables.
func infoOf(ix *index.Core, remark string) Info {
	info := Info{Algorithm: Algorithm(ix.ForBatches), ISA: ISA(ix.ISA), Bytes: ix.Bytes}
	batch, single, merges := ix.Describe()
	why := fmt.Sprintf("in place of %v%s", Algorithm(ix.Requested), remark)
	switch Algorithm(ix.Requested) {
	case Auto:
		why = "which Auto chose within the memory limit" + remark
	case info.Algorithm:
		why = "as was requested" + remark
	}
	if merges {
		why += "; a long batch that mostly ascends may get a merge instead"
	}
	switch {
	case single != "":
		info.Reason = fmt.Sprintf("Long batches on %v use %v (%s) and single searches use %v (%s), %s.",
			info.ISA, info.Algorithm, batch, Algorithm(ix.ForSingles), single, why)
	case info.ISA == Portable:
		info.Reason = fmt.Sprintf("All searches run in Go and use %v (%s), %s.", info.Algorithm, batch, why)
	default:
		info.Reason = fmt.Sprintf("Long batches on %v and single searches use %v (%s), %s.", info.ISA, info.Algorithm, batch, why)
	}
	return info
}
