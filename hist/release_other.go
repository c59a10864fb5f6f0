//go:build !amd64 || !gc || race || purego

package hist

import "sync/atomic"

// release stores a shard's state after all earlier writes.
func release(state *uint32, side uint32) { atomic.StoreUint32(state, side) }
