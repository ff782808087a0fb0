//go:build !purego

#include "textflag.h"

// func addRowsAVX2(dst, src, coef *float32, rows, width, dstStep, srcStep int, scale float32)
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-60
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         coef+16(FP), BX
	MOVQ         rows+24(FP), CX
	MOVQ         width+32(FP), DX
	MOVQ         dstStep+40(FP), R8
	MOVQ         srcStep+48(FP), R9
	VBROADCASTSS scale+56(FP), Y7
	SHLQ         $2, DX
	MOVQ         DX, R10
	ANDQ         $-128, R10 // the bytes of a row that go four registers at a time
	TESTQ        CX, CX
	JZ           done

row:
	TESTL        $0x7fffffff, (BX)
	JZ           next
	VBROADCASTSS (BX), Y0
	VMULPS       Y7, Y0, Y0
	XORQ         AX, AX
	TESTQ        R10, R10
	JZ           single

four:
	VMULPS  (SI)(AX*1), Y0, Y1
	VMULPS  32(SI)(AX*1), Y0, Y2
	VMULPS  64(SI)(AX*1), Y0, Y3
	VMULPS  96(SI)(AX*1), Y0, Y4
	VADDPS  (DI)(AX*1), Y1, Y1
	VADDPS  32(DI)(AX*1), Y2, Y2
	VADDPS  64(DI)(AX*1), Y3, Y3
	VADDPS  96(DI)(AX*1), Y4, Y4
	VMOVUPS Y1, (DI)(AX*1)
	VMOVUPS Y2, 32(DI)(AX*1)
	VMOVUPS Y3, 64(DI)(AX*1)
	VMOVUPS Y4, 96(DI)(AX*1)
	ADDQ    $128, AX
	CMPQ    AX, R10
	JB      four
	CMPQ    AX, DX
	JAE     next

single:
	VMULPS  (SI)(AX*1), Y0, Y1
	VADDPS  (DI)(AX*1), Y1, Y1
	VMOVUPS Y1, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, DX
	JB      single

next:
	LEAQ (DI)(R8*4), DI
	LEAQ (SI)(R9*4), SI
	ADDQ $4, BX
	DECQ CX
	JNZ  row

done:
	VZEROUPPER
	RET

// func dotsAVX2(sums, matrix, row *float32, rows, width int)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-40
	MOVQ sums+0(FP), DI
	MOVQ matrix+8(FP), SI
	MOVQ row+16(FP), BX
	MOVQ rows+24(FP), CX
	MOVQ width+32(FP), DX
	SHLQ $2, DX

fourRows:
	CMPQ   CX, $4
	JB     oneRow
	LEAQ   (SI)(DX*1), R8
	LEAQ   (SI)(DX*2), R9
	LEAQ   (R8)(DX*2), R10
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	XORQ   AX, AX

fourColumns:
	VMOVUPS      (BX)(AX*1), Y4
	VMULPS       (SI)(AX*1), Y4, Y5
	VMULPS       (R8)(AX*1), Y4, Y6
	VMULPS       (R9)(AX*1), Y4, Y7
	VMULPS       (R10)(AX*1), Y4, Y8
	VADDPS       Y5, Y0, Y0
	VADDPS       Y6, Y1, Y1
	VADDPS       Y7, Y2, Y2
	VADDPS       Y8, Y3, Y3
	ADDQ         $32, AX
	CMPQ         AX, DX
	JB           fourColumns
	VHADDPS      Y1, Y0, Y0
	VHADDPS      Y3, Y2, Y2
	VHADDPS      Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VADDPS       (DI), X0, X0
	VMOVUPS      X0, (DI)
	ADDQ         $16, DI
	LEAQ         (SI)(DX*4), SI
	SUBQ         $4, CX
	JMP          fourRows

oneRow:
	TESTQ  CX, CX
	JZ     done
	VXORPS Y0, Y0, Y0
	XORQ   AX, AX

oneColumns:
	VMOVUPS      (BX)(AX*1), Y4
	VMULPS       (SI)(AX*1), Y4, Y5
	VADDPS       Y5, Y0, Y0
	ADDQ         $32, AX
	CMPQ         AX, DX
	JB           oneColumns
	VHADDPS      Y0, Y0, Y0
	VHADDPS      Y0, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDSS       X1, X0, X0
	VADDSS       (DI), X0, X0
	VMOVSS       X0, (DI)
	ADDQ         $4, DI
	ADDQ         DX, SI
	DECQ         CX
	JMP          oneRow

done:
	VZEROUPPER
	RET
