//go:build !amd64 || !gc || race || purego

package hist

import "sync/atomic"

// release increments a shard's sequence after all earlier writes.
func release(sequence *uint32) { atomic.AddUint32(sequence, 1) }
