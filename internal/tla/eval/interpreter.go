// Package eval interprets TLA+. It is the reference for meaning, and agrees with TLC wherever TLC has an
// answer. It has an answer in a few places where TLC has an error: membership and the parts of a value
// may be compared across kinds, integers have 64 bits, and a guard stops at its first true disjunct.
//
// An expression is compiled to a tree of closures that take no arguments. Each bound variable and each
// state variable is a cell whose address its readers hold, so a read is one load and there are no
// frames. That works because no closure is entered again while it runs: each application of a
// definition gets its own copy of the body, made when it is first reached if the definition is
// recursive. An error unwinds by a panic that never leaves this package.
package eval

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// DefaultMaxSetSize is TLC's limit on the members of a listed set.
const DefaultMaxSetSize = 1_000_000

// Options are the settings of an Interpreter. The zero value is usable.
type Options struct {
	// MaxSetSize is the most members that a set may have if it must be listed. Zero is the default.
	MaxSetSize int
	// Seed decides every random draw.
	Seed uint64
}

// An Interpreter evaluates expressions of one spec. It serves one goroutine, and a visit function may
// call it again. It keeps what it compiles, so evaluating the same *ir.Expr again is cheap.
//
// An error is a *source.Error at the offending expression, or else the error of the context.
type Interpreter struct {
	ctx     context.Context
	spec    *ir.Spec
	options Options
	// constants maps a constantKey to its value. Forks share it, so their values share memory too.
	constants *sync.Map

	programs [purposeCount]map[*ir.Expr]*program
	closures map[*closure]*thawed
	facts    map[*ir.Expr]*facts
	levels   ir.Levels
	build    value.Recycler
	arranger value.Arranger

	// fuel is the work left until the context is next consulted.
	fuel int
	// depth counts the recursive applications under way.
	depth int
	// samples counts the attempts of RandomStates, so that a further call gives further states.
	samples uint64
	// level is what TLCGet("level") gives, if anything.
	level value.Value
}

// New returns an interpreter for spec. It compiles nothing until asked.
func New(ctx context.Context, spec *ir.Spec, options Options) *Interpreter {
	if options.MaxSetSize <= 0 {
		options.MaxSetSize = DefaultMaxSetSize
	}
	in := &Interpreter{ctx: ctx, spec: spec, options: options, constants: new(sync.Map), arranger: value.Arranger{Order: spec.Order}}
	in.forget()
	return in
}

// Fork returns an interpreter for another goroutine. The two share the constants that either computes.
func (in *Interpreter) Fork() *Interpreter {
	fork := New(in.ctx, in.spec, in.options)
	fork.constants = in.constants
	return fork
}

// SetLevel gives TLCGet("level") a value.
func (in *Interpreter) SetLevel(level int) { in.level = value.Int(int64(level)) }

// Eval returns the value of e in state, which is nil for a constant. Bindings give its free Locals. A set
// or function that is infinite or too large to list is returned as a value of KindUnlisted.
func (in *Interpreter) Eval(e *ir.Expr, state value.State, bindings map[*ir.Local]value.Value) (value.Value, error) {
	p := in.program(forValue, e)
	p.load(state, bindings)
	if _, err := p.execute(); err != nil {
		return value.Value{}, err
	}
	return p.result, nil
}

// Holds reports whether the formula e is true in state.
func (in *Interpreter) Holds(e *ir.Expr, state value.State, bindings map[*ir.Local]value.Value) (bool, error) {
	p := in.program(forTruth, e)
	p.load(state, bindings)
	return p.execute()
}

// Allows reports whether the step from state to next satisfies action.
func (in *Interpreter) Allows(action *ir.Expr, state, next value.State) (bool, error) {
	p := in.program(forStep, action)
	if p.random && in.isAction(action) {
		// Only the same order of evaluation repeats the same draws.
		return finds(next, func(visit func(value.State) bool) error { return in.Successors(action, state, visit) })
	}
	p.load(state, nil)
	p.next.fill(next)
	return p.execute()
}

func (in *Interpreter) isAction(e *ir.Expr) bool {
	return e == in.spec.Next || slices.ContainsFunc(in.spec.Actions, func(a ir.Formula) bool { return a.Expr == e })
}

// IsInitial reports whether state satisfies Init.
func (in *Interpreter) IsInitial(state value.State) (bool, error) {
	if in.spec.Init == nil {
		return false, in.noBehaviour()
	}
	p := in.program(forInitialTruth, in.spec.Init)
	if p.random {
		return finds(state, in.Initial)
	}
	p.load(state, nil)
	return p.execute()
}

func finds(wanted value.State, states func(visit func(value.State) bool) error) (found bool, err error) {
	err = states(func(state value.State) bool {
		found = state.Equal(wanted)
		return !found
	})
	return found, err
}

// Initial visits the initial states one by one, until visit returns false. A state may come more than
// once. Visit may keep it.
func (in *Interpreter) Initial(visit func(value.State) bool) error {
	if in.spec.Init == nil {
		return in.noBehaviour()
	}
	p := in.program(forInitial, in.spec.Init)
	p.load(nil, nil)
	p.visit = func(_ int, state value.State) bool { return visit(slices.Clone(state)) }
	_, err := p.execute()
	return err
}

// Successors visits the states to which action leads from state, until visit returns false. A state may
// come more than once. Visit may keep it.
func (in *Interpreter) Successors(action *ir.Expr, state value.State, visit func(value.State) bool) error {
	p := in.program(forSuccessors, action)
	p.load(state, nil)
	p.visit = func(_ int, next value.State) bool { return visit(slices.Clone(next)) }
	_, err := p.execute()
	return err
}

// Steps is Successors for each of the spec's Actions in turn, and gives the index of the action. It only
// lends next: visit must copy what it keeps.
func (in *Interpreter) Steps(state value.State, visit func(action int, next value.State) bool) error {
	if in.spec.Next == nil {
		return in.noBehaviour()
	}
	p := in.program(forSteps, in.spec.Next)
	p.load(state, nil)
	p.visit = visit
	_, err := p.execute()
	return err
}

// CheckAssumptions returns an error that names the first ASSUME that is false.
func (in *Interpreter) CheckAssumptions() error {
	for _, assumption := range in.spec.Assumptions {
		holds, err := in.Holds(assumption.Expr, nil, nil)
		if err != nil {
			return err
		}
		if holds {
			continue
		}
		name := "this assumption"
		if assumption.Name != "" {
			name = "the assumption `" + assumption.Name + "`"
		}
		return source.Errorf(ir.Unfold(assumption.Expr).Span, "%s is false", name).WithHint("check the values of the constants")
	}
	return nil
}

func (in *Interpreter) noBehaviour() error {
	return source.Errorf(source.Span{}, "module %s has no Init and Next", in.spec.Name).
		WithHint("name them in the configuration, with SPECIFICATION or with INIT and NEXT")
}

// spend counts work, and unwinds if the context has ended.
func (in *Interpreter) spend(work int) {
	if in.fuel -= work; in.fuel < 0 {
		in.refuel()
	}
}

func (in *Interpreter) refuel() {
	if err := in.ctx.Err(); err != nil {
		panic(failure{err})
	}
	in.fuel = 1 << 12
}

func (in *Interpreter) generator(salt uint64) *rand.Rand {
	return rand.New(rand.NewPCG(in.options.Seed, salt))
}
