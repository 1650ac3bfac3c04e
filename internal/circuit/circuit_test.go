package circuit

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/lemmine/lemmine/bitset"
)

const tableInputs = 9 // so that a truth table is one Block

// sample is a random circuit together with the truth table of each wire, worked out without the circuit.
type sample struct {
	*Circuit
	random *rand.Rand
	inputs []Wire
	wires  []Wire
	tables map[Wire]Block
}

func tableOf(value func(row int) bool) (table Block) {
	for row := range BlockRows {
		if value(row) {
			table[row/64] |= 1 << (row % 64)
		}
	}
	return table
}

func (b Block) at(row int) bool { return b[row/64]>>(row%64)&1 != 0 }

func (b Block) and(other Block) Block {
	for i := range b {
		b[i] &= other[i]
	}
	return b
}

func (b Block) not() Block {
	for i := range b {
		b[i] = ^b[i]
	}
	return b
}

func (b Block) or(other Block) Block { return b.not().and(other.not()).not() }

func newSample(t testing.TB, seed uint64, gates int) *sample {
	s := &sample{Circuit: New(), random: rand.New(rand.NewPCG(seed, 0)), tables: map[Wire]Block{}}
	s.record(t, False, Block{})
	for i := range tableInputs {
		s.inputs = append(s.inputs, s.Input())
		s.record(t, s.inputs[i], tableOf(func(row int) bool { return row>>i&1 != 0 }))
	}
	s.extend(t, gates)
	return s
}

func (s *sample) record(t testing.TB, w Wire, table Block) {
	if old, ok := s.tables[w]; ok && old != table {
		t.Fatalf("wire %d stands for two functions", w)
	} else if !ok {
		s.wires = append(s.wires, w)
	}
	s.tables[w], s.tables[w.Not()] = table, table.not()
}

// pick favours recent wires and their operands, which is where rewrites apply.
func (s *sample) pick() Wire {
	w := s.wires[s.random.IntN(len(s.wires))]
	if s.random.IntN(2) == 0 {
		w = s.wires[len(s.wires)-1-s.random.IntN(5)]
	}
	left, right, isGate := s.Operands(w)
	operand := [2]Wire{left, right}[s.random.IntN(2)]
	if _, known := s.tables[operand]; isGate && known && s.random.IntN(3) == 0 {
		w = operand
	}
	return w ^ Wire(s.random.IntN(2))
}

func (s *sample) pickMany(count int) []Wire {
	wires := make([]Wire, count)
	for i := range wires {
		wires[i] = s.pick()
	}
	return wires
}

func (s *sample) all(wires []Wire) Block {
	table := s.tables[True]
	for _, w := range wires {
		table = table.and(s.tables[w])
	}
	return table
}

func (s *sample) any(wires []Wire) (table Block) {
	for _, w := range wires {
		table = table.or(s.tables[w])
	}
	return table
}

func (s *sample) extend(t testing.TB, gates int) {
	for range gates {
		a, b, c := s.pick(), s.pick(), s.pick()
		x, y, z := s.tables[a], s.tables[b], s.tables[c]
		switch many := s.pickMany(s.random.IntN(5)); s.random.IntN(9) {
		case 0:
			s.record(t, s.Xor(a, b), x.and(y.not()).or(y.and(x.not())))
		case 1:
			s.record(t, s.Ite(a, b, c), x.and(y).or(x.not().and(z)))
		case 2:
			s.record(t, s.AndAll(many), s.all(many))
		case 3:
			s.record(t, s.OrAll(many), s.any(many))
		case 4:
			s.record(t, s.Implies(a, b), x.not().or(y))
		default:
			s.record(t, s.And(a, b), x.and(y))
		}
	}
}

func (s *sample) simulate(wires []Wire) []Block {
	inputs, outputs := make([]Block, len(s.inputs)), make([]Block, len(wires))
	for i, w := range s.inputs {
		inputs[i] = s.tables[w]
	}
	s.NewProgram(s.inputs, wires).Run(new(Scratch), inputs, outputs)
	return outputs
}

func TestGatesProgramsAndEvalMatchTruthTables(t *testing.T) {
	for seed := range uint64(300) {
		s := newSample(t, seed, 20+int(seed)*3)
		wires := append(s.pickMany(40), s.wires...)
		row := s.random.IntN(BlockRows)
		values := s.Eval(func(input Wire) bool { return s.tables[input].at(row) }, wires...)
		for i, table := range s.simulate(wires) {
			if want := s.tables[wires[i]]; table != want || values[i] != want.at(row) {
				t.Fatalf("seed %d: wire %d has the wrong value", seed, wires[i])
			}
		}
	}
}

func TestEqualGatesAreShared(t *testing.T) {
	c := New()
	a, b, d := c.Input(), c.Input(), c.Input()
	ab := c.And(a, b)
	for i, pair := range [][2]Wire{
		{c.And(b, a), ab},
		{c.And(ab, a), ab},
		{c.And(ab, b.Not()), False},
		{c.Or(ab, c.And(a, b.Not())), a},
		{c.Xor(a.Not(), b), c.Iff(b, a)},
		{c.AndAll([]Wire{d, True, a, b, a}), c.AndAll([]Wire{a, b, d})},
		{c.OrAll([]Wire{a, b, d, b.Not()}), True},
	} {
		if pair[0] != pair[1] {
			t.Errorf("pair %d: %v", i, pair)
		}
	}
	if got := c.Support(c.Or(d, b), True); !slices.Equal(got, []Wire{b, d}) {
		t.Errorf("support %v", got)
	}
}

func TestSubstituteMatchesTruthTables(t *testing.T) {
	for seed := range uint64(40) {
		s := newSample(t, seed, 200)
		roots := s.pickMany(20)
		cone := s.NewCone(roots...)
		for range 5 {
			var changes []Change
			with := slices.Clone(s.inputs)
			for _, i := range s.random.Perm(tableInputs)[:s.random.IntN(4)] {
				with[i] = s.pick()
				changes = append(changes, Change{s.inputs[i], with[i]})
			}
			results := slices.Clone(roots)
			for _, root := range cone.Substitute(changes) {
				if root.Wire == roots[root.Index] {
					t.Fatalf("seed %d: root %d did not change", seed, root.Index)
				}
				results[root.Index] = root.Wire
			}
			var source [BlockRows]int
			for i, w := range with {
				for row, table := 0, s.tables[w]; row < BlockRows; row++ {
					if table.at(row) {
						source[row] |= 1 << i
					}
				}
			}
			for i, table := range s.simulate(results) {
				if old := s.tables[roots[i]]; table != tableOf(func(row int) bool { return old.at(source[row]) }) {
					t.Fatalf("seed %d: root %d is wrong", seed, i)
				}
			}
		}
	}
}

func TestRunMatrixOnRaggedRangesFromManyGoroutines(t *testing.T) {
	s := newSample(t, 1, 300)
	rows := make([]uint64, 1536)
	for i := range rows {
		rows[i] = s.random.Uint64N(BlockRows)
	}
	inputs, outputs := bitset.FromRows(rows, len(rows), tableInputs), append(s.pickMany(30), True)
	program := s.NewProgram(s.inputs, outputs)
	var group sync.WaitGroup
	for _, span := range [][2]int{{0, 1536}, {0, 0}, {3, 4}, {64, 700}, {511, 1536}, {1088, 1536}, {1535, 1536}} {
		group.Go(func() {
			want := bitset.New(span[1]-span[0], len(outputs))
			for row := range want.Rows() {
				assignment := func(input Wire) bool { return inputs.Get(span[0]+row, input.Node()-1) }
				for column, value := range s.Eval(assignment, outputs...) {
					want.Set(row, column, value)
				}
			}
			if !program.RunMatrix(nil, inputs, span[0], span[1]).Equal(want) {
				t.Errorf("rows %v differ", span)
			}
		})
	}
	group.Wait()
}

func TestDeepChainNeedsFewSlots(t *testing.T) {
	c := New()
	inputs := []Wire{c.Input(), c.Input(), c.Input()}
	w := inputs[0]
	for i := range 100_000 {
		w = c.Xor(w, inputs[(i+1)%3])
	}
	if slots := c.NewProgram(inputs, []Wire{w}).slots; slots > 8 {
		t.Errorf("%d slots", slots)
	}
	// The first two inputs occur 33,334 times each.
	got := c.Substitute([]Change{{inputs[0], True}, {inputs[1], True}, {inputs[2], False}}, w)
	if got[0] != False {
		t.Errorf("got wire %d", got[0])
	}
}

func BenchmarkAnd(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		c := New()
		for range 1000 {
			c.Input()
		}
		for c.Size() < 1<<20 {
			c.And(Wire(random.IntN(2*c.Size())), Wire(random.IntN(2*c.Size())))
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N<<20), "ns/gate")
}

func BenchmarkProgram(b *testing.B) {
	s := newSample(b, 1, 5000)
	program, scratch := s.NewProgram(s.inputs, s.wires[len(s.wires)-500:]), new(Scratch)
	inputs, outputs := make([]Block, tableInputs), make([]Block, 500)
	for b.Loop() {
		program.Run(scratch, inputs, outputs)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*program.Size()), "ns/instruction")
}
