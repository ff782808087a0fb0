//go:build !purego

#include "textflag.h"

#define BROADCAST(value, x, y) MOVL $value, AX; VMOVD AX, x; VPBROADCASTW x, y
#define MULADD(offset, product, sum) VPMADDUBSW offset(DX), Y6, product; VPADDW product, sum, sum

// func mulAddAVX2(dst, start *int16, weights *int8, x *uint8, pairs, blocks int)
TEXT ·mulAddAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ start+8(FP), SI
	MOVQ weights+16(FP), DX
	MOVQ x+24(FP), R8
	MOVQ pairs+32(FP), R9
	MOVQ blocks+40(FP), R10

block:
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	VMOVDQU 64(SI), Y2
	VMOVDQU 96(SI), Y3
	VMOVDQU 128(SI), Y4
	VMOVDQU 160(SI), Y5
	XORQ    CX, CX
	PCALIGN $32

pair:
	VPBROADCASTW (R8)(CX*2), Y6
	MULADD(0, Y7, Y0)
	MULADD(32, Y8, Y1)
	MULADD(64, Y9, Y2)
	MULADD(96, Y10, Y3)
	MULADD(128, Y11, Y4)
	MULADD(160, Y12, Y5)
	ADDQ         $192, DX
	INCQ         CX
	CMPQ         CX, R9
	JLT          pair

	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VMOVDQU Y2, 64(DI)
	VMOVDQU Y3, 96(DI)
	VMOVDQU Y4, 128(DI)
	VMOVDQU Y5, 160(DI)
	ADDQ    $192, SI
	ADDQ    $192, DI
	DECQ    R10
	JNZ     block
	VZEROUPPER
	RET

#define MULADD_TWO(offset, first, second) \
	VMOVDQU    offset(DX), Y14;   \
	VPMADDUBSW Y14, Y12, Y15;     \
	VPADDW     Y15, first, first; \
	VPMADDUBSW Y14, Y13, Y15;     \
	VPADDW     Y15, second, second

#define START_TWO(offset, first, second) VMOVDQU offset(SI), first; VMOVDQA first, second
#define STORE_TWO(offset, first, second) VMOVDQU first, offset(DI); VMOVDQU second, offset(DI)(R12*1)

// func mulAddTwoAVX2(dst, start *int16, weights *int8, x *uint8, pairs, blocks, xStride int)
TEXT ·mulAddTwoAVX2(SB), NOSPLIT, $0-56
	MOVQ   dst+0(FP), DI
	MOVQ   start+8(FP), SI
	MOVQ   weights+16(FP), DX
	MOVQ   x+24(FP), R8
	MOVQ   pairs+32(FP), R9
	MOVQ   blocks+40(FP), R10
	MOVQ   xStride+48(FP), R11
	ADDQ   R8, R11
	IMUL3Q $192, R10, R12

block:
	START_TWO(0, Y0, Y6)
	START_TWO(32, Y1, Y7)
	START_TWO(64, Y2, Y8)
	START_TWO(96, Y3, Y9)
	START_TWO(128, Y4, Y10)
	START_TWO(160, Y5, Y11)
	XORQ    CX, CX
	PCALIGN $32

pair:
	VPBROADCASTW (R8)(CX*2), Y12
	VPBROADCASTW (R11)(CX*2), Y13
	MULADD_TWO(0, Y0, Y6)
	MULADD_TWO(32, Y1, Y7)
	MULADD_TWO(64, Y2, Y8)
	MULADD_TWO(96, Y3, Y9)
	MULADD_TWO(128, Y4, Y10)
	MULADD_TWO(160, Y5, Y11)
	ADDQ         $192, DX
	INCQ         CX
	CMPQ         CX, R9
	JLT          pair

	STORE_TWO(0, Y0, Y6)
	STORE_TWO(32, Y1, Y7)
	STORE_TWO(64, Y2, Y8)
	STORE_TWO(96, Y3, Y9)
	STORE_TWO(128, Y4, Y10)
	STORE_TWO(160, Y5, Y11)
	ADDQ $192, SI
	ADDQ $192, DI
	DECQ R10
	JNZ  block
	VZEROUPPER
	RET

#define SQUASH(offset, high, low, shift, u) \
	VPMINSW   offset(SI), high, u; \
	VPMAXSW   low, u, u;           \
	VPSLLW    $shift, u, u;        \
	VPABSW    u, Y3;               \
	VPMULHRSW u, Y3, Y3;           \
	VPSRAW    $1, Y3, Y3;          \
	VPSUBW    Y3, u, u

#define STORE_BYTES(y, x) VEXTRACTI128 $1, y, X4; VPACKUSWB X4, x, x; VMOVDQU x, (DI)

// func cellAVX2(out *uint8, memory, sums *int16)
TEXT ·cellAVX2(SB), NOSPLIT, $0-24
	MOVQ out+0(FP), DI
	MOVQ memory+8(FP), DX
	MOVQ sums+16(FP), SI
	BROADCAST(8191, X8, Y8)
	BROADCAST(-8191, X9, Y9)
	BROADCAST(4095, X10, Y10)
	BROADCAST(-4095, X11, Y11)
	BROADCAST(16384, X12, Y12)
	BROADCAST(16512, X13, Y13)
	MOVQ $4, CX

units:
	SQUASH(0, Y8, Y9, 2, Y0)
	SQUASH(128, Y8, Y9, 2, Y1)
	SQUASH(256, Y10, Y11, 3, Y2)
	VPADDSW   Y12, Y0, Y0 // forget
	VPADDSW   Y12, Y1, Y1 // output
	VMOVDQU   (DX), Y3
	VPSUBSW   Y2, Y3, Y3
	VPMULHRSW Y0, Y3, Y3
	VPADDW    Y2, Y3, Y3
	VMOVDQU   Y3, (DX)
	VPMULHRSW Y1, Y3, Y3
	VPADDW    Y13, Y3, Y3
	VPSRLW    $8, Y3, Y3
	STORE_BYTES(Y3, X3)
	ADDQ      $32, SI
	ADDQ      $32, DX
	ADDQ      $16, DI
	DECQ      CX
	JNZ       units
	VZEROUPPER
	RET

#define ADDROW(offset, sum) VPMOVSXBW offset(SI)(AX*1), Y4; VPADDW Y4, sum, sum

// func addRowsAVX2(dst *int16, table *int8, rows *uint32, count, width int)
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ table+8(FP), SI
	MOVQ rows+16(FP), R8
	MOVQ count+24(FP), R9
	MOVQ width+32(FP), R10
	MOVQ R10, R11

columns:
	VMOVDQU (DI), Y0
	VMOVDQU 32(DI), Y1
	VMOVDQU 64(DI), Y2
	VMOVDQU 96(DI), Y3
	XORQ    CX, CX

row:
	MOVL    (R8)(CX*4), AX
	IMULQ   R10, AX
	ADDROW(0, Y0)
	ADDROW(16, Y1)
	ADDROW(32, Y2)
	ADDROW(48, Y3)
	INCQ    CX
	CMPQ    CX, R9
	JLT     row

	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VMOVDQU Y2, 64(DI)
	VMOVDQU Y3, 96(DI)
	ADDQ    $128, DI
	ADDQ    $64, SI
	SUBQ    $64, R11
	JGT     columns
	VZEROUPPER
	RET

// func activateAVX2(dst *uint8, a, b *int16, count, shift, low int)
TEXT ·activateAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         count+24(FP), CX
	MOVQ         shift+32(FP), AX
	VMOVQ        AX, X8
	MOVQ         low+40(FP), AX
	VMOVD        AX, X9
	VPBROADCASTW X9, Y9
	BROADCAST(64, X10, Y10)

sixteen:
	VMOVDQU (SI), Y0
	VPADDSW (DX), Y0, Y0
	VPSRAW  X8, Y0, Y0
	VPMAXSW Y9, Y0, Y0
	VPMINSW Y10, Y0, Y0
	VPADDW  Y10, Y0, Y0
	STORE_BYTES(Y0, X0)
	ADDQ    $32, SI
	ADDQ    $32, DX
	ADDQ    $16, DI
	SUBQ    $16, CX
	JGT     sixteen
	VZEROUPPER
	RET

#define DOT(key, sum) VPMADDWD key, Y4, Y5; VPADDD Y5, sum, sum

// func dotsAVX2(dst *int32, query, keys *int16, count, width, stride int)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ query+8(FP), SI
	MOVQ keys+16(FP), DX
	MOVQ count+24(FP), R8
	MOVQ width+32(FP), R9
	MOVQ stride+40(FP), R10
	SHLQ $1, R10
	LEAQ (R10)(R10*2), R11

four:
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	XORQ  CX, CX

sixteen:
	VMOVDQU (SI)(CX*2), Y4
	VPSRAW  $5, Y4, Y4
	LEAQ    (DX)(CX*2), AX
	DOT((AX), Y0)
	DOT((AX)(R10*1), Y1)
	DOT((AX)(R10*2), Y2)
	DOT((AX)(R11*1), Y3)
	ADDQ    $16, CX
	CMPQ    CX, R9
	JLT     sixteen

	VPHADDD      Y1, Y0, Y0
	VPHADDD      Y3, Y2, Y2
	VPHADDD      Y2, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VMOVDQU      X0, (DI)
	ADDQ         $16, DI
	LEAQ         (DX)(R10*4), DX
	SUBQ         $4, R8
	JGT          four
	VZEROUPPER
	RET

// func prefetchAVX2(table *int8, keys *uint32, count int, mask uint32, shift int)
TEXT ·prefetchAVX2(SB), NOSPLIT, $0-40
	MOVQ table+0(FP), DI
	MOVQ keys+8(FP), SI
	MOVQ count+16(FP), BX
	MOVL mask+24(FP), DX
	MOVQ shift+32(FP), CX

key:
	MOVL       (SI), AX
	ANDL       DX, AX
	SHLQ       CX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $4, SI
	DECQ       BX
	JNZ        key
	RET
