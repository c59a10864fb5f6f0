//go:build gc && !race && !purego

#include "textflag.h"

// func release(sequence *uint32, value uint32)
TEXT ·release(SB), NOSPLIT, $0-12
	MOVQ sequence+0(FP), AX
	MOVL value+8(FP), BX
	MOVL BX, (AX)
	RET
