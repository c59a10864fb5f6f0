package fbs

import "errors"

// The errors of [New], [NewInt], [NewString] and [NewFunc] wrap one of these, and add positions and values.
var (
	ErrTooFewEdges  = errors.New("fbs: too few edges")        // none without AllowEmpty, or fewer than two where an option needs them
	ErrTooManyEdges = errors.New("fbs: too many edges")       // more than 2^30
	ErrNaN          = errors.New("fbs: an edge is NaN")       // ±Inf are fine
	ErrUnsorted     = errors.New("fbs: edges are not sorted") // or the prefix of NewFunc is not; repeats are fine
	ErrInfeasible   = errors.New("fbs: infeasible")           // the algorithm cannot index these edges within the memory limit
	ErrUnsupported  = errors.New("fbs: unsupported")          // no such algorithm, instruction set or kernel here, or a nil function
)
