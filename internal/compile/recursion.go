package compile

// Recursion.
//
// A recursion is unrolled until the conditions that lead to a call contradict each other. That never
// happens if it does not end in some state, reachable or not, such as one whose parent pointers form a
// cycle. So the outermost application of a definition tries these plans in turn:
//
//   - unroll a little;
//   - tabulate, which is exact, and works if the arguments that change have few values;
//   - unroll far;
//   - unroll less far, and fail beyond that. This may fail where the interpreter does not, so it is only
//     for actions: there a failure makes a CTI, while in a hypothesis it would hide one.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/sat"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
)

type plan uint8

const (
	unrollBriefly plan = iota
	tabulate
	unrollFar
	unrollAndCut
)

const (
	mostOpenRecursion = 1024
	// A query about a recursion is paid for by as much other work, beyond freeTicks of the solver's.
	freeTicks, ticksPerGate = 10_000, 4
)

// unrolled gives, by plan, the most nested applications that the state decides on.
var unrolled = [...]int{unrollBriefly: 8, unrollFar: mostOpenRecursion, unrollAndCut: 32}

// A recursion is a recursive application under way.
type recursion struct {
	// open counts the applications so far that the state decided on.
	open, pathLength int
}

// An attempt is the outermost application of a definition, under one plan. A panic with it gives up the plan.
type attempt struct {
	def  *ir.Def
	plan plan
	// open is that of the recursion around it.
	open int
}

// An application is a recursive definition with its arguments.
type application struct {
	site *ir.Expr
	def  *ir.Def
	// home is the scope in which def stands. Of each argument, only value and binding count.
	home      *scope
	arguments []scope
	evaluate  func(arguments []scope) term
}

// CutShort returns an error that names a recursion because of which an action may fail where the
// interpreter does not, or nil if there is none.
func (m *Machine) CutShort() error {
	if m.compiler.cutShort == nil {
		return nil
	}
	return source.Errorf(m.compiler.cutShort.Span, "this recursion may not end, so it is followed for only %d calls that depend on the state, and a state needs more",
		unrolled[unrollAndCut]).
		WithHint(recursionHint)
}

const recursionHint = "make it reach its base case in every state of the right type, reachable or not"

// recur evaluates an application of def, whose parameters are the first of names.
func (c *compiler) recur(site *ir.Expr, def *ir.Def, names *scope, evaluate func(names *scope) term) term {
	a := application{site: site, def: def, home: names, arguments: make([]scope, len(def.Params))}
	for i := range slices.Backward(a.arguments) {
		a.arguments[i], a.home = *a.home, a.home.outer
	}
	a.evaluate = func(arguments []scope) term {
		inner := a.home
		for i, argument := range arguments {
			inner = &scope{outer: inner, local: def.Params[i], value: argument.value, binding: argument.binding}
		}
		return evaluate(inner)
	}
	return c.applyRecursive(a)
}

func (c *compiler) applyRecursive(a application) term {
	if c.tabulation != nil && c.tabulation.covers(a) {
		return c.tabulation.inner(a)
	}
	if at := slices.IndexFunc(c.attempts, func(outer *attempt) bool { return outer.def == a.def }); at >= 0 {
		return c.unroll(a, c.attempts[at])
	}
	// What one application needed, the next is likely to need.
	likely := c.plans[a.def]
	for i, p := range [...]plan{likely, tabulate, unrollFar, unrollAndCut} {
		if i > 0 && p == likely || p == unrollAndCut && !c.mayCut {
			continue
		}
		if t, done := c.try(a, p); done {
			c.plans[a.def] = p
			return t
		}
	}
	c.at = a.site
	c.refuse(recursionHint, "recursion is deeper than the limit of %d calls that depend on the state, or %d in all", mostOpenRecursion, eval.MaxRecursionDepth)
	return nothing
}

func (c *compiler) try(a application, p plan) (t term, done bool) {
	own := &attempt{def: a.def, plan: p, open: c.innermost().open}
	now, next, fails, uses, tabulation := c.now, c.next, c.fails, c.uses, c.tabulation
	path, recursions, attempts, mayCut := c.path, c.recursions, c.attempts, c.mayCut
	defer func() {
		if c.attempts = attempts; done {
			return
		}
		if thrown := recover(); thrown != any(own) {
			panic(thrown)
		}
		c.now, c.next, c.fails, c.uses, c.tabulation = now, next, fails, uses, tabulation
		c.path, c.recursions, c.mayCut = path, recursions, mayCut
	}()
	if p == tabulate {
		return c.tabulated(a, own), true
	}
	c.attempts = append(c.attempts, own)
	return c.unroll(a, own), true
}

func (c *compiler) unroll(a application, outermost *attempt) term {
	beyond := c.innermost().open-outermost.open >= unrolled[outermost.plan] || len(c.recursions) == eval.MaxRecursionDepth-1
	if !c.descend(a.site, beyond) {
		return nothing
	}
	switch {
	case !beyond:
		t := a.evaluate(a.arguments)
		c.ascend()
		return t
	case outermost.plan == unrollAndCut:
		c.ascend()
		c.cutShort, c.uses = a.site, c.uses|usesPath
		return c.failed()
	}
	panic(outermost)
}

func (c *compiler) innermost() recursion {
	if n := len(c.recursions); n > 0 {
		return c.recursions[n-1]
	}
	return recursion{}
}

// isDeadEnd reports whether it can show that no state gets this far without an error.
func (c *compiler) isDeadEnd() bool {
	conditions := make([]wire, 0, len(c.path)+1)
	for _, level := range c.path {
		conditions = append(conditions, c.And(level.guard, level.outerFails.Not()))
	}
	answer, ticks := c.query(append(conditions, c.fails.Not())...)
	if answer == sat.Unsat {
		return true
	}
	// The solver also had to read the gates that were new to it.
	c.nextQuery = c.work + ticks + ticksPerGate*(c.Size()-c.queriedSize) - freeTicks
	c.queriedSize = c.Size()
	return false
}

// descend starts a recursive application, which ascend ends. If no state gets there, it reports false.
// Urgent says that it is worth a query whatever that costs.
func (c *compiler) descend(e *ir.Expr, urgent bool) bool {
	last := c.innermost()
	decided := c.fails != never
	for _, level := range c.path[min(last.pathLength, len(c.path)):] {
		decided = decided || level.guard != always || level.outerFails != never
	}
	if decided && len(c.recursions) > 0 {
		if last.open++; (c.work >= c.nextQuery || urgent || last.open > 2*mostOpenRecursion) && c.isDeadEnd() {
			// A failure keeps the result safe even if it were used off this path.
			c.uses, c.fails = c.uses|usesPath, always
			return false
		}
	}
	if last.open > 2*mostOpenRecursion {
		c.refuseRecursion(e, 2*mostOpenRecursion)
	}
	if len(c.recursions) >= eval.MaxRecursionDepth {
		c.refuseRecursion(e, eval.MaxRecursionDepth)
	}
	c.spend(8)
	c.recursions = append(c.recursions, recursion{last.open, len(c.path)})
	return true
}

func (c *compiler) ascend() { c.recursions = c.recursions[:len(c.recursions)-1] }

func (c *compiler) refuseRecursion(e *ir.Expr, limit int) {
	c.at = e
	c.refuse(recursionHint, "recursion is deeper than the limit of %d", limit)
}
