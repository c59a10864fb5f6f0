//go:build !amd64 || !gc || race || purego

package hist

import "sync/atomic"

// release stores a shard's sequence after all earlier writes.
func release(sequence *uint32, value uint32) { atomic.StoreUint32(sequence, value) }
