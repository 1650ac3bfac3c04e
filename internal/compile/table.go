package compile

// Tabulating a recursion.
//
// A call is split by the values of its arguments, so that only finitely many distinct calls occur. Each is
// computed once for each allowance of nested calls, and fails with none left. Where a recursion ends, no call
// is nested in an equal one. So once the allowance is the number of calls that the first one leads to, what
// still fails for lack of it would never end, which is an error in the interpreter too. Calls that differ
// only in accumulators count as one.
//
// A result is computed on an empty path, so that it holds wherever it is used.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

const (
	// mostAllowance limits the calls that one leads to, and mostResults what one attempt computes.
	mostAllowance, mostResults = 128, 1 << 13
	// mostSplit limits the values of an argument. One that has more, or is a set, is taken whole.
	mostSplit = 64
	// mostWhole limits the distinct arguments that are taken whole. Past it each call is likely to bring a new one.
	mostWhole = 8
	// mostNestedTables limits the tabulations that are under way at once.
	mostNestedTables = 2
)

// A tabulation is an attempt to tabulate.
type tabulation struct {
	*compiler
	own     *attempt
	nesting int
	// home and frames are those of the outermost application.
	home   *scope
	frames [2]*frame
	// cyclic says of a definition whether it and the outermost one reach each other.
	cyclic map[*ir.Def]bool

	whole   []term
	results int
	// caller is the call being computed, and allowance what is left for the calls in it.
	caller    *tabulatedCall
	allowance int
}

type callKey struct {
	def       *ir.Def
	home      *scope
	now, next *frame
	hash      uint64
}

type tabulatedCall struct {
	arguments []scope
	// kind stands for all the calls that differ from this one only in accumulators.
	kind    *tabulatedCall
	callees []*tabulatedCall
	// final is the result, if that does not depend on the allowance.
	final       *result
	byAllowance map[int]*result
}

// failing stands for an argument whose evaluation is an error.
var failing = &ir.Expr{Op: ir.OpUnsupported, Names: []string{"an argument that fails"}}

// tabulated evaluates an outermost application, or gives up the attempt.
func (c *compiler) tabulated(a application, own *attempt) term {
	t := &tabulation{compiler: c, own: own, nesting: 1, home: a.home, frames: [2]*frame{c.now, c.next}, cyclic: map[*ir.Def]bool{a.def: true}}
	outer := c.tabulation
	if outer != nil {
		t.nesting += outer.nesting
	}
	if t.nesting > mostNestedTables || c.mayPrime(a) {
		panic(own)
	}
	return t.byValues(a, nil, func(a application) term {
		c.tabulation = t
		r := t.exact(a)
		c.tabulation = outer
		return c.replay(r)
	})
}

// mayPrime reports whether a parameter may be read in the next state, where its value now says nothing.
func (c *compiler) mayPrime(a application) bool {
	isAction := func(s scope) bool {
		return s.binding != nil && s.binding.expr == nil && s.binding.level > ir.StateLevel+1
	}
	for s := a.home; s != nil; s = s.outer {
		if isAction(*s) {
			return true
		}
	}
	return slices.ContainsFunc(a.arguments, isAction) || c.levels.Of(a.def.Body) > ir.StateLevel || ir.Find(a.def.Body, ir.OpEnabled) != nil
}

func (t *tabulation) covers(a application) bool {
	cyclic, known := t.cyclic[a.def]
	if !known {
		cyclic = ir.Reaches(a.def.Body, t.own.def) && ir.Reaches(t.own.def.Body, a.def)
		t.cyclic[a.def] = cyclic
	}
	return cyclic && (a.home == nil || a.home == t.home) && t.frames == [2]*frame{t.now, t.next}
}

// inner evaluates an application that the tabulation covers.
func (t *tabulation) inner(a application) term {
	return t.byValues(a, nil, func(a application) term {
		call := t.callOf(a)
		if !slices.Contains(t.caller.callees, call) {
			t.caller.callees = append(t.caller.callees, call)
		}
		return t.replay(t.resultOf(call, a))
	})
}

// byValues merges what evaluate gives for each value of the arguments after those that are done.
func (t *tabulation) byValues(a application, done []scope, evaluate func(application) term) term {
	if len(done) == len(a.arguments) {
		a.arguments = done
		return evaluate(a)
	}
	given := a.arguments[len(done)]
	if given.binding != nil && given.binding.expr == nil {
		return t.byValues(a, append(slices.Clip(done), given), evaluate)
	}
	argument, fails := given.value, never
	if given.binding != nil {
		r := t.force(given.binding)
		argument, fails, t.uses = r.term, r.fails, t.uses|r.uses
	}
	if argument.isLoose() && argument.form.count != nil {
		argument = t.settle(argument)
	}
	var arms cases
	where := func(guard wire, argument scope) {
		if guard != never {
			t.enter(guard)
			arms.add(guard, t.byValues(a, append(slices.Clip(done), argument), evaluate))
			t.leave()
		}
	}
	where(fails, scope{binding: &binding{expr: failing}})
	if argument.isConstant() || argument.kinds()&sets == 0 && ways(argument) <= mostSplit {
		for _, option := range t.options(argument) {
			where(t.And(fails.Not(), option.In), scope{value: constant(option.Value)})
		}
		return t.merge(arms)
	}
	if idle := t.accumulators(a.def); !slices.ContainsFunc(t.whole, argument.same) && (len(idle) == 0 || !idle[len(done)]) {
		if t.whole = append(t.whole, argument); len(t.whole) > mostWhole {
			panic(t.own)
		}
	}
	where(fails.Not(), scope{value: argument})
	return t.merge(arms)
}

// sameArgument compares values, operators, and arguments that fail.
func sameArgument(a, b scope) bool {
	if a.binding == nil || b.binding == nil {
		return a.binding == b.binding && a.value.same(b.value)
	}
	return a.binding.expr == b.binding.expr && a.binding.def == b.binding.def && a.binding.names == b.binding.names
}

func (t *tabulation) callOf(a application) *tabulatedCall {
	call := t.lookUp(a)
	if call.kind == nil {
		a.arguments = slices.Clone(a.arguments)
		for i, idle := range t.accumulators(a.def) {
			if idle {
				a.arguments[i] = scope{}
			}
		}
		call.kind = t.lookUp(a)
	}
	return call
}

func (t *tabulation) lookUp(a application) *tabulatedCall {
	values := make([]term, len(a.arguments))
	for i, argument := range a.arguments {
		values[i] = argument.value
	}
	key := callKey{def: a.def, home: a.home, now: t.now, hash: hashOf(values)}
	if t.home != nil {
		// The names around a nested definition may stand for primed expressions.
		key.next = t.next
	}
	for _, call := range t.calls[key] {
		if slices.EqualFunc(call.arguments, a.arguments, sameArgument) {
			return call
		}
	}
	call := &tabulatedCall{arguments: a.arguments, byAllowance: map[int]*result{}}
	t.calls[key] = append(t.calls[key], call)
	return call
}

// exact raises the allowance until it is enough for a call.
func (t *tabulation) exact(a application) *result {
	call := t.callOf(a)
	for t.allowance = 1; call.final == nil; {
		r, needed := *t.resultOf(call, a), call.reach()
		switch {
		case needed > mostAllowance:
			panic(t.own)
		case t.allowance >= needed:
			r.uses &^= usesPath
			return &r
		}
		t.allowance = needed
	}
	return call.final
}

// reach counts the kinds of the calls that this one is known to lead to, with its own.
func (call *tabulatedCall) reach() int {
	found, seen := []*tabulatedCall{call}, map[*tabulatedCall]bool{call: true}
	kinds := map[*tabulatedCall]bool{}
	for i := 0; i < len(found); i++ {
		kinds[found[i].kind] = true
		for _, callee := range found[i].callees {
			if !seen[callee] {
				seen[callee], found = true, append(found, callee)
			}
		}
	}
	return len(kinds)
}

// resultOf computes a call under the present allowance.
func (t *tabulation) resultOf(call *tabulatedCall, a application) *result {
	switch {
	case call.final != nil:
		return call.final
	case t.allowance == 0:
		return &result{term: nothing, fails: always, uses: usesPath}
	case call.byAllowance[t.allowance] != nil:
		return call.byAllowance[t.allowance]
	}
	if t.results++; t.results > mostResults {
		panic(t.own)
	}
	path, recursions, attempts, caller, mayCut := t.path, t.recursions, t.attempts, t.caller, t.mayCut
	t.path, t.recursions, t.attempts, t.caller, t.mayCut = nil, nil, nil, call, false
	t.allowance--
	r := t.record(func() term { return a.evaluate(a.arguments) })
	t.allowance++
	t.path, t.recursions, t.attempts, t.caller, t.mayCut = path, recursions, attempts, caller, mayCut
	if call.byAllowance[t.allowance] = &r; r.uses&usesPath == 0 {
		call.final = &r
	}
	return &r
}
