//go:build gc && !race && !purego

package hist

// release stores a shard's state after all earlier writes. On amd64 a plain store does that, far quicker than
// sync/atomic's, which is a full fence. Being a call, it also keeps the compiler from moving writes past it.
//
//go:noescape
func release(state *uint32, side uint32)
