// The NEON kernels. They have the loops of _gen/kernels.go, and the contract given in tier.go.
// A block of 512 rows is four vectors:
//
//	V0-V3    the block just loaded
//	V4-V7    the conjunction: of a flat tile, or of the innermost quantifier
//	V8-V23   the prefix, up to four blocks
//	V24-V27  the disjunction over the existential quantifier

#include "go_asm.h"
#include "textflag.h"

#define PASS R0
#define GROUP R1
#define GROUPS_LEFT R2
#define LITERAL_BYTES R3
#define PLANE_BYTES R4
#define LITERALS R5
#define PADDING R6
#define KEPT R7
#define KEPT_COUNT R8
#define PLANE R9
#define COLUMN R10
#define CURSOR R11
#define STOP R12
#define ALIVE R13
#define LEFT R14
#define FIRST R15
#define LOW R16
#define HIGH R17
#define SAVED R19
#define OUTER R20
#define SOME R21
#define EVERY R22
#define OUTPUT R23

#define BEGIN \
	MOVD pass_groups(PASS), GROUP; \
	MOVD (pass_groups+8)(PASS), GROUPS_LEFT; \
	MOVD pass_literalStride(PASS), LITERAL_BYTES; \
	LSL  $3, LITERAL_BYTES; \
	MOVD pass_planeStride(PASS), PLANE_BYTES; \
	LSL  $3, PLANE_BYTES; \
	MOVD pass_literals(PASS), LITERALS; \
	MOVD pass_padding(PASS), PADDING; \
	MOVD pass_tile(PASS), PLANE; \
	MOVD GROUP, KEPT; \
	MOVD ZR, KEPT_COUNT

#define REPEAT(counter, label) \
	SUB  $1, counter; \
	CBNZ counter, label

#define NEXT_GROUP(label) \
	ADD $group__size, GROUP; \
	REPEAT(GROUPS_LEFT, label)

// LOAD_BLOCK advances its address.
#define LOAD_BLOCK(address) VLD1.P 64(address), [V0.B16, V1.B16, V2.B16, V3.B16]

// COMBINE applies an operation to two blocks, and leaves the result in the second.
#define COMBINE(OPERATION, a0, a1, a2, a3, b0, b1, b2, b3) \
	OPERATION a0.B16, b0.B16, b0.B16; \
	OPERATION a1.B16, b1.B16, b1.B16; \
	OPERATION a2.B16, b2.B16, b2.B16; \
	OPERATION a3.B16, b3.B16, b3.B16

#define FILL_CONJUNCTION \
	VMOVI $255, V4.B16; \
	VMOVI $255, V5.B16; \
	VMOVI $255, V6.B16; \
	VMOVI $255, V7.B16

#define DISJOIN_BLOCK(p0, p1, p2, p3) \
	LOAD_BLOCK(COLUMN); \
	COMBINE(VORR, V0, V1, V2, V3, p0, p1, p2, p3)

// CONJOIN_BLOCK takes the next block of the column, or the prefix, into the conjunction.
#define CONJOIN_BLOCK(p0, p1, p2, p3) \
	LOAD_BLOCK(COLUMN); \
	COMBINE(VORR, p0, p1, p2, p3, V0, V1, V2, V3); \
	COMBINE(VAND, V0, V1, V2, V3, V4, V5, V6, V7)

// The lines between FOR_PREFIX and END_PREFIX run with COLUMN at each literal of the prefix.
#define FOR_PREFIX(top, done) \
	MOVWU group_start(GROUP), CURSOR; \
	MOVWU group_end(GROUP), STOP; \
	CMP   CURSOR, STOP; \
	BEQ   done; \
top: \
	MOVHU (LITERALS)(CURSOR<<1), COLUMN; \
	MADD  COLUMN, PLANE, LITERAL_BYTES, COLUMN

#define END_PREFIX(top, done) \
	ADD $1, CURSOR; \
	CMP CURSOR, STOP; \
	BNE top; \
done:

#define NARROW_PREFIX \
	VLD1 (PADDING), [V8.B16, V9.B16, V10.B16, V11.B16]; \
	FOR_PREFIX(prefix, prefixDone); \
	DISJOIN_BLOCK(V8, V9, V10, V11); \
	END_PREFIX(prefix, prefixDone)

// FOR_ALIVE starts a loop with COLUMN at the last literal of each candidate that is alive.
#define FOR_ALIVE(top) \
	MOVD  group_alive(GROUP), ALIVE; \
	MOVD  ALIVE, LEFT; \
	MOVWU group_first(GROUP), FIRST; \
	MOVD  pass_tile(PASS), LOW; \
	MADD  FIRST, LOW, LITERAL_BYTES, FIRST; \
top: \
	RBIT  LEFT, COLUMN; \
	CLZ   COLUMN, COLUMN; \
	MADD  COLUMN, FIRST, LITERAL_BYTES, COLUMN

#define END_ALIVE(top) \
	SUB  $1, LEFT, LOW; \
	AND  LOW, LEFT; \
	CBNZ LEFT, top

// JUDGE drops the current candidate unless the block is all ones.
#define JUDGE(a, b, c, d) \
	VAND a.B16, b.B16, V0.B16; \
	VAND c.B16, d.B16, V1.B16; \
	VAND V0.B16, V1.B16, V0.B16; \
	VMOV V0.D[0], LOW; \
	VMOV V0.D[1], HIGH; \
	AND  HIGH, LOW; \
	NEG  LEFT, HIGH; \
	AND  LEFT, HIGH; \
	EOR  ALIVE, HIGH; \
	CMN  $1, LOW; \
	CSEL EQ, ALIVE, HIGH, ALIVE

// KEEP_GROUP copies the group down, and keeps the copy if a candidate is alive.
#define KEEP_GROUP \
	LDP  group_start(GROUP), (LOW, HIGH); \
	MOVD ALIVE, group_alive(KEPT); \
	STP  (LOW, HIGH), group_start(KEPT); \
	ADD  $group__size, KEPT, LOW; \
	CMP  $0, ALIVE; \
	CSEL NE, LOW, KEPT, KEPT; \
	CINC NE, KEPT_COUNT, KEPT_COUNT

// func sweepFlatNEONx1(p *pass) int
TEXT ·sweepFlatNEONx1(SB), NOSPLIT, $0-16
	MOVD p+0(FP), PASS
	BEGIN

group:
	NARROW_PREFIX
	FOR_ALIVE(candidate)
	LOAD_BLOCK(COLUMN)
	COMBINE(VORR, V8, V9, V10, V11, V0, V1, V2, V3)
	JUDGE(V0, V1, V2, V3)
	END_ALIVE(candidate)
	KEEP_GROUP
	NEXT_GROUP(group)
	MOVD KEPT_COUNT, ret+8(FP)
	RET

// func sweepFlatNEONx4(p *pass) int
TEXT ·sweepFlatNEONx4(SB), NOSPLIT, $0-16
	MOVD p+0(FP), PASS
	BEGIN

group:
	MOVD   PADDING, LOW
	VLD1.P 64(LOW), [V8.B16, V9.B16, V10.B16, V11.B16]
	VLD1.P 64(LOW), [V12.B16, V13.B16, V14.B16, V15.B16]
	VLD1.P 64(LOW), [V16.B16, V17.B16, V18.B16, V19.B16]
	VLD1.P 64(LOW), [V20.B16, V21.B16, V22.B16, V23.B16]
	FOR_PREFIX(prefix, prefixDone)
	DISJOIN_BLOCK(V8, V9, V10, V11)
	DISJOIN_BLOCK(V12, V13, V14, V15)
	DISJOIN_BLOCK(V16, V17, V18, V19)
	DISJOIN_BLOCK(V20, V21, V22, V23)
	END_PREFIX(prefix, prefixDone)
	FOR_ALIVE(candidate)
	VLD1.P 64(COLUMN), [V4.B16, V5.B16, V6.B16, V7.B16]
	COMBINE(VORR, V8, V9, V10, V11, V4, V5, V6, V7)
	CONJOIN_BLOCK(V12, V13, V14, V15)
	CONJOIN_BLOCK(V16, V17, V18, V19)
	CONJOIN_BLOCK(V20, V21, V22, V23)
	JUDGE(V4, V5, V6, V7)
	END_ALIVE(candidate)
	KEEP_GROUP
	NEXT_GROUP(group)
	MOVD   KEPT_COUNT, ret+8(FP)
	RET

// func sweepNestedNEONx1(p *pass) int
TEXT ·sweepNestedNEONx1(SB), NOSPLIT, $0-16
	MOVD p+0(FP), PASS
	BEGIN

group:
	MOVD pass_tile(PASS), PLANE
	MOVD pass_scratch(PASS), SAVED
	MOVD pass_some(PASS), SOME
	MOVD pass_every(PASS), EVERY
	MUL  SOME, EVERY

plane:
	NARROW_PREFIX
	VST1.P [V8.B16, V9.B16, V10.B16, V11.B16], 64(SAVED)
	ADD    PLANE_BYTES, PLANE
	REPEAT(EVERY, plane)

	FOR_ALIVE(candidate)
	MOVD pass_scratch(PASS), SAVED
	MOVD pass_some(PASS), SOME
	VLD1 (PADDING), [V24.B16, V25.B16, V26.B16, V27.B16]

some:
	FILL_CONJUNCTION
	MOVD pass_every(PASS), EVERY

every:
	VLD1.P 64(SAVED), [V8.B16, V9.B16, V10.B16, V11.B16]
	CONJOIN_BLOCK(V8, V9, V10, V11)
	SUB    $64, COLUMN
	ADD    PLANE_BYTES, COLUMN
	REPEAT(EVERY, every)
	COMBINE(VORR, V4, V5, V6, V7, V24, V25, V26, V27)
	REPEAT(SOME, some)
	JUDGE(V24, V25, V26, V27)
	END_ALIVE(candidate)
	KEEP_GROUP
	NEXT_GROUP(group)
	MOVD   KEPT_COUNT, ret+8(FP)
	RET

// func falsifyNEONx1(p *pass) int
TEXT ·falsifyNEONx1(SB), NOSPLIT, $0-16
	MOVD  p+0(FP), PASS
	BEGIN
	MOVD  GROUPS_LEFT, ret+8(FP)
	MOVD  pass_output(PASS), OUTPUT
	VMOVI $255, V28.B16

group:
	MOVD pass_tile(PASS), PLANE
	MOVD pass_outer(PASS), OUTER

outer:
	MOVD pass_some(PASS), SOME
	VLD1 (PADDING), [V24.B16, V25.B16, V26.B16, V27.B16]

some:
	FILL_CONJUNCTION
	MOVD pass_every(PASS), EVERY

every:
	NARROW_PREFIX
	COMBINE(VAND, V8, V9, V10, V11, V4, V5, V6, V7)
	ADD  PLANE_BYTES, PLANE
	REPEAT(EVERY, every)
	COMBINE(VORR, V4, V5, V6, V7, V24, V25, V26, V27)
	REPEAT(SOME, some)
	COMBINE(VEOR, V28, V28, V28, V28, V24, V25, V26, V27)
	VLD1 (OUTPUT), [V0.B16, V1.B16, V2.B16, V3.B16]
	COMBINE(VORR, V24, V25, V26, V27, V0, V1, V2, V3)
	VST1 [V0.B16, V1.B16, V2.B16, V3.B16], (OUTPUT)
	REPEAT(OUTER, outer)
	MOVD pass_outputStride(PASS), LOW
	ADD  LOW<<3, OUTPUT
	NEXT_GROUP(group)
	RET

#define LOAD_WIDE \
	LOAD_BLOCK(COLUMN); \
	LOAD_BLOCK(COLUMN); \
	LOAD_BLOCK(COLUMN); \
	LOAD_BLOCK(COLUMN)

// func loadOnlyNEONx1(p *pass) int
TEXT ·loadOnlyNEONx1(SB), NOSPLIT, $0-16
	MOVD p+0(FP), PASS
	BEGIN
	MOVD GROUPS_LEFT, ret+8(FP)

group:
	FOR_PREFIX(prefix, prefixDone)
	LOAD_BLOCK(COLUMN)
	END_PREFIX(prefix, prefixDone)
	FOR_ALIVE(candidate)
	LOAD_BLOCK(COLUMN)
	END_ALIVE(candidate)
	NEXT_GROUP(group)
	RET

// func loadOnlyNEONx4(p *pass) int
TEXT ·loadOnlyNEONx4(SB), NOSPLIT, $0-16
	MOVD p+0(FP), PASS
	BEGIN
	MOVD GROUPS_LEFT, ret+8(FP)

group:
	FOR_PREFIX(prefix, prefixDone)
	LOAD_WIDE
	END_PREFIX(prefix, prefixDone)
	FOR_ALIVE(candidate)
	LOAD_WIDE
	END_ALIVE(candidate)
	NEXT_GROUP(group)
	RET
