package eval

// Solving Init and actions for their variables, as TLC does.
//
// Conjuncts are taken from left to right. One of the form `x' = e`, `x' \in S` or `x' \subseteq S` gives
// x' its values if it has none yet, and any other is a test. The code for a formula is compiled together
// with the code that follows it, `then`, and calls that once for each solution. All such code returns
// false to end the whole search, and leaves the variables as it found them.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// unknowns returns the store that is being solved for.
func (c compiler) unknowns() *store {
	if c.next != nil {
		return c.next
	}
	return c.now
}

// isGuard reports whether e mentions no unknown.
func (c compiler) isGuard(e *ir.Expr) bool {
	level := c.traitsOf(e).level
	return level == ir.ConstantLevel || level == ir.StateLevel && c.next != nil
}

// target returns the cell of the unknown that e names, or nil.
func (c compiler) target(e *ir.Expr) *value.Value {
	unknowns := c.unknowns()
	c, e, _ = c.follow(e)
	if e.Op == ir.OpPrime && c.next != nil {
		c, e, _ = c.primed().follow(e.Args[0])
	}
	if e.Op != ir.OpVariable || c.now != unknowns || !unknowns.solved {
		return nil
	}
	return &unknowns.cells[e.Variable.Index]
}

func (c compiler) solve(e *ir.Expr, then func() bool) func() bool {
	c.size++
	if c.isGuard(e) {
		return guarded(c.test(e), then)
	}
	solve := func(c compiler, e *ir.Expr) func() bool { return c.solve(e, then) }
	switch e.Op {
	case ir.OpAnd:
		for _, conjunct := range slices.Backward(e.Args) {
			then = c.solve(conjunct, then)
		}
		return then
	case ir.OpOr:
		return c.unlessSolved(e, then, c.solveEither(e, then))
	case ir.OpExists:
		return c.unlessSolved(e, then, c.solveExists(e, e.Bounds, then))
	case ir.OpForAll:
		return c.unlessSolved(e, then, c.solveForAll(e, then))
	case ir.OpIf, ir.OpCase:
		return branch(c, e, solve)
	case ir.OpImplies:
		premise, conclusion := c.test(e.Args[0]), c.solve(e.Args[1], then)
		return func() bool {
			if premise() {
				return conclusion()
			}
			return then()
		}
	case ir.OpEq, ir.OpIn, ir.OpSubsetEq:
		if cell := c.target(e.Args[0]); cell != nil {
			return c.assign(e, cell, then)
		}
	case ir.OpUnchanged:
		if c.next != nil {
			return c.solveUnchanged(e.Args[0], then)
		}
	}
	if c.opens(e) {
		return inside(c, e, solve)
	}
	return guarded(c.test(e), then)
}

func guarded(test, then func() bool) func() bool { return func() bool { return !test() || then() } }

// asGuard compiles e as a test, when that is first needed.
func (c compiler) asGuard(e *ir.Expr, then func() bool) func() bool {
	var test func() bool
	return func() bool {
		if test == nil {
			test = c.test(e)
		}
		return !test() || then()
	}
}

// unlessSolved spares a formula its branching once every unknown has a value.
func (c compiler) unlessSolved(e *ir.Expr, then, search func() bool) func() bool {
	unknowns, guard := c.unknowns(), c.asGuard(e, then)
	return func() bool {
		if unknowns.missing == 0 {
			return guard()
		}
		return search()
	}
}

func (c compiler) solveEither(e *ir.Expr, then func() bool) func() bool {
	arms := make([]func() bool, len(e.Args))
	for i, arm := range e.Args {
		arms[i] = c.solve(arm, then)
	}
	if !c.sampling || c.next != nil {
		return all(arms)
	}
	return func() bool { return c.shuffled(len(arms), func(i int) bool { return arms[i]() }) }
}

func (c compiler) solveExists(e *ir.Expr, bounds []ir.Bound, then func() bool) func() bool {
	if len(bounds) == 0 {
		return c.solve(e.Args[0], then)
	}
	inner, member, unpack := c.bind(e, bounds[0])
	at, domain := c.rangeOf(e, bounds[0])
	return c.choice(at, domain, member, after(unpack, inner.solveExists(e, bounds[1:], then)))
}

// choice compiles a loop that runs then with each member of domain in the cell member.
func (c compiler) choice(at site, domain operand, member *value.Value, then func() bool) func() bool {
	if c.sampling && c.next == nil {
		return c.randomChoice(at, domain, member, then)
	}
	return at.loop(domain, member, false, then)
}

// solveForAll treats \A as a conjunction. Its conjuncts run inside one another, so each has its own code.
func (c compiler) solveForAll(e *ir.Expr, then func() bool) func() bool {
	body := e.Args[0]
	if len(e.Bounds) > 1 {
		body = c.derive(e, func() *ir.Expr { return &ir.Expr{Op: ir.OpForAll, Bounds: e.Bounds[1:], Args: e.Args} })
	}
	at, domain := c.rangeOf(e, e.Bounds[0])
	var members []value.Value
	var from func(i int) func() bool
	from = func(i int) func() bool {
		var conjunct func() bool
		var member *value.Value
		return func() bool {
			if i == len(members) {
				return then()
			}
			if conjunct == nil {
				inner, cell, unpack := c.bind(e, e.Bounds[0])
				member, conjunct = cell, after(unpack, inner.solve(body, from(i+1)))
			}
			*member = members[i]
			at.descend()
			goOn := conjunct()
			at.in.depth--
			return goOn
		}
	}
	first := from(0)
	return func() bool {
		members = at.list(domain.get()).Members()
		return first()
	}
}

func (c compiler) assign(e *ir.Expr, cell *value.Value, then func() bool) func() bool {
	p, unknowns, at, guard := c.program, c.unknowns(), c.at(e.Args[1]), c.asGuard(e, then)
	with := func(v value.Value) bool {
		*cell = at.listed(v)
		unknowns.missing--
		p.assignments++
		goOn := then()
		*cell = value.Value{}
		unknowns.missing++
		p.assignments++
		return goOn
	}
	if e.Op == ir.OpEq {
		right := c.value(at.e)
		return func() bool {
			if !cell.IsNone() {
				return guard()
			}
			return with(right.get())
		}
	}
	set, member := at.e, new(value.Value)
	if e.Op == ir.OpSubsetEq {
		set = c.derive(e, func() *ir.Expr { return ir.New(ir.OpPowerSet, at.e) })
	}
	search := c.choice(at, c.domain(set), member, func() bool { return with(*member) })
	return func() bool {
		if !cell.IsNone() {
			return guard()
		}
		return search()
	}
}

// gatherVariables adds the variables of e, and reports whether e is nothing but tuples of them.
func (c compiler) gatherVariables(e *ir.Expr, variables *[]int, seen map[*binding]bool) bool {
	c, e, b := c.follow(e)
	if b != nil {
		if seen[b] {
			return !b.recursive()
		}
		seen[b] = true
	}
	if e.Op == ir.OpVariable {
		*variables = append(*variables, e.Variable.Index)
		return true
	}
	return e.Op == ir.OpTuple &&
		!slices.ContainsFunc(e.Args, func(part *ir.Expr) bool { return !c.gatherVariables(part, variables, seen) })
}

func (c compiler) solveUnchanged(e *ir.Expr, then func() bool) func() bool {
	var variables []int
	switch {
	case c.gatherVariables(e, &variables, map[*binding]bool{}):
		return c.keep(e, variables, then)
	case e.Op == ir.OpTuple:
		for _, part := range slices.Backward(e.Args) {
			then = c.solveUnchanged(part, then)
		}
		return then
	case c.opens(e):
		return inside(c, e, func(c compiler, e *ir.Expr) func() bool { return c.solveUnchanged(e, then) })
	}
	return guarded(c.unchanged(e), then)
}

func (c compiler) keep(e *ir.Expr, variables []int, then func() bool) func() bool {
	p, now, next, at := c.program, c.now.cells, c.next, c.at(e)
	room := make([]int, len(variables))
	return func() bool {
		cells, assigned, agrees := next.cells, 0, true
		for _, i := range variables {
			if now[i].IsNone() {
				panic(at.failure("`%s` is read before it is given a value", p.in.spec.Variables[i].Name))
			}
			if cells[i].IsNone() {
				cells[i], room[assigned] = now[i], i
				assigned++
				next.missing--
			} else if agrees = cells[i].Equal(now[i]); !agrees {
				break
			}
		}
		p.assignments++
		goOn := !agrees || then()
		for _, i := range room[:assigned] {
			cells[i] = value.Value{}
		}
		next.missing += assigned
		p.assignments++
		return goOn
	}
}

func (c compiler) enabled(e *ir.Expr) func() bool {
	next := c.in.newStore(true, true)
	c.next = next
	search := c.solve(e.Args[0], func() bool { return false })
	return func() bool {
		if next.missing != len(next.cells) {
			// An error cut the last search short.
			next.fill(nil)
		}
		c.assignments++
		return !search()
	}
}

// deliver compiles the end of a search, which hands the solution of formula to the visitor.
func (c compiler) deliver(index int, formula ir.Formula) func() bool {
	p, unknowns := c.program, c.unknowns()
	return func() bool {
		if unknowns.missing > 0 {
			panic(c.incomplete(formula))
		}
		return p.visit(index, unknowns.cells)
	}
}

func (c compiler) incomplete(formula ir.Formula) failure {
	at := c.at(formula.Expr)
	name := c.in.spec.Variables[slices.IndexFunc(c.unknowns().cells, value.Value.IsNone)].Name
	if c.next == nil {
		return at.hinted("add `"+name+" = ...` or `"+name+" \\in ...`", "this predicate gives `%s` no value", name)
	}
	action := "this action"
	if formula.Name != "" {
		action = "the action `" + formula.Name + "`"
	}
	return at.hinted("add `"+name+"' = ...` or `UNCHANGED "+name+"`", "%s gives `%s'` no value", action, name)
}
