package smt

// Init and the actions are run from left to right, as TLC runs them: `x' = e`, `x' \in S` and
// `x' \subseteq S` give a value to a variable that has none yet. Each choice of a step becomes a fresh
// constant. The next state is so a term over the present one, and a claim that the step does not touch
// is the very same term afterwards.

import (
	"maps"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// An outcome is a part of a step: the condition under which it is taken, and the values given so far.
type outcome struct {
	taken *Term
	built *state
}

// A runner runs one step. It builds the next state, or for Init the present one.
type runner struct {
	*translator
	initial   bool
	variables []*ir.Variable
}

func (r runner) building(built *state, s scope) scope {
	if r.initial {
		s.now = built
	} else {
		s.next = built
	}
	return s
}

func (r runner) run(e *ir.Expr, s scope, built *state) outcome {
	s = r.building(built, s)
	whole := outcome{built: built}
	stopped := r.try(func() { whole.taken = r.formula(e, s) })
	if stopped.err == nil {
		return whole
	}
	if !stopped.unassigned {
		panic(stopped)
	}
	r.descend()
	defer func() { r.depth-- }()
	switch e, s = r.open(e, s); e.Op {
	case ir.OpAnd:
		return r.conjunction(e.Args, s, built)
	case ir.OpOr:
		return r.disjunction(e.Args, s, built)
	case ir.OpIf, ir.OpCase:
		whole.taken = r.no
		r.arms(e, s, func(condition *Term, arm *ir.Expr) {
			r.provided(condition, func() { whole = r.merge(condition, r.run(arm, s, built), whole) })
		})
		return whole
	case ir.OpExists:
		return r.exist(e.Bounds, e.Args[0], s, built)
	case ir.OpUnchanged:
		if inner, innerScope := r.open(e.Args[0], s); inner.Op == ir.OpTuple {
			each := make([]*ir.Expr, len(inner.Args))
			for i, arg := range inner.Args {
				each[i] = ir.New(ir.OpUnchanged, arg)
			}
			return r.conjunction(each, innerScope, built)
		}
		return r.run(ir.New(ir.OpEq, ir.New(ir.OpPrime, e.Args[0]), e.Args[0]), s, built)
	case ir.OpEq, ir.OpIn, ir.OpSubsetEq:
		if v := r.target(e.Args[0], s, built); v != nil {
			return r.assign(v, e, s, built)
		}
	}
	panic(failure{err: stopped.err})
}

// target returns the variable without a value that e stands for, or nil.
func (r runner) target(e *ir.Expr, s scope, built *state) *ir.Variable {
	e, s = r.open(e, s)
	if e.Op == ir.OpPrime {
		e, s = r.open(e.Args[0], s.primed())
	}
	if _, assigned := built.values[e.Variable]; e.Op != ir.OpVariable || s.now != built || assigned {
		return nil
	}
	return e.Variable
}

func (r runner) assign(v *ir.Variable, e *ir.Expr, s scope, built *state) outcome {
	value, taken := r.evaluate(e.Args[1], s), r.yes
	switch e.Op {
	case ir.OpIn:
		value, taken = r.pick(v.Name, r.asSet(value))
	case ir.OpSubsetEq:
		value, taken = r.pick(v.Name, r.powerSet(r.asSet(value)))
	}
	values := map[*ir.Variable]datum{v: value}
	maps.Copy(values, built.values)
	return outcome{taken, &state{values}}
}

// pick returns a fresh unknown, and the formula that it is in a set.
func (r runner) pick(name string, from *set) (datum, *Term) {
	owner := &theory{name: name}
	value := r.unknown(from.member, owner, "")
	if len(value) == 1 && value[0].kind == setKind {
		value = datum{r.behind(from.member[0], r.call(owner, "", r.handleSort(from.member[0]).name))}
	}
	return value, from.contains(value)
}

func (r runner) conjunction(list []*ir.Expr, s scope, built *state) outcome {
	whole := outcome{r.yes, built}
	for _, e := range list {
		r.provided(whole.taken, func() {
			last := r.run(e, s, whole.built)
			whole = outcome{r.and(whole.taken, last.taken), last.built}
		})
	}
	return whole
}

func (r runner) disjunction(list []*ir.Expr, s scope, built *state) outcome {
	whole := outcome{r.no, built}
	for _, e := range list {
		if arm := r.run(e, s, built); whole.taken == r.no {
			whole = arm
		} else if arm.taken != r.no {
			whole = r.merge(r.call(&theory{name: "arm"}, "", boolSort), arm, whole)
		}
	}
	return whole
}

func (r runner) exist(bounds []ir.Bound, body *ir.Expr, s scope, built *state) outcome {
	if len(bounds) == 0 {
		return r.run(body, s, built)
	}
	value, inside := r.pick(bounds[0].Locals[0].Name, r.domainOf(bounds[0], s))
	whole := outcome{r.no, built}
	r.provided(inside, func() { whole = r.exist(bounds[1:], body, r.bind(bounds[0], value, s), built) })
	return outcome{r.and(inside, whole.taken), whole.built}
}

func (r runner) merge(condition *Term, then, otherwise outcome) outcome {
	merged := outcome{r.ite(condition, then.taken, otherwise.taken), then.built}
	if then.taken == r.no {
		merged.built = otherwise.built
	}
	if then.taken == r.no || otherwise.taken == r.no {
		return merged
	}
	merged.built = &state{map[*ir.Variable]datum{}}
	for _, v := range r.variables {
		a, inThen := then.built.values[v]
		b, inOtherwise := otherwise.built.values[v]
		if inThen != inOtherwise {
			panic(r.refusal("a choice in which only some arms give `%s` a value", v.Name))
		}
		if inThen {
			merged.built.values[v] = r.choose(condition, a, b)
		}
	}
	return merged
}
