#include "textflag.h"

// In every loop, AX is the index of the first of four variables, and CX their number in all.
#define NEXT(loop) ADDQ $4, AX; CMPQ AX, CX; JLT loop

// The predicates of VCMPPD. Both are false of NaN.
#define AT_MOST $0x12
#define AT_LEAST $0x1d

// SIGN_BITS fills a register with -0.
#define SIGN_BITS(register) VBROADCASTSD negativeZero<>(SB), register

DATA negativeZero<>+0(SB)/8, $0x8000000000000000
GLOBL negativeZero<>(SB), RODATA|NOPTR, $8

TEXT ·addScaledThenDotWide(SB), NOSPLIT, $0-48
	MOVQ         n+0(FP), CX
	MOVQ         v+8(FP), DI
	VBROADCASTSD factor+16(FP), Y1
	MOVQ         x+24(FP), SI
	MOVQ         y+32(FP), DX
	VXORPD       Y0, Y0, Y0
	XORQ         AX, AX

loop:
	VMULPD  (SI)(AX*8), Y1, Y2
	VADDPD  (DI)(AX*8), Y2, Y2
	VMOVUPD Y2, (DI)(AX*8)
	VMULPD  (DX)(AX*8), Y2, Y2
	VADDPD  Y2, Y0, Y0
	NEXT(loop)

	MOVQ    dot+40(FP), DI
	VMOVUPD Y0, (DI)
	VZEROUPPER
	RET

TEXT ·setPairWide(SB), NOSPLIT, $0-80
	MOVQ   n+0(FP), CX
	MOVQ   s+8(FP), DI
	MOVQ   y+16(FP), SI
	MOVQ   fromX+24(FP), R8
	MOVQ   toX+32(FP), R9
	MOVQ   fromGradient+40(FP), R10
	MOVQ   toGradient+48(FP), R11
	MOVQ   masks+56(FP), DX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	XORQ   AX, AX

loop:
	VMOVUPD (R9)(AX*8), Y2
	VSUBPD  (R8)(AX*8), Y2, Y2  // s
	VMOVUPD Y2, (DI)(AX*8)
	VMOVUPD (R11)(AX*8), Y3
	VSUBPD  (R10)(AX*8), Y3, Y3
	VMOVUPD (DX)(AX*8), Y4
	VANDNPD Y3, Y4, Y3          // y
	VMOVUPD Y3, (SI)(AX*8)
	VMULPD  Y3, Y2, Y2
	VADDPD  Y2, Y0, Y0
	VMULPD  Y3, Y3, Y3
	VADDPD  Y3, Y1, Y1
	NEXT(loop)

	MOVQ    sy+64(FP), DI
	VMOVUPD Y0, (DI)
	MOVQ    yy+72(FP), DI
	VMOVUPD Y1, (DI)
	VZEROUPPER
	RET

TEXT ·projectWide(SB), NOSPLIT, $0-80
	MOVQ         n+0(FP), CX
	MOVQ         dst+8(FP), DI
	MOVQ         displacement+16(FP), DX
	MOVQ         x+24(FP), SI
	VBROADCASTSD length+32(FP), Y1
	MOVQ         direction+40(FP), R8
	MOVQ         low+48(FP), R9
	MOVQ         high+56(FP), R10
	MOVQ         gradient+64(FP), R11
	VXORPD       Y0, Y0, Y0
	XORQ         AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y2
	VMULPD  (R8)(AX*8), Y1, Y3
	VADDPD  Y3, Y2, Y3

	// In this order of operands, NaN and a zero of either sign stay as they are.
	VMOVUPD (R9)(AX*8), Y4
	VMAXPD  Y3, Y4, Y3
	VMOVUPD (R10)(AX*8), Y4
	VMINPD  Y3, Y4, Y3
	VMOVUPD Y3, (DI)(AX*8)
	VSUBPD  Y2, Y3, Y3
	VMOVUPD Y3, (DX)(AX*8)
	VMULPD  (R11)(AX*8), Y3, Y3
	VADDPD  Y3, Y0, Y0
	NEXT(loop)

	MOVQ    change+72(FP), DI
	VMOVUPD Y0, (DI)
	VZEROUPPER
	RET

TEXT ·markActiveWide(SB), NOSPLIT, $0-65
	MOVQ   n+0(FP), CX
	MOVQ   masks+8(FP), DI
	MOVQ   direction+16(FP), DX
	MOVQ   before+24(FP), R8
	MOVQ   x+32(FP), SI
	MOVQ   gradient+40(FP), R9
	MOVQ   low+48(FP), R10
	MOVQ   high+56(FP), R11
	VXORPD Y0, Y0, Y0             // newly active
	VXORPD Y1, Y1, Y1
	SIGN_BITS(Y7)
	XORQ   AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y2
	VMOVUPD (R9)(AX*8), Y3
	VCMPPD  AT_MOST, (R10)(AX*8), Y2, Y4
	VCMPPD  AT_LEAST, Y1, Y3, Y5
	VANDPD  Y5, Y4, Y4                    // pressed against low
	VCMPPD  AT_LEAST, (R11)(AX*8), Y2, Y5
	VCMPPD  AT_MOST, Y1, Y3, Y6
	VANDPD  Y6, Y5, Y5                    // pressed against high
	VORPD   Y5, Y4, Y4
	VMOVUPD Y4, (DI)(AX*8)
	VXORPD  Y7, Y3, Y3
	VANDNPD Y3, Y4, Y3
	VMOVUPD Y3, (DX)(AX*8)
	VMOVUPD (R8)(AX*8), Y5
	VANDNPD Y4, Y5, Y5
	VORPD   Y5, Y0, Y0
	NEXT(loop)

	VTESTPD Y0, Y0
	SETNE   grown+64(FP)
	VZEROUPPER
	RET

TEXT ·largestSizesWide(SB), NOSPLIT, $0-24
	MOVQ   n+0(FP), CX
	MOVQ   v+8(FP), SI
	VXORPD Y0, Y0, Y0
	SIGN_BITS(Y1)
	XORQ   AX, AX

loop:
	VANDNPD (SI)(AX*8), Y1, Y2
	VMAXPD  Y0, Y2, Y0
	NEXT(loop)

	MOVQ    sizes+16(FP), DI
	VMOVUPD Y0, (DI)
	VZEROUPPER
	RET
