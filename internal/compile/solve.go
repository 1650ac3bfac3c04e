package compile

// Solving Init and actions for their variables, as the interpreter does.
//
// Conjuncts are taken from left to right. One of the form `x' = e`, `x' \in S` or `x' \subseteq S` gives
// x' its value if it has none yet, and any other is a test. A formula has a list of solutions. A choice
// among few cases makes a solution of each, where constants fold. A choice among many reads free inputs.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A solution assigns some unknowns. Its wires are relative to the solution that it extends.
type solution struct {
	enabled, fails wire
	unknowns       *frame
	// choices is how many of the search's free inputs are in use.
	choices int
	// siblings estimates how many solutions are being extended alike.
	siblings int
}

// A solver solves one formula.
type solver struct {
	*compiler
	// initial says that the unknowns are the unprimed variables.
	initial bool
	// exhaustive says that free inputs are of no use, as under ENABLED.
	exhaustive bool
	// inputs are the free inputs. Solutions exclude or ignore each other, and so can share them.
	inputs []wire
}

func (c *compiler) unsolved() solution {
	n := len(c.state.values)
	return solution{enabled: always, unknowns: &frame{values: make([]term, n), solved: true, missing: n}, siblings: 1}
}

func (c *compiler) enabled(action *ir.Expr, s *scope) wire {
	next := c.next
	var ways []wire
	for _, found := range (&solver{compiler: c, exhaustive: true}).solve(action, s, c.unsolved()) {
		ways = append(ways, found.enabled)
	}
	c.next, c.uses = next, c.uses|usesEnabled
	return c.OrAll(ways)
}

// target returns the index of the unknown that e names, or -1.
func (c *compiler) target(e *ir.Expr, s *scope) int {
	e, s, _ = c.follow(e, s)
	if c.next != nil {
		if e.Op != ir.OpPrime {
			return -1
		}
		e, _, _ = c.follow(e.Args[0], s)
	} else if !c.now.solved {
		return -1
	}
	if e.Op != ir.OpVariable {
		return -1
	}
	return e.Variable.Index
}

// resume makes the assignments of a solution visible to expressions.
func (x *solver) resume(from solution) {
	if x.initial {
		x.now = from.unknowns
	} else {
		x.next = from.unknowns
	}
}

// step extends from by work that has one outcome, and notes where that fails.
func (x *solver) step(from solution, work func(*solution)) []solution {
	x.resume(from)
	x.enter(always)
	work(&from)
	from.fails = x.fails
	if x.leave(); from.enabled == never || from.fails == always {
		return nil
	}
	return []solution{from}
}

func (x *solver) guard(e *ir.Expr, s *scope, from solution) []solution {
	return x.step(from, func(to *solution) { to.enabled = x.test(e, s) })
}

// then extends each of the solutions.
func (x *solver) then(solutions []solution, extend func(i int, from solution) []solution) []solution {
	var extended []solution
	for i, before := range solutions {
		from := before
		from.enabled, from.fails, from.siblings = always, never, min(before.siblings*len(solutions), mostListed)
		x.enter(before.enabled)
		for _, after := range extend(i, from) {
			after.enabled, after.siblings = x.And(before.enabled, after.enabled), before.siblings
			if after.fails = x.Or(before.fails, after.fails); after.enabled != never {
				extended = append(extended, after)
			}
		}
		x.leave()
		x.limitListing(float64(len(extended)), "steps")
	}
	return extended
}

// solve lists the ways to extend from, which is always enabled, so that e holds.
func (x *solver) solve(e *ir.Expr, s *scope, from solution) []solution {
	x.spend(1)
	x.resume(from)
	level := x.levelOf(e, s)
	isGuard := level == ir.ConstantLevel || level == ir.StateLevel && !x.initial
	if e.Op == ir.OpExists && (isGuard || from.unknowns.missing == 0) && !x.hasVastDomain(e, s) || e.Op != ir.OpExists && isGuard {
		return x.guard(e, s, from)
	}
	switch e.Op {
	case ir.OpAnd:
		solutions := []solution{from}
		for _, conjunct := range e.Args {
			solutions = x.then(solutions, func(_ int, from solution) []solution { return x.solve(conjunct, s, from) })
		}
		return solutions
	case ir.OpOr:
		if from.unknowns.missing > 0 {
			arms := slices.Repeat([]solution{from}, len(e.Args))
			return x.united(from, x.then(arms, func(i int, from solution) []solution { return x.solve(e.Args[i], s, from) }))
		}
	case ir.OpExists:
		return x.solveExists(x.loopOf(e), s, from)
	case ir.OpForAll:
		if from.unknowns.missing > 0 {
			return x.solveForAll(x.loopOf(e), s, from)
		}
	case ir.OpIf, ir.OpCase, ir.OpImplies:
		return x.solveCases(e, s, from)
	case ir.OpEq, ir.OpIn, ir.OpSubsetEq:
		if i := x.target(e.Args[0], s); i >= 0 && from.unknowns.values[i].isMissing() {
			return x.assign(e, s, i, from)
		}
	case ir.OpUnchanged:
		if !x.initial {
			return x.solveUnchanged(e.Args[0], s, from)
		}
	case ir.OpLocal, ir.OpApply, ir.OpLet:
		return x.solveInside(e, s, from, x.solve)
	}
	return x.guard(e, s, from)
}

// solveInside solves what e stands for.
func (x *solver) solveInside(e *ir.Expr, s *scope, from solution, solve func(*ir.Expr, *scope, solution) []solution) []solution {
	switch o := x.open(e, s); {
	case o.body == nil:
		x.fails = always
	case o.recursive == nil:
		return solve(o.body, o.names, from)
	case x.descend(e, false):
		solutions := solve(o.body, o.names, from)
		x.ascend()
		return solutions
	}
	return nil
}

// hasVastDomain reports whether a test is better made a choice, which spares listing its domain.
func (x *solver) hasVastDomain(e *ir.Expr, s *scope) bool {
	if x.exhaustive {
		return false
	}
	x.enter(always)
	l := x.domain(x.loopOf(e), s).lazy()
	x.withdraw()
	return l != nil && l.size > mostCases && l.op != ir.OpSet
}

// united joins the solutions that only test, so that a conjunction of disjunctions is not multiplied out.
func (x *solver) united(from solution, solutions []solution) []solution {
	var enabled, fails []wire
	solutions = slices.DeleteFunc(solutions, func(found solution) bool {
		if found.unknowns != from.unknowns || found.choices != from.choices {
			return false
		}
		enabled, fails = append(enabled, found.enabled), append(fails, x.And(found.enabled, found.fails))
		return true
	})
	if enabled == nil {
		return solutions
	}
	from.enabled, from.fails = x.OrAll(enabled), x.OrAll(fails)
	return append(solutions, from)
}

func (x *solver) solveExists(l *loop, s *scope, from solution) []solution {
	var set term
	return x.united(from, x.then(x.step(from, func(*solution) { set = x.domain(l, s) }), func(_ int, from solution) []solution {
		return x.overMembers(set, l, from, func(member term, from solution) []solution {
			if !l.bound.Tuple {
				return x.solve(l.body, x.bind(s, l.bound, member), from)
			}
			var inner *scope
			return x.then(x.step(from, func(*solution) { inner = x.bind(s, l.bound, member) }), func(_ int, from solution) []solution {
				return x.solve(l.body, inner, from)
			})
		})
	}))
}

// solveForAll treats \A as a conjunction.
func (x *solver) solveForAll(l *loop, s *scope, from solution) []solution {
	var members []Member
	solutions := x.step(from, func(*solution) { members = x.memberSet(x.domain(l, s)).all() })
	for _, member := range members {
		solutions = x.then(solutions, func(_ int, from solution) []solution {
			return x.solveWhere(member.In, from, func(from solution) []solution {
				return x.solve(l.body, x.bind(s, l.bound, constant(member.Value)), from)
			})
		})
	}
	return solutions
}

// solveWhere extends from where guard holds, and leaves it as it is elsewhere.
func (x *solver) solveWhere(guard wire, from solution, extend func(from solution) []solution) []solution {
	var guards []wire
	var arms [][]solution
	if guard != never {
		x.enter(guard)
		guards, arms = append(guards, guard), append(arms, extend(from))
		x.leave()
	}
	if guard != always {
		guards, arms = append(guards, guard.Not()), append(arms, []solution{from})
	}
	return x.mergeArms(from, guards, arms)
}

func (x *solver) solveCases(e *ir.Expr, s *scope, from solution) []solution {
	var guards []wire
	var bodies []*ir.Expr
	decided := x.step(from, func(*solution) {
		if e.Op == ir.OpImplies {
			guards = append(guards, x.test(e.Args[0], s))
			return
		}
		x.eachArm(e, s, func(guard wire, arm *ir.Expr) { guards, bodies = append(guards, guard), append(bodies, arm) })
	})
	return x.then(decided, func(_ int, from solution) []solution {
		if e.Op == ir.OpImplies {
			return x.solveWhere(guards[0], from, func(from solution) []solution { return x.solve(e.Args[1], s, from) })
		}
		arms := make([][]solution, len(guards))
		for i, guard := range guards {
			x.enter(guard)
			arms[i] = x.solve(bodies[i], s, from)
			x.leave()
		}
		return x.mergeArms(from, guards, arms)
	})
}

// mergeArms joins the solutions of arms of which exactly one applies. If each has at most one, and they
// assign the same unknowns, so has the result.
func (x *solver) mergeArms(from solution, guards []wire, arms [][]solution) []solution {
	var all []solution
	var live []wire
	alike := true
	for i, arm := range arms {
		for _, found := range arm {
			if found.enabled = x.And(guards[i], found.enabled); found.enabled != never {
				all, live = append(all, found), append(live, guards[i])
				alike = alike && len(arm) == 1 && slices.EqualFunc(found.unknowns.values, all[0].unknowns.values,
					func(a, b term) bool { return a.isMissing() == b.isMissing() })
			}
		}
	}
	if !alike || len(all) < 2 || all[0].unknowns == from.unknowns {
		return x.united(from, all)
	}
	merged := from
	merged.enabled, merged.unknowns = never, from.unknowns.copy()
	for i, found := range all {
		merged.enabled, merged.choices = x.Or(merged.enabled, found.enabled), max(merged.choices, found.choices)
		merged.fails = x.Or(merged.fails, x.And(live[i], found.fails))
	}
	for variable, t := range all[0].unknowns.values {
		if !t.isMissing() && from.unknowns.values[variable].isMissing() {
			var values cases
			for i, found := range all {
				values.add(live[i], found.unknowns.values[variable])
			}
			merged.unknowns.assign(variable, x.merge(values))
		}
	}
	return []solution{merged}
}

func (f *frame) copy() *frame {
	return &frame{values: slices.Clone(f.values), solved: true, missing: f.missing}
}

// assign is for a frame that nothing has read yet.
func (f *frame) assign(variable int, t term) *frame {
	f.values[variable] = t
	f.missing--
	return f
}

func (x *solver) assign(e *ir.Expr, s *scope, variable int, from solution) []solution {
	if e.Op == ir.OpEq {
		return x.step(from, func(to *solution) { to.unknowns = from.unknowns.copy().assign(variable, x.value(e.Args[1], s)) })
	}
	var set term
	return x.then(x.step(from, func(*solution) {
		if set, x.at = x.set(e.Args[1], s), e; e.Op == ir.OpSubsetEq {
			set = x.describe(&lazySet{op: ir.OpPowerSet, parts: []term{set}})
		}
	}), func(_ int, from solution) []solution {
		return x.overMembers(set, nil, from, func(member term, from solution) []solution {
			from.unknowns = from.unknowns.copy().assign(variable, member)
			return []solution{from}
		})
	})
}

// gatherVariables adds the variables of e, and reports whether e is nothing but tuples of them.
func (c *compiler) gatherVariables(e *ir.Expr, s *scope, variables *[]int) bool {
	e, s, b := c.follow(e, s)
	if c.spend(1); e.Op == ir.OpVariable {
		*variables = append(*variables, e.Variable.Index)
		return true
	}
	return e.Op == ir.OpTuple && !b.recursive() &&
		!slices.ContainsFunc(e.Args, func(part *ir.Expr) bool { return !c.gatherVariables(part, s, variables) })
}

func (x *solver) solveUnchanged(e *ir.Expr, s *scope, from solution) []solution {
	var variables []int
	switch {
	case x.gatherVariables(e, s, &variables):
		return x.step(from, func(to *solution) { x.keep(variables, to) })
	case e.Op == ir.OpTuple:
		solutions := []solution{from}
		for _, part := range e.Args {
			solutions = x.then(solutions, func(_ int, from solution) []solution { return x.solveUnchanged(part, s, from) })
		}
		return solutions
	case x.open(e, s).body != nil:
		return x.solveInside(e, s, from, x.solveUnchanged)
	}
	return x.step(from, func(to *solution) { to.enabled = x.equal(x.value(e, s), x.settle(x.primed(e, s))) })
}

func (x *solver) keep(variables []int, to *solution) {
	x.uses |= usesNow
	next := to.unknowns.copy()
	for _, i := range variables {
		switch now := x.now.values[i]; {
		case now.isMissing():
			x.fail(to.enabled)
		case next.values[i].isMissing():
			to.unknowns = next.assign(i, now)
		default:
			to.enabled = x.And(to.enabled, x.equal(next.values[i], now))
		}
	}
}
