package derive

// Counters are tied to the rest of the state by sums that no clause can spell out: the messages sent are the
// processes that have moved on. Such a law is linear in a few quantities, and is told from what the steps
// add to each, as the place invariants of a Petri net are. A sum that starts at a constant and that no step
// changes stays there, and one that no step raises stays below. The laws are only atoms: the sample may have
// missed a step, and the search proves what it uses.

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// maxQuantities limits the quantities among which laws are sought.
	maxQuantities = 48
	// maxCounted is the most values of a term for which those that hold each are counted.
	maxCounted = 12
	// A law has at most maxTerms quantities, each at most maxFactor times.
	maxTerms, maxFactor = 8, 4
	// maxLaws limits the laws of each kind that one search gives.
	maxLaws = 16
	// maxSummed limits the values of a quantity, as a sum's circuit grows with their square.
	maxSummed = 128
)

// A quantity is a number in the state.
type quantity struct {
	expr *ir.Expr
	// counter says that the spec holds it as a number. A law has one, or clauses could say the same.
	counter bool
	// local says that it is of one member of a sort.
	local bool
	// The values have a list for each member, or just one.
	initial, before, after [][]int64
}

// findLaws adds the laws of the whole state, and those of one member of each sort.
func (d *derivation) findLaws(sample func() *steps) {
	if !slices.ContainsFunc(d.terms.list, d.isCounter) {
		return
	}
	whole := sample().measure(d.quantities(nil), nil)
	d.addLaws(whole, nil)
	for _, s := range d.sorts {
		if s.domain != nil && s.members.Len() <= maxRanged {
			subject := []param{newParam(s)}
			if own := sample().measure(d.quantities(subject), subject); len(own) > 0 {
				d.addLaws(slices.Concat(own, whole), subject)
			}
		}
	}
}

// DropCountingLaws leaves the laws that take the size of a set out of each later Grammar.
func (d *Derivation) DropCountingLaws() {
	counts := func(law pattern) bool { return ir.Find(law.expr, ir.OpCardinality) != nil }
	d.conserved, d.limited = slices.DeleteFunc(d.conserved, counts), slices.DeleteFunc(d.limited, counts)
}

func (d *derivation) isCounter(term pattern) bool {
	return d.held[term.sort.number].counted && term.guards == nil && len(term.params) <= 1 && d.reader.levels.Of(term.expr) == ir.StateLevel
}

// quantities lists the numbers that the state holds about a subject, or with none about the whole.
func (d *derivation) quantities(subject []param) (all []*quantity) {
	// about returns a pattern's expression if it is about just the subject.
	about := func(p pattern) *ir.Expr {
		switch {
		case p.guards != nil || len(p.params) != len(subject) || len(subject) > 0 && p.params[0].sort != subject[0].sort:
			return nil
		case len(subject) == 0:
			return p.expr
		}
		return p.substitute([]*ir.Expr{ir.Use(subject[0].local)}, subject).expr
	}
	for _, term := range d.terms.list {
		if e := about(term); e != nil && d.isCounter(term) {
			all = append(all, &quantity{expr: e, counter: true})
		}
	}
	for _, set := range slices.Concat(d.sets.list, d.messageSets) {
		if e := about(set); e != nil {
			all = append(all, &quantity{expr: ir.New(ir.OpCardinality, e)})
		}
	}
	for _, test := range d.tests() {
		if e := about(test); e != nil {
			all = append(all, &quantity{expr: ir.New(ir.OpIf, e, number(1), number(0))})
		} else if len(subject) == 0 && len(test.params) == 1 {
			s := test.params[0].sort
			member := &ir.Local{Name: s.letter()}
			those := &ir.Expr{Op: ir.OpFilter, Bounds: []ir.Bound{{Locals: []*ir.Local{member}, Domain: s.domain}}}
			all = append(all, &quantity{expr: ir.New(ir.OpCardinality, those.WithArgs(test.substitute([]*ir.Expr{ir.Use(member)}, nil).expr))})
		}
	}
	return all
}

// tests returns the flags, and that a term with few values has each.
func (d *derivation) tests() []pattern {
	tests := slices.Clone(d.flags)
	for _, term := range d.terms.list {
		values := d.held[term.sort.number].values
		switch {
		case term.guards != nil || len(values) > maxCounted:
		case term.sort.isNamedOnly():
			for _, constant := range term.sort.constants {
				tests = append(tests, term.with(ir.New(ir.OpEq, term.expr, constant.expr)))
			}
		case d.isCounter(term) && len(term.params) == 1:
			// These add up to the sum over all members, which TLA+ has no short way to write.
			for _, v := range values {
				if v.IsInt() && v.Int() != 0 && max(v.Int(), -v.Int()) <= maxFactor {
					tests = append(tests, term.with(ir.New(ir.OpEq, term.expr, ir.Constant(v))))
				}
			}
		}
	}
	return tests
}

func number(n int64) *ir.Expr { return ir.Constant(value.Int(n)) }

// measure returns those of some quantities that are always numbers and sometimes change, with their values.
func (s *steps) measure(quantities []*quantity, subject []param) (kept []*quantity) {
	bindings := []map[*ir.Local]value.Value{nil}
	if len(subject) > 0 {
		bindings = nil
		for _, member := range subject[0].sort.members.Members() {
			bindings = append(bindings, map[*ir.Local]value.Value{subject[0].local: member})
		}
	}
	for _, q := range quantities {
		q.local = len(subject) > 0
		if len(kept) < maxQuantities && !slices.ContainsFunc(bindings, func(b map[*ir.Local]value.Value) bool { return !s.addValues(q, b) }) &&
			!slices.EqualFunc(q.before, q.after, slices.Equal) {
			kept = append(kept, q)
		}
	}
	return kept
}

// addValues adds a quantity's values at one binding. It reports false if that is not always a small number.
func (s *steps) addValues(q *quantity, binding map[*ir.Local]value.Value) bool {
	machine := s.in.Machine
	if q.expr.Op == ir.OpCardinality {
		// The size of a large set is costly even to compile.
		if members, _, err := machine.Members(q.expr.Args[0], binding); err != nil || len(members) >= maxSummed {
			return false
		}
	}
	options, fails, err := machine.Members(ir.New(ir.OpSet, q.expr), binding)
	if err != nil || len(options) > maxSummed {
		return false
	}
	wires := []circuit.Wire{fails}
	for _, option := range options {
		if !option.Value.IsInt() || max(option.Value.Int(), -option.Value.Int()) > maxMagnitude/2 {
			return false
		}
		wires = append(wires, option.In)
	}
	program, defined := machine.Circuit.NewProgram(machine.State, wires), true
	valuesIn := func(states *bitset.Matrix) []int64 {
		values, truth := make([]int64, states.Rows()), program.RunMatrix(nil, states, 0, states.Rows())
		for column := range wires {
			for i, word := range truth.Column(column)[:bitset.WordsFor(len(values))] {
				for defined = defined && (column > 0 || word == 0); word != 0 && column > 0; word &= word - 1 {
					values[64*i+bits.TrailingZeros64(word)] = options[column-1].Value.Int()
				}
			}
		}
		return values
	}
	q.initial, q.before, q.after = append(q.initial, valuesIn(s.initial)), append(q.before, valuesIn(s.before)), append(q.after, valuesIn(s.after))
	return defined
}

// coneOf returns the sums, each with a constant in its last place, that are at most zero in every initial
// state and that no step raises.
func coneOf(quantities []*quantity) *cone {
	c, seen := newCone(len(quantities)+1), map[string]bool{}
	cut, key := make(vector, len(quantities)+1), []byte(nil)
	add := func(constant int64, of func(*quantity) int64) {
		key = append(key[:0], byte(constant))
		for i, q := range quantities {
			cut[i] = of(q)
			key = binary.AppendVarint(key, cut[i])
		}
		if cut[len(quantities)] = constant; !seen[string(key)] {
			seen[string(key)] = true
			c.cut(cut)
		}
	}
	for member := range quantities[0].before {
		own := func(values [][]int64) []int64 { return values[member%len(values)] }
		for row := range quantities[0].before[0] {
			add(0, func(q *quantity) int64 { return own(q.after)[row] - own(q.before)[row] })
		}
		for row := range quantities[0].initial[0] {
			add(1, func(q *quantity) int64 { return own(q.initial)[row] })
		}
	}
	return c
}

// addLaws adds the simplest laws among some quantities, of which the subject's come first.
func (d *derivation) addLaws(quantities []*quantity, subject []param) {
	quantities = quantities[:min(len(quantities), maxQuantities)]
	if len(quantities) < 2 || !slices.ContainsFunc(quantities, func(q *quantity) bool { return q.counter }) {
		return
	}
	isUseless := func(law vector) bool {
		terms, counter, local := 0, false, false
		for i, q := range quantities {
			if law[i] != 0 {
				terms, counter, local = terms+1, counter || q.counter, local || q.local
			}
		}
		return terms < 2 || terms > maxTerms || law[:len(quantities)].largest() > maxFactor || !counter || local != (subject != nil)
	}
	write := func(op ir.Op, laws []vector) (atoms []pattern) {
		laws = slices.DeleteFunc(laws, isUseless)
		slices.SortStableFunc(laws, func(a, b vector) int { return a.size() - b.size() })
		for _, law := range laws[:min(len(laws), maxLaws)] {
			if first := law[slices.IndexFunc(law, func(x int64) bool { return x != 0 })]; op == ir.OpEq && first > 0 {
				law = combine(-1, law, 0, law)
			}
			atoms = append(atoms, pattern{expr: ir.New(op, d.side(law, -1, quantities), d.side(law, 1, quantities)), params: subject})
		}
		return atoms
	}
	lines, rays := coneOf(quantities).generators()
	d.conserved, d.limited = append(d.conserved, write(ir.OpEq, lines)...), append(d.limited, write(ir.OpLess, rays)...)
}

// side returns the sum of the terms of a law that have one sign.
func (d *derivation) side(law vector, sign int64, quantities []*quantity) *ir.Expr {
	var sum *ir.Expr
	for i, factor := range law {
		var term *ir.Expr
		switch factor *= sign; {
		case factor <= 0:
			continue
		case i == len(quantities):
			term = d.total(factor)
		case factor == 1:
			term = quantities[i].expr
		default:
			term = ir.New(ir.OpMul, number(factor), quantities[i].expr)
		}
		if sum != nil {
			term = ir.New(ir.OpAdd, sum, term)
		}
		sum = term
	}
	return cmp.Or(sum, number(0))
}

// total writes a number by a name, if the instance has one for it, so that the law may hold at other sizes.
func (d *derivation) total(n int64) *ir.Expr {
	var names []named
	for _, k := range d.held {
		for _, constant := range k.constants {
			if k.counted && constant.expr.Op == ir.OpApply {
				names = append(names, constant)
			}
		}
	}
	for _, s := range d.sorts {
		if s.domain != nil && s.domain.Op == ir.OpApply {
			names = append(names, named{expr: ir.New(ir.OpCardinality, s.domain), value: value.Int(int64(s.members.Len()))})
		}
	}
	if at := slices.IndexFunc(names, func(name named) bool { return name.value.Equal(value.Int(n)) }); at >= 0 && n > 1 {
		return names[at].expr
	}
	return number(n)
}
