// Package circuit holds Boolean functions as an and-inverter graph, and evaluates, rewrites and solves them.
//
// Every gate is a two-input AND, and negation is a bit of the Wire that names it. A gate is always numbered after its
// operands, so ascending order is a topological order and no algorithm here recurses on the depth of the graph.
//
// Any number of goroutines may read a Circuit while none adds to it.
package circuit

import (
	"math"
	"slices"
)

// A Wire is a node of a Circuit or its negation. The zero Wire is False.
type Wire uint32

// The constants are the same in every Circuit.
const (
	False Wire = 0
	True  Wire = 1
)

// Constant returns True or False.
func Constant(value bool) Wire {
	if value {
		return True
	}
	return False
}

// Not returns the negation of w.
func (w Wire) Not() Wire { return w ^ 1 }

// IsConstant reports whether w is True or False.
func (w Wire) IsConstant() bool { return w <= True }

// Negated reports whether w is the negation of its node.
func (w Wire) Negated() bool { return w&1 != 0 }

// Node returns the number of w's node, which is below the circuit's Size. A wire and its negation share it.
func (w Wire) Node() int { return int(w >> 1) }

func nodeWire(node int) Wire { return Wire(node) << 1 }

// gate is an AND with left < right, neither of them constant. Inputs and the constant are the zero gate.
type gate struct{ left, right Wire }

func (g gate) isLeaf() bool { return g.left == False }

// A Circuit is a growing set of inputs and gates. Equal gates are stored once.
type Circuit struct {
	gates []gate
	table []uint32 // open-addressed node numbers, 0 where empty; at most half full
	shift uint     // 64 - log2(len(table))
}

// New returns a circuit that holds only the constants.
func New() *Circuit {
	const tableBits = 10
	return &Circuit{gates: make([]gate, 1, 1<<(tableBits-1)), table: make([]uint32, 1<<tableBits), shift: 64 - tableBits}
}

// Size returns the number of nodes: gates, inputs and the constant.
func (c *Circuit) Size() int { return len(c.gates) }

// Input returns a new input.
func (c *Circuit) Input() Wire { return c.add(gate{}) }

// IsInput reports whether w is an input or the negation of one.
func (c *Circuit) IsInput(w Wire) bool { return !w.IsConstant() && c.gates[w>>1].isLeaf() }

// Operands returns the two wires that w's node conjoins, whatever the sign of w. It reports false for inputs and
// constants.
func (c *Circuit) Operands(w Wire) (left, right Wire, isGate bool) {
	g := c.gates[w>>1]
	return g.left, g.right, !g.isLeaf()
}

func (c *Circuit) add(g gate) Wire {
	if len(c.gates) == math.MaxInt32 {
		panic("circuit: more nodes than a Wire can name")
	}
	c.gates = append(c.gates, g)
	return nodeWire(len(c.gates) - 1)
}

// And returns the conjunction of a and b.
//
// It applies the two-level rules of Brummayer and Biere that never add a gate: contradiction, idempotence,
// subsumption, substitution and resolution.
func (c *Circuit) And(a, b Wire) Wire {
	for {
		if a > b {
			a, b = b, a
		}
		switch {
		case a == False || a == b.Not():
			return False
		case a == True || a == b:
			return b
		}
		x, y := c.rewrite(a, b)
		if x == a && y == b {
			return c.intern(gate{a, b})
		}
		a, b = x, y
	}
}

// rewrite returns two wires with the same conjunction as a < b. They are simpler, or else a and b themselves.
func (c *Circuit) rewrite(a, b Wire) (Wire, Wire) {
	p, q := c.gates[a>>1], c.gates[b>>1]
	if !q.isLeaf() {
		if x, y, ok := simplifyGiven(a, b, q); ok {
			return x, y
		}
	}
	if p.isLeaf() || q.isLeaf() {
		return a, b
	}
	switch {
	case !a.Negated() && !b.Negated():
		if q.has(p.left.Not()) || q.has(p.right.Not()) {
			return False, False
		}
	case a.Negated() && b.Negated():
		if q.has(p.left) && q.has(p.right.Not()) {
			return True, p.left.Not()
		}
		if q.has(p.right) && q.has(p.left.Not()) {
			return True, p.right.Not()
		}
	default:
		holds := a
		if a.Negated() {
			holds, p, q = b, q, p
		}
		for _, known := range [2]Wire{p.left, p.right} {
			if q.has(known.Not()) {
				return True, holds
			}
			if q.has(known) {
				return holds, q.other(known).Not()
			}
		}
	}
	return a, b
}

// simplifyGiven simplifies known /\ w where known is, up to sign, an operand of w's gate g.
func simplifyGiven(known, w Wire, g gate) (x, y Wire, ok bool) {
	switch {
	case g.has(known.Not()) && w.Negated():
		return True, known, true
	case g.has(known.Not()):
		return False, False, true
	case g.has(known) && w.Negated():
		return known, g.other(known).Not(), true
	case g.has(known):
		return True, w, true
	}
	return False, False, false
}

func (g gate) has(w Wire) bool   { return g.left == w || g.right == w }
func (g gate) other(w Wire) Wire { return g.left ^ g.right ^ w }

// find returns the table slot that holds g, or the empty one where it belongs.
func (c *Circuit) find(g gate) *uint32 {
	mask := uint64(len(c.table) - 1)
	for i := (uint64(g.left)<<32 | uint64(g.right)) * 0x9e3779b97f4a7c15 >> c.shift; ; i = (i + 1) & mask {
		if node := c.table[i]; node == 0 || c.gates[node] == g {
			return &c.table[i]
		}
	}
}

func (c *Circuit) intern(g gate) Wire {
	slot := c.find(g)
	if *slot != 0 {
		return nodeWire(int(*slot))
	}
	w := c.add(g)
	*slot = uint32(w.Node())
	for 2*len(c.gates) > len(c.table) {
		c.table, c.shift = make([]uint32, 2*len(c.table)), c.shift-1
		for node, old := range c.gates {
			if !old.isLeaf() {
				*c.find(old) = uint32(node)
			}
		}
	}
	return w
}

// Or returns the disjunction of a and b.
func (c *Circuit) Or(a, b Wire) Wire { return c.And(a.Not(), b.Not()).Not() }

// Implies returns a => b.
func (c *Circuit) Implies(a, b Wire) Wire { return c.And(a, b.Not()).Not() }

// Xor returns the wire that is true where a and b differ.
func (c *Circuit) Xor(a, b Wire) Wire {
	// Moving the signs outside makes all four sign combinations share their gates.
	sign := (a ^ b) & 1
	a, b = min(a, b)&^1, max(a, b)&^1
	return c.Or(c.And(a, b.Not()), c.And(a.Not(), b)) ^ sign
}

// Iff returns the wire that is true where a and b agree.
func (c *Circuit) Iff(a, b Wire) Wire { return c.Xor(a, b).Not() }

// Ite returns the wire that equals then where condition holds, and otherwise elsewhere.
func (c *Circuit) Ite(condition, then, otherwise Wire) Wire {
	switch {
	case condition == True || then == otherwise:
		return then
	case condition == False:
		return otherwise
	case then == True || then == condition:
		return c.Or(condition, otherwise)
	case then == False || then == condition.Not():
		return c.And(condition.Not(), otherwise)
	case otherwise == True || otherwise == condition.Not():
		return c.Implies(condition, then)
	case otherwise == False || otherwise == condition:
		return c.And(condition, then)
	case then == otherwise.Not():
		return c.Xor(condition, otherwise)
	}
	return c.Or(c.And(condition, then), c.And(condition.Not(), otherwise))
}

// AndAll returns the conjunction of the wires, True for none. The result does not depend on their order. It is a
// balanced tree, so that a change to one operand reaches few gates.
func (c *Circuit) AndAll(wires []Wire) Wire { return c.conjoin(wires, 0) }

// OrAll returns the disjunction of the wires, False for none, built as in AndAll.
func (c *Circuit) OrAll(wires []Wire) Wire { return c.conjoin(wires, 1).Not() }

func (c *Circuit) conjoin(wires []Wire, sign Wire) Wire {
	var buffer [32]Wire
	level := buffer[:0]
	for _, w := range wires {
		switch w ^= sign; w {
		case False:
			return False
		case True:
		default:
			level = append(level, w)
		}
	}
	if len(level) == 0 {
		return True
	}
	slices.Sort(level)
	level = slices.Compact(level)
	for i := 1; i < len(level); i++ {
		if level[i] == level[i-1].Not() {
			return False
		}
	}
	for len(level) > 1 {
		next := level[:0]
		for i := 0; i+1 < len(level); i += 2 {
			next = append(next, c.And(level[i], level[i+1]))
		}
		if len(level)%2 == 1 {
			next = append(next, level[len(level)-1])
		}
		level = next
	}
	return level[0]
}
