package caller

import (
	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
)

func Search(ix *fbs.Index[float64], z float64) int { return ix.Search(z * 0.1) }

func SearchInt(ix *fbs.IntIndex[uint64], z uint64) int { return ix.Search(z) }

func Add(h *hist.Histogram[float32], z float32) { h.Add(z * 0.1) }
