//go:build gc && !race && !purego

#include "textflag.h"

// func release(sequence *uint32)
TEXT ·release(SB), NOSPLIT, $0-8
	MOVQ sequence+0(FP), AX
	INCL (AX)
	RET
