package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	groupBytes = 24
	// sliceLength is the offset of a slice's length.
	sliceLength = 8
)

// A function is a kernel that is being emitted.
type function struct {
	*build.Context
	set       instructionSet
	tileBytes int
	labels    int

	pass, literalBytes, group reg.GPVirtual
	ones                      reg.VecVirtual
}

func newFunction(context *build.Context, name string, set instructionSet, blocks int) *function {
	f := &function{Context: context, set: set, tileBytes: blocks * 64}
	f.Function(name)
	f.Attributes(attr.NOSPLIT)
	f.SignatureExpr("func(p *struct{}) int")
	f.pass = f.GP64()
	f.Load(f.Param("p"), f.pass)
	f.literalBytes = f.strideBytes("literalStride")
	f.group = f.copyOf(f.argument("groups"))
	f.ones = f.newOnes()
	return f
}

// member addresses a field of a Go struct by the name that go_asm.h gives its offset.
func member(base reg.Register, name string) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: name}, Base: base}
}

func (f *function) argument(name string) operand.Mem { return member(f.pass, "pass_"+name) }

func pointee(base reg.Register) operand.Mem { return operand.Mem{Base: base} }

func (f *function) copyOf(source operand.Op) reg.GPVirtual {
	register := f.GP64()
	f.MOVQ(source, register)
	return register
}

// spill keeps a value of an outer loop on the stack, to leave the registers to the inner ones.
func (f *function) spill(source operand.Op) operand.Mem {
	local := f.AllocLocal(8)
	f.MOVQ(f.copyOf(source), local)
	return local
}

func (f *function) strideBytes(name string) reg.GPVirtual {
	stride := f.copyOf(f.argument(name))
	f.SHLQ(operand.U8(3), stride)
	return stride
}

func (f *function) newLabel(name string) operand.LabelRef {
	f.labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, f.labels))
}

// repeat emits a loop that counts down from a positive number.
func (f *function) repeat(name string, counter operand.Op, body func()) {
	top := f.newLabel(name)
	f.Label(string(top))
	body()
	f.DECQ(counter)
	f.JNZ(top)
}

// forGroups emits the loop over groups, of which there is at least one.
func (f *function) forGroups(body func()) {
	f.repeat("group", f.spill(f.argument("groups").Offset(sliceLength)), func() {
		body()
		f.ADDQ(operand.U8(groupBytes), f.group)
	})
}

func (f *function) finish(result operand.Op) {
	f.Store(f.copyOf(result), f.ReturnIndex(0))
	f.VZEROUPPER()
	f.RET()
}

// forPrefix emits a loop over the columns of the group's prefix, in the plane that starts at plane.
func (f *function) forPrefix(plane reg.Register, body func(column operand.Mem)) {
	next, offset := f.GP64(), f.GP64()
	top, done := f.newLabel("prefix"), f.newLabel("prefixDone")
	f.MOVL(member(f.group, "group_start"), next.As32())
	f.CMPL(next.As32(), member(f.group, "group_end"))
	f.JEQ(done)
	f.Label(string(top))
	f.MOVQ(f.argument("literals"), offset)
	f.MOVWQZX(operand.Mem{Base: offset, Index: next, Scale: 2}, offset)
	f.IMULQ(f.literalBytes, offset)
	body(operand.Mem{Base: plane, Index: offset, Scale: 1})
	f.INCL(next.As32())
	f.CMPL(next.As32(), member(f.group, "group_end"))
	f.JNE(top)
	f.Label(string(done))
}

// disjoinPrefix returns the padding or any literal of the group's prefix.
func (f *function) disjoinPrefix(plane reg.Register) tile {
	value := f.newTile()
	f.load(pointee(f.copyOf(f.argument("padding"))), value)
	f.forPrefix(plane, func(column operand.Mem) {
		for i, vector := range value {
			f.or(f.at(column, i), vector, vector)
		}
	})
	return value
}

// forAlive emits a loop over the group's candidates. left has the current one as its lowest bit.
func (f *function) forAlive(body func(column, left reg.GPVirtual)) {
	first, left, column := f.GP64(), f.copyOf(member(f.group, "group_alive")), f.GP64()
	f.MOVL(member(f.group, "group_first"), first.As32())
	f.IMULQ(f.literalBytes, first)
	f.ADDQ(f.argument("tile"), first)
	top := f.newLabel("candidate")
	f.Label(string(top))
	f.TZCNTQ(left, column)
	f.IMULQ(f.literalBytes, column)
	f.ADDQ(first, column)
	body(column, left)
	f.BLSRQ(left, left)
	f.JNZ(top)
}

// sweep emits what the sweeps share. prepare emits the work for a prefix, and returns the emitter
// of a vector that is all ones if a candidate holds. No branch depends on that vector, because
// which candidates fail cannot be predicted. prepare may jump to allHold to skip the candidates.
func (f *function) sweep(prepare func(allHold operand.LabelRef) func(column reg.GPVirtual) reg.VecVirtual) {
	kept := f.copyOf(f.group)
	f.forGroups(func() {
		alive, allHold := f.copyOf(member(f.group, "group_alive")), f.newLabel("allHold")
		holds := prepare(allHold)
		f.forAlive(func(column, left reg.GPVirtual) {
			value, without := holds(column), f.GP64()
			f.BLSIQ(left, without)
			f.XORQ(alive, without)
			f.carryIfAllOnes(value)
			f.CMOVQCC(without, alive)
		})
		f.Label(string(allHold))
		f.Comment("Copy the group down, and keep the copy if a candidate is alive.")
		rest, next := f.XMM(), f.GP64()
		f.VMOVDQU(member(f.group, "group_start"), rest)
		f.MOVQ(alive, member(kept, "group_alive"))
		f.VMOVDQU(rest, member(kept, "group_start"))
		f.LEAQ(pointee(kept).Offset(groupBytes), next)
		f.TESTQ(alive, alive)
		f.CMOVQNE(next, kept)
	})
	f.Comment("Divide by the size of a group: a shift by 3, then the inverse of 3 modulo 2^64.")
	f.SUBQ(f.argument("groups"), kept)
	f.SHRQ(operand.U8(3), kept)
	f.IMULQ(f.copyOf(operand.U64(0xaaaaaaaaaaaaaaab)), kept)
	f.finish(kept)
}

func (f *function) sweepFlat() {
	f.sweep(func(allHold operand.LabelRef) func(reg.GPVirtual) reg.VecVirtual {
		prefix := f.disjoinPrefix(f.copyOf(f.argument("tile")))
		if f.tileBytes > 64 {
			f.testWholeGroup(prefix)
			f.JCS(allHold)
		}
		return func(column reg.GPVirtual) reg.VecVirtual {
			holds := f.vector()
			f.or(pointee(column), prefix[0], holds)
			for i := 1; i < len(prefix); i++ {
				f.andEither(f.at(pointee(column), i), prefix[i], holds)
			}
			return holds
		}
	})
}

// testWholeGroup sets the carry flag if every candidate holds, at little more than the cost of the
// loads. It is for wide tiles, which only see candidates that have passed a tile and seldom fail.
func (f *function) testWholeGroup(prefix tile) {
	holds := f.newTile()[:4]
	f.fill(holds)
	f.forAlive(func(column, _ reg.GPVirtual) {
		for i := range prefix {
			f.andEither(f.at(pointee(column), i), prefix[i], holds[i%len(holds)])
		}
	})
	f.carryIfAllOnes(f.conjunction(holds))
}

func (f *function) conjunction(vectors tile) reg.VecVirtual {
	for _, vector := range vectors[1:] {
		f.and(vector, vectors[0], vectors[0])
	}
	return vectors[0]
}

// someEvery emits the two inner quantifiers. conjoin emits the step for one plane.
func (f *function) someEvery(conjoin func(every tile)) tile {
	some, every := f.newTile(), f.newTile()
	f.load(pointee(f.copyOf(f.argument("padding"))), some)
	f.repeat("some", f.copyOf(f.argument("some")), func() {
		f.fill(every)
		f.repeat("every", f.copyOf(f.argument("every")), func() { conjoin(every) })
		for i := range some {
			f.or(every[i], some[i], some[i])
		}
	})
	return some
}

// sweepNested keeps the prefix in scratch memory, since it has a tile for each plane.
func (f *function) sweepNested() {
	planeBytes := f.spill(f.strideBytes("planeStride"))
	f.sweep(func(operand.LabelRef) func(reg.GPVirtual) reg.VecVirtual {
		plane, saved := f.copyOf(f.argument("tile")), f.copyOf(f.argument("scratch"))
		planes := f.copyOf(f.argument("some"))
		f.IMULQ(f.argument("every"), planes)
		f.repeat("plane", planes, func() {
			f.store(f.disjoinPrefix(plane), pointee(saved))
			f.ADDQ(planeBytes, plane)
			f.ADDQ(operand.U32(f.tileBytes), saved)
		})
		return func(column reg.GPVirtual) reg.VecVirtual {
			saved := f.copyOf(f.argument("scratch"))
			some := f.someEvery(func(every tile) {
				for i := range every {
					prefix := f.vector()
					f.move(f.at(pointee(saved), i), prefix)
					f.andEither(f.at(pointee(column), i), prefix, every[i])
				}
				f.ADDQ(planeBytes, column)
				f.ADDQ(operand.U32(f.tileBytes), saved)
			})
			return f.conjunction(some)
		}
	})
}

// falsify gathers the rows that each binding of the outer block refutes in the output, which
// starts as zeros.
func (f *function) falsify() {
	planeBytes, outputBytes := f.strideBytes("planeStride"), f.spill(f.strideBytes("outputStride"))
	output := f.copyOf(f.argument("output"))
	f.forGroups(func() {
		plane := f.copyOf(f.argument("tile"))
		f.repeat("outer", f.copyOf(f.argument("outer")), func() {
			some := f.someEvery(func(every tile) {
				for i, vector := range f.disjoinPrefix(plane) {
					f.and(vector, every[i], every[i])
				}
				f.ADDQ(planeBytes, plane)
			})
			for i, vector := range some {
				f.xor(f.ones, vector, vector)
				f.or(f.at(pointee(output), i), vector, vector)
			}
			f.store(some, pointee(output))
		})
		f.ADDQ(outputBytes, output)
	})
	f.finish(f.argument("groups").Offset(sliceLength))
}

// loadOnly is sweepFlat with nothing but its loads.
func (f *function) loadOnly() {
	f.forGroups(func() {
		unused := f.newTile()
		f.forPrefix(f.copyOf(f.argument("tile")), func(column operand.Mem) { f.load(column, unused) })
		f.forAlive(func(column, _ reg.GPVirtual) { f.load(pointee(column), unused) })
	})
	f.finish(f.argument("groups").Offset(sliceLength))
}
