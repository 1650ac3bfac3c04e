package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// A limit is one conjunct of the constraints, with the variables that it reads.
type limit struct {
	formula   *ir.Expr
	variables []*ir.Variable
}

func limitsOf(constraints []ir.Formula) []limit {
	var limits []limit
	for _, constraint := range constraints {
		for _, conjunct := range ir.Conjuncts(constraint.Expr) {
			limits = append(limits, limit{conjunct, ir.Variables(conjunct)})
		}
	}
	return limits
}

// Action compiles an action formula.
func (m *Machine) Action(e *ir.Expr) (*Action, error) { return m.steps(e, false) }

// Init compiles the initial predicate. Its steps read no state, and Inside ignores action constraints.
func (m *Machine) Init() (*Action, error) {
	if m.Spec.Init == nil {
		return nil, source.Errorf(source.Span{}, "module %s has no Init and Next", m.Spec.Name).
			WithHint("name them in the configuration, with SPECIFICATION or with INIT and NEXT")
	}
	return m.steps(m.Spec.Init, true)
}

func (m *Machine) steps(e *ir.Expr, initial bool) (*Action, error) {
	c, action := m.compiler, &Action{}
	err := c.run(e, func() {
		c.mayCut = true
		x := &solver{compiler: c, initial: initial}
		solutions := x.solve(e, nil, c.unsolved())
		failures := []wire{c.fails}
		var spoiled []wire
		for _, found := range solutions {
			if found.unknowns.missing > 0 {
				failures = append(failures, found.enabled)
				continue
			}
			c.at, c.fails = e, never
			step := m.step(found, initial)
			step.Choices = x.inputs[:found.choices:found.choices]
			action.Steps, spoiled = append(action.Steps, step), append(spoiled, c.Or(found.fails, c.fails))
			failures = append(failures, c.And(found.enabled, c.fails))
		}
		action.Fails, action.Choices = c.simplified(c.OrAll(failures)), x.inputs
		// What a step computes after an error is arbitrary, so there Fails speaks for it.
		for i := 0; action.Fails != never && i < len(spoiled); i++ {
			action.Steps[i].Enabled = c.And(action.Steps[i].Enabled, spoiled[i].Not())
		}
		action.Steps = slices.DeleteFunc(action.Steps, func(s Step) bool { return s.Enabled == never })
	})
	if err != nil {
		return nil, err
	}
	return action, nil
}

func (m *Machine) step(found solution, initial bool) Step {
	c, next := m.compiler, found.unknowns
	e := &encoder{compiler: c, bits: m.State}
	for i, s := range m.slots {
		e.encode(s, next.values[i], always)
	}
	step := Step{Enabled: found.enabled, Changes: e.changes, Escapes: c.OrAll(e.escapes), Inside: always, next: next.values}
	after := &frame{values: next.values}
	changed := func(v *ir.Variable) bool { return !next.values[v.Index].same(c.state.values[v.Index]) }
	for i := 0; i < len(m.limits) && step.Inside != never; i++ {
		if l := m.limits[i]; initial || slices.ContainsFunc(l.variables, changed) {
			c.enter(step.Inside)
			step.Inside = c.And(step.Inside, m.meets(l, after))
			c.leave()
		}
	}
	if !initial {
		c.now, c.next = c.state, next
		for _, constraint := range m.Spec.ActionConstraints {
			step.Inside = c.And(step.Inside, c.testUnder(step.Inside, constraint.Expr, nil))
		}
	}
	return step
}

// meets tests a limit on a successor. Many steps agree on the variables that one limit reads.
func (m *Machine) meets(l limit, after *frame) wire {
	c := m.compiler
	var room [8]term
	read := room[:0]
	for _, variable := range l.variables {
		read = append(read, after.values[variable.Index])
	}
	c.now, c.next = after, nil
	if r := m.met.find(l.formula, read); r != nil {
		return c.isTrue(c.replay(r))
	}
	r := c.record(func() term { return truth(c.test(l.formula, nil)) })
	m.met.add(l.formula, read, r)
	return c.isTrue(c.replay(&r))
}
