//go:build !purego

#include "textflag.h"

// Each function does what its namesake in kernels.go does. A Label is 64 bytes,
// or two Y registers, and an edgeCost is 16 bytes, or one X register.

DATA infinity<>+0(SB)/8, $0x7ff0000000000000
GLOBL infinity<>(SB), RODATA|NOPTR, $8

// func shortcutAVX(byUpper []edgeCost, upper []int32, edges []edgeCost)
TEXT ·shortcutAVX(SB), NOSPLIT, $0-72
	MOVQ      byUpper_base+0(FP), DI
	MOVQ      upper_base+24(FP), SI
	MOVQ      upper_len+32(FP), CX
	MOVQ      edges_base+48(FP), DX
	VPERMILPD $1, (DX), X0           // down, up
	TESTQ     CX, CX
	JZ        done

edge:
	ADDQ    $16, DX
	MOVL    (SI), AX
	SHLQ    $4, AX
	VADDPD  (DX), X0, X1
	VMINPD  (DI)(AX*1), X1, X1
	VMOVUPD X1, (DI)(AX*1)
	ADDQ    $4, SI
	DECQ    CX
	JNZ     edge

done:
	RET

// func climbAVX(labels []Label, from *Label, upper []int32, edges []edgeCost)
TEXT ·climbAVX(SB), NOSPLIT, $0-80
	MOVQ    labels_base+0(FP), DI
	MOVQ    from+24(FP), AX
	MOVQ    upper_base+32(FP), SI
	MOVQ    upper_len+40(FP), CX
	MOVQ    edges_base+56(FP), DX
	VMOVUPD (AX), Y0
	VMOVUPD 32(AX), Y1
	TESTQ   CX, CX
	JZ      done

edge:
	MOVL         (SI), AX
	SHLQ         $6, AX
	VBROADCASTSD (DX), Y2
	VADDPD       Y0, Y2, Y3
	VADDPD       Y1, Y2, Y4
	VMINPD       (DI)(AX*1), Y3, Y3
	VMINPD       32(DI)(AX*1), Y4, Y4
	VMOVUPD      Y3, (DI)(AX*1)
	VMOVUPD      Y4, 32(DI)(AX*1)
	ADDQ         $4, SI
	ADDQ         $16, DX
	DECQ         CX
	JNZ          edge

done:
	VZEROUPPER
	RET

// func descendAVX(labels []Label, isClimbed []bool, first, upper []int32, edges []edgeCost)
TEXT ·descendAVX(SB), NOSPLIT, $0-120
	MOVQ         labels_base+0(FP), DI
	MOVQ         labels_len+8(FP), CX    // the vertex
	MOVQ         isClimbed_base+24(FP), R8
	MOVQ         first_base+48(FP), R9
	MOVQ         upper_base+72(FP), SI
	MOVQ         edges_base+96(FP), DX
	VBROADCASTSD infinity<>(SB), Y5
	MOVL         (R9)(CX*4), BX          // the edge
	MOVQ         CX, R10
	SHLQ         $6, R10
	ADDQ         DI, R10                 // the vertex's label
	MOVQ         BX, R11
	SHLQ         $4, R11
	ADDQ         R11, DX                 // the edge's costs
	TESTQ        CX, CX
	JZ           done

vertex:
	DECQ    CX
	SUBQ    $64, R10
	MOVL    (R9)(CX*4), R11 // the vertex's first edge
	VMOVAPD Y5, Y0
	VMOVAPD Y5, Y1
	CMPB    (R8)(CX*1), $0
	JEQ     edges
	VMOVUPD (R10), Y0
	VMOVUPD 32(R10), Y1

edges:
	CMPQ BX, R11
	JEQ  store

edge:
	DECQ         BX
	SUBQ         $16, DX
	MOVL         (SI)(BX*4), AX
	SHLQ         $6, AX
	VBROADCASTSD 8(DX), Y2
	VADDPD       (DI)(AX*1), Y2, Y3
	VADDPD       32(DI)(AX*1), Y2, Y4
	VMINPD       Y3, Y0, Y0
	VMINPD       Y4, Y1, Y1
	CMPQ         BX, R11
	JNE          edge

store:
	VMOVUPD Y0, (R10)
	VMOVUPD Y1, 32(R10)
	TESTQ   CX, CX
	JNZ     vertex

done:
	VZEROUPPER
	RET
