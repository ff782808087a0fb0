//go:build !purego

#include "textflag.h"

// No fused multiply-add here: it would round otherwise than the portable version.
#define ROW(factor, left, right) \
	VBROADCASTSS factor, Y10;     \
	VMULPS       Y8, Y10, Y11;    \
	VMULPS       Y9, Y10, Y12;    \
	VADDPS       Y11, left, left; \
	VADDPS       Y12, right, right

// func gemmStripAVX2(c, a, b *float32, quads, inner, cStride, rowStep, innerStep, bStride int)
TEXT ·gemmStripAVX2(SB), NOSPLIT, $0-72
	MOVQ c+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ quads+24(FP), R8
	MOVQ cStride+40(FP), R9
	MOVQ rowStep+48(FP), R10
	MOVQ innerStep+56(FP), R11
	MOVQ bStride+64(FP), R12
	SHLQ $2, R9
	SHLQ $2, R10
	SHLQ $2, R11
	SHLQ $2, R12
	LEAQ (R10)(R10*2), R13

quad:
	LEAQ    (DI)(R9*2), BX
	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	VMOVUPS (DI)(R9*1), Y2
	VMOVUPS 32(DI)(R9*1), Y3
	VMOVUPS (BX), Y4
	VMOVUPS 32(BX), Y5
	VMOVUPS (BX)(R9*1), Y6
	VMOVUPS 32(BX)(R9*1), Y7
	MOVQ    SI, AX
	MOVQ    b+16(FP), DX
	MOVQ    inner+32(FP), CX
	PCALIGN $32

step:
	VMOVUPS (DX), Y8
	VMOVUPS 32(DX), Y9
	ROW((AX), Y0, Y1)
	ROW((AX)(R10*1), Y2, Y3)
	ROW((AX)(R10*2), Y4, Y5)
	ROW((AX)(R13*1), Y6, Y7)
	ADDQ    R11, AX
	ADDQ    R12, DX
	DECQ    CX
	JNZ     step

	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, (DI)(R9*1)
	VMOVUPS Y3, 32(DI)(R9*1)
	VMOVUPS Y4, (BX)
	VMOVUPS Y5, 32(BX)
	VMOVUPS Y6, (BX)(R9*1)
	VMOVUPS Y7, 32(BX)(R9*1)
	LEAQ    (DI)(R9*4), DI
	LEAQ    (SI)(R10*4), SI
	DECQ    R8
	JNZ     quad
	VZEROUPPER
	RET

#define COLUMNS(offset, sum) VMULPS offset(DX), Y8, Y9; VADDPS Y9, sum, sum

// func gemmRowAVX2(c, a, b *float32, inner, columns, innerStep, bStride int)
TEXT ·gemmRowAVX2(SB), NOSPLIT, $0-56
	MOVQ c+0(FP), DI
	MOVQ b+16(FP), SI
	MOVQ columns+32(FP), R8
	MOVQ innerStep+40(FP), R11
	MOVQ bStride+48(FP), R12
	SHLQ $2, R11
	SHLQ $2, R12

next:
	MOVQ    a+8(FP), AX
	MOVQ    SI, DX
	MOVQ    inner+24(FP), CX
	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	CMPQ    R8, $64
	JLT     narrow
	VMOVUPS 64(DI), Y2
	VMOVUPS 96(DI), Y3
	VMOVUPS 128(DI), Y4
	VMOVUPS 160(DI), Y5
	VMOVUPS 192(DI), Y6
	VMOVUPS 224(DI), Y7

wide:
	VBROADCASTSS (AX), Y8
	COLUMNS(0, Y0)
	COLUMNS(32, Y1)
	COLUMNS(64, Y2)
	COLUMNS(96, Y3)
	COLUMNS(128, Y4)
	COLUMNS(160, Y5)
	COLUMNS(192, Y6)
	COLUMNS(224, Y7)
	ADDQ         R11, AX
	ADDQ         R12, DX
	DECQ         CX
	JNZ          wide
	VMOVUPS      Y2, 64(DI)
	VMOVUPS      Y3, 96(DI)
	VMOVUPS      Y4, 128(DI)
	VMOVUPS      Y5, 160(DI)
	VMOVUPS      Y6, 192(DI)
	VMOVUPS      Y7, 224(DI)
	MOVQ         $64, BX
	JMP          store

narrow:
	VBROADCASTSS (AX), Y8
	COLUMNS(0, Y0)
	COLUMNS(32, Y1)
	ADDQ         R11, AX
	ADDQ         R12, DX
	DECQ         CX
	JNZ          narrow
	MOVQ         $16, BX

store:
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	LEAQ    (DI)(BX*4), DI
	LEAQ    (SI)(BX*4), SI
	SUBQ    BX, R8
	JGT     next
	VZEROUPPER
	RET
