//go:build gc && !race && !purego

package hist

// release increments a shard's sequence after all earlier writes. On amd64 a plain store does that, but every store
// of sync/atomic is a full fence. So this is in assembly, which makes an Add 1.35× as quick. Being a call, it also keeps
// the compiler from moving writes past it.
//
//go:noescape
func release(sequence *uint32)
