// Package job gives hist, interp and quantize access to what an fbs.Index does not export: its kernel and its rules.
//
// A job is a batch whose answers are used up on the spot, for instance to count them. A kernel that does the whole job
// never has to write the answers out.
package job

import (
	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/search"
)

// Block is how many values a job in Go searches at a time: few enough for them and their answers to stay
// in the first-level cache.
const Block = 1024

func core[T fbs.Float](ix *fbs.Index[T]) *index.Index[T] { return (*index.Index[T])(ix) }

// Run does a job in ix's kernel, and returns how many of zs it got through. If there is no kernel, or zs is
// too short to repay the call, it does nothing and reports false.
func Run[T fbs.Float](ix *fbs.Index[T], job kernel.Job, zs []T) (done int, ok bool) {
	return core(ix).Run(job, zs)
}

// Rules returns the rules that ix was built with.
func Rules[T fbs.Float](ix *fbs.Index[T]) search.Rules { return core(ix).Edges().Rules }
