package circuit

import (
	"fmt"

	"github.com/lemmine/lemmine/bitset"
)

// The size of the unit that a Program works on: one cache line per wire.
const (
	BlockWords = bitset.BlockWords
	BlockRows  = 64 * BlockWords
)

// A Block holds the values of one wire on BlockRows rows. Row r is bit r%64 of word r/64.
type Block [BlockWords]uint64

// A Program is a cone compiled for simulation on columns. It is immutable and independent of its Circuit, so any
// number of goroutines may run it, each with its own Scratch.
//
// Values live in slots. A slot is reused after the last gate that reads it, and an input is loaded just before the
// first, so the working set is the width of the cone and not its size.
type Program struct {
	code  []instruction
	slots int
	loads []uint32 // the inputs that it reads
	// The lengths of the lists that it was compiled for.
	inputs, outputs int
}

type opcode uint8

const (
	opAnd      opcode = iota // slot[target] = slot[a] & slot[b]
	opAndNot                 // slot[target] = slot[a] &^ slot[b]
	opNor                    // slot[target] = ^(slot[a] | slot[b])
	opLoad                   // slot[target] = input a
	opZero                   // slot[target] = 0
	opStore                  // output target = slot[a]
	opStoreNot               // output target = ^slot[a]
)

type instruction struct {
	op           opcode
	target, a, b uint32
}

// NewProgram compiles the outputs as functions of the inputs. It panics if they read an input that is not listed.
func (c *Circuit) NewProgram(inputs, outputs []Wire) *Program {
	return c.NewCompiler(inputs).Compile(outputs)
}

// A Compiler makes many Programs over one list of inputs, each at the cost of its own cone. Goroutines may share it.
type Compiler struct {
	circuit *Circuit
	inputs  int
	column  map[Wire]uint32
}

// NewCompiler returns a Compiler for programs over the given inputs.
func (c *Circuit) NewCompiler(inputs []Wire) *Compiler {
	compiler := &Compiler{circuit: c, inputs: len(inputs), column: make(map[Wire]uint32, len(inputs))}
	for i, input := range inputs {
		compiler.column[input] = uint32(i)
	}
	return compiler
}

// Compile is like Circuit.NewProgram.
func (compiler *Compiler) Compile(outputs []Wire) *Program {
	gates := compiler.circuit.gates
	k := compiler.circuit.walk(outputs)
	defer k.release()

	type value struct {
		slot        uint32
		unread      uint32 // gates still to read it
		firstOutput int32  // plus one; the rest follow through nextOutput
	}
	values := make([]value, len(k.nodes))
	for _, node := range k.nodes {
		if g := k.localGate(gates[node]); !g.isLeaf() {
			values[g.left>>1].unread++
			values[g.right>>1].unread++
		}
	}
	nextOutput := make([]int32, len(outputs))
	for i, output := range outputs {
		v := &values[k.local(output)>>1]
		nextOutput[i], v.firstOutput = v.firstOutput, int32(i+1)
	}

	p := &Program{code: make([]instruction, 0, len(k.nodes)+len(outputs)), inputs: compiler.inputs, outputs: len(outputs)}
	var free []uint32
	read := func(w Wire) uint32 {
		v := &values[w>>1]
		if v.unread--; v.unread == 0 {
			free = append(free, v.slot)
		}
		return v.slot
	}
	for i, node := range k.nodes {
		var next instruction
		switch g := k.localGate(gates[node]); {
		case node == 0:
			next.op = opZero
		case g.isLeaf():
			column, ok := compiler.column[nodeWire(int(node))]
			if !ok {
				panic(fmt.Sprintf("circuit: the outputs read input %d, which is not among the program's inputs", node))
			}
			next = instruction{op: opLoad, a: column}
			p.loads = append(p.loads, column)
		default:
			if g.left.Negated() {
				g.left, g.right = g.right, g.left
			}
			next = instruction{op: opAnd + opcode(g.left&1+g.right&1), a: read(g.left), b: read(g.right)}
		}
		if len(free) == 0 {
			free = append(free, uint32(p.slots))
			p.slots++
		}
		v := &values[i]
		v.slot = free[len(free)-1]
		if v.unread > 0 {
			free = free[:len(free)-1]
		}
		next.target = v.slot
		p.code = append(p.code, next)
		for output := v.firstOutput - 1; output >= 0; output = nextOutput[output] - 1 {
			p.code = append(p.code, instruction{op: opStore + opcode(outputs[output]&1), target: uint32(output), a: v.slot})
		}
	}
	return p
}

// Size returns the number of instructions, which is the cost of one Run.
func (p *Program) Size() int { return len(p.code) }

// Scratch is the working memory of one goroutine. The zero value is ready, and one serves any number of Programs.
type Scratch struct{ slots, inputs, outputs []Block }

// Run evaluates one block of rows. It reads a Block per input and writes a Block per output.
func (p *Program) Run(scratch *Scratch, inputs, outputs []Block) {
	run(p.code, reserve(&scratch.slots, p.slots), inputs[:p.inputs], outputs[:p.outputs])
}

// RunMatrix evaluates rows [from, to) of a matrix with a column per input, and returns a matrix of to-from rows with a
// column per output. The scratch may be nil.
func (p *Program) RunMatrix(scratch *Scratch, inputs *bitset.Matrix, from, to int) *bitset.Matrix {
	if inputs.Columns() != p.inputs || from < 0 || from > to || to > inputs.Rows() {
		panic(fmt.Sprintf("circuit: a program of %d inputs cannot run on rows [%d, %d) of %d rows and %d columns",
			p.inputs, from, to, inputs.Rows(), inputs.Columns()))
	}
	if scratch == nil {
		scratch = new(Scratch)
	}
	result := bitset.New(to-from, p.outputs)
	in, out := reserve(&scratch.inputs, p.inputs), reserve(&scratch.outputs, p.outputs)
	for row := from; row < to; row += BlockRows {
		for _, column := range p.loads {
			in[column].load(inputs.Column(int(column)), row)
		}
		p.Run(scratch, in, out)
		for column := range out {
			*(*Block)(result.Column(column)[(row-from)/64:]) = out[column]
		}
	}
	result.ClearPadding()
	return result
}

// load fills b with the bits of a padded column from the given row on.
func (b *Block) load(column []uint64, row int) {
	words, shift := column[row/64:], row%64
	if shift == 0 && len(words) >= BlockWords {
		*b = Block(words)
		return
	}
	var window [BlockWords + 1]uint64
	copy(window[:], words)
	for i := range b {
		b[i] = window[i]>>shift | window[i+1]<<(64-shift)
	}
}

func reserve(blocks *[]Block, length int) []Block {
	if len(*blocks) < length {
		*blocks = make([]Block, length)
	}
	return (*blocks)[:length]
}

func run(code []instruction, slots, inputs, outputs []Block) {
	for _, in := range code {
		switch in.op {
		case opAnd:
			t, a, b := &slots[in.target], &slots[in.a], &slots[in.b]
			t[0], t[1], t[2], t[3] = a[0]&b[0], a[1]&b[1], a[2]&b[2], a[3]&b[3]
			t[4], t[5], t[6], t[7] = a[4]&b[4], a[5]&b[5], a[6]&b[6], a[7]&b[7]
		case opAndNot:
			t, a, b := &slots[in.target], &slots[in.a], &slots[in.b]
			t[0], t[1], t[2], t[3] = a[0]&^b[0], a[1]&^b[1], a[2]&^b[2], a[3]&^b[3]
			t[4], t[5], t[6], t[7] = a[4]&^b[4], a[5]&^b[5], a[6]&^b[6], a[7]&^b[7]
		case opNor:
			t, a, b := &slots[in.target], &slots[in.a], &slots[in.b]
			t[0], t[1], t[2], t[3] = ^(a[0] | b[0]), ^(a[1] | b[1]), ^(a[2] | b[2]), ^(a[3] | b[3])
			t[4], t[5], t[6], t[7] = ^(a[4] | b[4]), ^(a[5] | b[5]), ^(a[6] | b[6]), ^(a[7] | b[7])
		case opLoad:
			slots[in.target] = inputs[in.a]
		case opZero:
			slots[in.target] = Block{}
		case opStore:
			outputs[in.target] = slots[in.a]
		case opStoreNot:
			t, a := &outputs[in.target], &slots[in.a]
			t[0], t[1], t[2], t[3] = ^a[0], ^a[1], ^a[2], ^a[3]
			t[4], t[5], t[6], t[7] = ^a[4], ^a[5], ^a[6], ^a[7]
		}
	}
}
