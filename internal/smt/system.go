package smt

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

const (
	// InitName is the name of the initial predicate among the steps.
	InitName = "Init"
	// A variable whose shape passes one of these nests without end, or nearly so.
	maxShapeLength = 1 << 14
	maxShapeDepth  = 8
)

// A System is a spec for all values of its constants. It is not safe for concurrent use, and no Query
// may be written while one of its methods runs.
type System struct {
	translator *translator
	// before is any state that a step starts from.
	before *state
	// Steps are Init and then the actions.
	Steps []*Step
}

// A Step is Init or an action.
type Step struct {
	Name    string
	Initial bool
	// Err says why the step could not be translated. Nothing then follows from the other steps either.
	Err error
	// Taken says that the step is taken. It is right only once Undefined is shown to be unsatisfiable.
	Taken, Undefined *Term
	after            *state
}

// NewSystem translates the steps of a spec. The type, which may be nil, is not assumed: it only widens
// the shapes of the variables.
func NewSystem(ctx context.Context, spec *ir.Spec, constants map[*ir.Def]*Constant, typeInvariant *ir.Expr) *System {
	t := newTranslator(ctx, constants)
	s := &System{translator: t}
	shapes := s.declaredShapes(spec, typeInvariant)
	for grew := true; grew; {
		grew = false
		s.before = &state{map[*ir.Variable]datum{}}
		for _, v := range spec.Variables {
			s.before.values[v] = t.unknown(shapes[v], &theory{name: v.Name}, "")
		}
		s.Steps = nil
		for i, formula := range slices.Concat([]ir.Formula{{Name: InitName, Expr: spec.Init}}, spec.Actions) {
			step := &Step{Name: formula.Name, Initial: i == 0}
			step.Err = t.translate(func() {
				s.run(step, formula.Expr, spec.Variables)
				for _, v := range spec.Variables {
					if step.Taken != t.no && t.widen(shapes, v, t.read(v, step.after)) {
						grew = true
					}
				}
			})
			s.Steps = append(s.Steps, step)
		}
	}
	return s
}

func (s *System) run(step *Step, e *ir.Expr, variables []*ir.Variable) {
	t := s.translator
	from := scope{}
	if !step.Initial {
		from.now = s.before
	}
	step.Undefined = t.undefinedIn(func() {
		whole := runner{t, step.Initial, variables}.run(e, from, &state{})
		step.Taken, step.after = whole.taken, whole.built
	})
	t.standAt(e)
}

// widen makes the shape of a variable hold a value, and reports whether it had to change.
func (t *translator) widen(shapes map[*ir.Variable]shape, v *ir.Variable, value datum) bool {
	wider := join(shapes[v], t.shapeOf(value))
	signature := wider.signature(true)
	if len(signature) > maxShapeLength || wider.depth() > maxShapeDepth {
		panic(t.refusal("`%s`, whose values nest ever deeper", v.Name))
	}
	changed := signature != shapes[v].signature(true)
	shapes[v] = wider
	return changed
}

func (s shape) depth() int {
	depth := 0
	for _, v := range s {
		for _, inner := range append([]shape{v.member, v.entry}, v.fields...) {
			depth = max(depth, 1+inner.depth())
		}
	}
	return depth
}

// declaredShapes reads what it can of a type invariant as if that were Init.
func (s *System) declaredShapes(spec *ir.Spec, typeInvariant *ir.Expr) map[*ir.Variable]shape {
	t, shapes := s.translator, map[*ir.Variable]shape{}
	if typeInvariant == nil {
		return shapes
	}
	for _, conjunct := range ir.Conjuncts(typeInvariant) {
		// A conjunct that is refused only leaves the shapes narrower.
		_ = t.translate(func() {
			step := &Step{Initial: true}
			s.run(step, conjunct, spec.Variables)
			for _, v := range spec.Variables {
				// What the steps assign decides whether a set stays finite.
				shapes[v] = join(shapes[v], t.shapeOf(step.after.values[v]).rewritten(func(v *variant) { v.finite = 0 }))
			}
		})
	}
	return shapes
}

// A Reading is a state formula in some state. It holds where Truth is true and Undefined is false.
type Reading struct{ Truth, Undefined *Term }

// Before reads a state formula in the state that a step starts from.
func (s *System) Before(e *ir.Expr) (Reading, error) { return s.read(e, moment{now: s.before}) }

// After reads a state formula in the state that a step leads to.
func (s *System) After(e *ir.Expr, step *Step) (Reading, error) {
	if t := s.translator; step.Taken == t.no {
		return Reading{t.yes, t.no}, nil
	}
	return s.read(e, moment{now: step.after})
}

// During reads an action formula over a step that is not Init.
func (s *System) During(e *ir.Expr, step *Step) (Reading, error) {
	if t := s.translator; step.Taken == t.no {
		return Reading{t.yes, t.no}, nil
	}
	return s.read(e, moment{s.before, step.after})
}

func (s *System) read(e *ir.Expr, at moment) (r Reading, err error) {
	t := s.translator
	err = t.translate(func() {
		r.Truth = t.formula(e, scope{moment: at})
		r.Undefined = t.undefined
	})
	return r, err
}

// Assumed returns what follows from the truth of a constant formula, which need not be defined.
func (s *System) Assumed(e *ir.Expr) (*Term, error) {
	r, err := s.read(e, moment{})
	if err != nil {
		return nil, err
	}
	return s.translator.or(r.Undefined, r.Truth), nil
}

// Given returns a formula that equals goal wherever the facts are true, and reports whether it can be true.
func (s *System) Given(facts []*Term, goal *Term) (simpler *Term, possible bool) {
	t := s.translator
	all := t.and(facts...)
	simpler = t.given(all, goal)
	return simpler, t.and(all, simpler) != t.no
}

// NotAll returns the formula that one of some formulas is false.
func (s *System) NotAll(formulas ...*Term) *Term {
	return s.translator.not(s.translator.and(formulas...))
}

// AtomsApart reports whether the translations so far took unknown atoms not to be Booleans, and not to be
// integers. Those are assumptions of whatever is proved.
func (s *System) AtomsApart() (fromBooleans, fromIntegers bool) {
	return s.translator.apart[booleanKind], s.translator.apart[integerKind]
}
