//go:build gc && !race && !purego

#include "textflag.h"

// func release(state *uint32, side uint32)
TEXT ·release(SB), NOSPLIT, $0-12
	MOVQ state+0(FP), AX
	MOVL side+8(FP), BX
	MOVL BX, (AX)
	RET
