#include "textflag.h"

// Up to eight vectors of dst stay in registers while all the rows are added to them.

#define LOAD(at, sum) VMOVUPD at(DI), sum
#define STORE(at, sum) VMOVUPD sum, at(DI)
#define ADD(at, sum) VMULPD at(SI)(AX*8), Y8, Y9; VADDPD Y9, sum, sum

#define EACH1(do) do(0, Y0)
#define EACH2(do) EACH1(do); do(32, Y1)
#define EACH3(do) EACH2(do); do(64, Y2)
#define EACH4(do) EACH3(do); do(96, Y3)
#define EACH5(do) EACH4(do); do(128, Y4)
#define EACH6(do) EACH5(do); do(160, Y5)
#define EACH7(do) EACH6(do); do(192, Y6)
#define EACH8(do) EACH7(do); do(224, Y7)

// Doubling a weight's bits drops its sign, which leaves nothing of a 0.
#define BLOCK(each, row, skip) \
	each(LOAD); \
	MOVQ R8, BX; \
	XORQ DX, DX; \
row: \
	MOVQ (BX), AX; \
	ADDQ AX, AX; \
	JZ skip; \
	VBROADCASTSD (BX), Y8; \
	MOVLQSX (R10)(DX*4), AX; \
	each(ADD); \
skip: \
	ADDQ R9, BX; \
	INCQ DX; \
	CMPQ DX, R11; \
	JLT row; \
	each(STORE)

#define LAST(vectors, each, row, skip, fewer) \
	CMPQ CX, $vectors; \
	JLT fewer; \
	BLOCK(each, row, skip); \
	JMP done; \
fewer:

// func addRowsAVX(dst *float64, vectors int, weights *float64, stride int, source *float64, offsets *int32, rows int)
TEXT ·addRowsAVX(SB), NOSPLIT, $0-56
	MOVQ dst+0(FP), DI
	MOVQ vectors+8(FP), CX
	MOVQ weights+16(FP), R8
	MOVQ stride+24(FP), R9
	MOVQ source+32(FP), SI
	MOVQ offsets+40(FP), R10
	MOVQ rows+48(FP), R11
	SHLQ $3, R9

whole:
	CMPQ CX, $8
	JLT  rest
	BLOCK(EACH8, row8, skip8)
	ADDQ $256, DI
	ADDQ $256, SI
	SUBQ $8, CX
	JMP  whole

rest:
	LAST(7, EACH7, row7, skip7, under7)
	LAST(6, EACH6, row6, skip6, under6)
	LAST(5, EACH5, row5, skip5, under5)
	LAST(4, EACH4, row4, skip4, under4)
	LAST(3, EACH3, row3, skip3, under3)
	LAST(2, EACH2, row2, skip2, under2)
	LAST(1, EACH1, row1, skip1, under1)

done:
	VZEROUPPER
	RET
