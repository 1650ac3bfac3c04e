package circuit

import "github.com/lemmine/lemmine/internal/sat"

// A wire is encoded when a query first needs it, and only in the sign that it needs. Gates with a single reader get no
// variable: a tree of ANDs becomes one list of conjuncts, and each conjunct that is a tree of ORs becomes one clause.
// So a lemma costs one variable and its ground clauses.
//
// A conjunct that was absorbed in this way may later be needed negated, as when a step leaves part of a lemma as it
// was. The solver is then told that it contradicts the conjunction, which it could otherwise learn only clause by clause.

// shortClause is the length up to which a clause absorbs even gates that have other readers.
const shortClause = 6

// encoding is what a Solver knows about one node.
type encoding struct {
	literal sat.Lit // positive; 0 if it has no variable
	owner   Wire    // a conjunction that absorbed the node, in the sign below, or False
	stamp   uint32  // of the evaluation that set value

	readers       uint8 // among the gates seen so far: 0, 1, or 2 for more
	counted       bool  // as a reader of its operands
	defined       [2]bool
	ownedNegated  bool
	value, prefer bool
	assumed       [2]bool
}

type encoder struct {
	circuit *Circuit
	sat     *sat.Solver
	nodes   []encoding

	undefined []Wire
	stack     []Wire
	disjuncts []disjunct
	literals  []sat.Lit
	clauses   [][]sat.Lit
}

type disjunct struct {
	wire   Wire
	shared bool // it lies below a gate with several readers
}

// grow makes room for the nodes that the circuit has gained.
func (e *encoder) grow() {
	if missing := e.circuit.Size() - len(e.nodes); missing > 0 {
		e.nodes = append(e.nodes, make([]encoding, missing)...)
	}
}

// encode returns the literal of w, with everything below it defined.
func (e *encoder) encode(w Wire) sat.Lit {
	e.countReaders(w)
	l := e.literal(w)
	for len(e.undefined) > 0 {
		next := e.undefined[len(e.undefined)-1]
		e.undefined = e.undefined[:len(e.undefined)-1]
		e.define(next)
	}
	return l
}

func (e *encoder) countReaders(root Wire) {
	for e.stack = append(e.stack, root); len(e.stack) > 0; {
		w := e.pop()
		g := e.circuit.gates[w>>1]
		if n := &e.nodes[w>>1]; !n.counted && !g.isLeaf() {
			n.counted = true
			for _, operand := range [2]Wire{g.left, g.right} {
				e.nodes[operand>>1].readers = min(2, e.nodes[operand>>1].readers+1)
				e.stack = append(e.stack, operand)
			}
		}
	}
}

func (e *encoder) pop() Wire {
	w := e.stack[len(e.stack)-1]
	e.stack = e.stack[:len(e.stack)-1]
	return w
}

// literal returns the literal of w, and schedules its definition.
func (e *encoder) literal(w Wire) sat.Lit {
	n := &e.nodes[w>>1]
	switch {
	case n.literal != 0:
	case e.circuit.IsInput(w):
		n.literal, n.defined = e.sat.NewInput(), [2]bool{true, true}
		e.sat.Prefer(signed(n.literal, !n.prefer))
	default:
		n.literal = e.sat.NewGate()
	}
	if !n.defined[w&1] {
		n.defined[w&1] = true
		e.undefined = append(e.undefined, w)
	}
	return signed(n.literal, w.Negated())
}

func signed(l sat.Lit, negated bool) sat.Lit {
	if negated {
		return l.Not()
	}
	return l
}

// contradicted returns a conjunction known to imply the negation of w, or False.
func (e *encoder) contradicted(w Wire) Wire {
	if n := &e.nodes[w>>1]; n.ownedNegated != w.Negated() {
		return n.owner
	}
	return False
}

// mayAbsorb reports whether w is a gate that can do without a variable.
func (e *encoder) mayAbsorb(w Wire) bool {
	return e.nodes[w>>1].literal == 0 && !e.circuit.gates[w>>1].isLeaf() && e.contradicted(w) == False
}

func (e *encoder) define(w Wire) {
	e.literals, e.clauses = e.literals[:0], e.clauses[:0]
	switch {
	case w == True:
	case w == False:
		e.addClause()
	case w.Negated():
		e.addDisjunction(w)
	default:
		e.addConjunction(w)
	}
	var excludes sat.Lit
	if owner := e.contradicted(w); owner != False {
		excludes = e.literal(owner)
	}
	e.sat.Define(e.literal(w), e.clauses, excludes)
}

func (e *encoder) addConjunction(root Wire) {
	g := e.circuit.gates[root>>1]
	for e.stack = append(e.stack, g.left, g.right); len(e.stack) > 0; {
		w := e.pop()
		n := &e.nodes[w>>1]
		if n.readers > 1 || !e.mayAbsorb(w) {
			e.literals = append(e.literals, e.literal(w))
			e.clauses = append(e.clauses, e.literals[len(e.literals)-1:])
			continue
		}
		n.owner, n.ownedNegated = root, w.Negated()
		if w.Negated() {
			e.addDisjunction(w)
		} else {
			g := e.circuit.gates[w>>1]
			e.stack = append(e.stack, g.left, g.right)
		}
	}
}

// addDisjunction adds the clauses of a negated gate: two if it is an if-then-else or an exclusive or, else one.
func (e *encoder) addDisjunction(w Wire) {
	g := e.circuit.gates[w>>1]
	a, b := g.left.Not(), g.right.Not()
	if !a.Negated() && !b.Negated() && e.mayAbsorb(a) && e.mayAbsorb(b) {
		p, q := e.circuit.gates[a>>1], e.circuit.gates[b>>1]
		for _, condition := range [2]Wire{p.left, p.right} {
			if q.has(condition.Not()) {
				then, otherwise := p.other(condition), q.other(condition.Not())
				e.addClause(disjunct{condition.Not(), true}, disjunct{then, true})
				e.addClause(disjunct{condition, true}, disjunct{otherwise, true})
				return
			}
		}
	}
	e.addClause(disjunct{wire: a}, disjunct{wire: b})
}

func (e *encoder) addClause(disjuncts ...disjunct) {
	start := len(e.literals)
	queue := append(e.disjuncts[:0], disjuncts...)
	for i := 0; i < len(queue); i++ {
		w := queue[i].wire
		shared := queue[i].shared || e.nodes[w>>1].readers > 1
		length := len(e.literals) - start + len(queue) - i
		if w.Negated() && e.mayAbsorb(w) && (!shared || length < shortClause) {
			g := e.circuit.gates[w>>1]
			queue = append(queue, disjunct{g.left.Not(), shared}, disjunct{g.right.Not(), shared})
		} else {
			e.literals = append(e.literals, e.literal(w))
		}
	}
	e.disjuncts = queue
	e.clauses = append(e.clauses, e.literals[start:])
}
