//go:build gc && !race && !purego

package hist

// release increments a shard's sequence after all earlier writes. On amd64 a plain store does that, far quicker than
// sync/atomic's, which is a full fence. Being a call, it also keeps the compiler from moving writes past it.
//
//go:noescape
func release(sequence *uint32)
