package layout

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// DefaultMaxBits is the limit on the size of a state when Sources gives none.
const DefaultMaxBits = 1 << 17

// Sources is what a layout is derived from, besides the spec's constraints.
type Sources struct {
	// Claims are state formulas that the caller will prove, such as the type invariant.
	Claims []*ir.Expr
	// Sampler is a formula that draws states of the intended type, or nil. It is only a hint.
	Sampler *ir.Expr
	// Samples are states that must fit if they satisfy the claims and the constraints.
	Samples []value.State
	// ListMembers gives a set that would be too large room for only those members that the samples have.
	ListMembers bool
	// MaxBits limits the size of a state. Zero means the default.
	MaxBits int
}

// An UnboundedError names a variable for which the sources give no finite shape.
type UnboundedError struct {
	Variable *ir.Variable
	// Cause is the message for the user. Its hint shows a CONSTRAINT that would do.
	Cause *source.Error
}

func (e *UnboundedError) Error() string { return e.Cause.Error() }

// Unwrap returns Cause.
func (e *UnboundedError) Unwrap() error { return e.Cause }

// A derivation is what is known and what is guessed of each variable.
type derivation struct {
	spec        *ir.Spec
	vocabulary  *vocabulary
	maxBits     int
	listMembers bool
	// known follows from the claims and the constraints. A hint is nil where there is none.
	known, hints []*valueType
	// tests are what every member of a variable must pass.
	tests [][]*ir.Expr
	// outgrown says that a variable's integers have been widened before.
	outgrown []bool
}

// Derive lays out the variables of spec. Without a sampler and samples the layout has no Bounds, and
// a variable that the claims and constraints do not bound is an *UnboundedError.
func Derive(ctx context.Context, spec *ir.Spec, sources Sources) (*Layout, error) {
	constants := newConstants(ctx, spec)
	d := derivation{spec: spec, vocabulary: newVocabulary(spec, constants), maxBits: cmp.Or(sources.MaxBits, DefaultMaxBits)}
	d.listMembers = sources.ListMembers
	var constraints []*ir.Expr
	for _, constraint := range spec.Constraints {
		constraints = append(constraints, constraint.Expr)
	}
	claimed := &reader{constants: constants, functionOf: map[*ir.Local]*ir.Expr{}}
	claimed.read(constraints, true)
	claimed.read(sources.Claims, false)
	claimed.reread(slices.Concat(constraints, sources.Claims))
	sampled := &reader{constants: constants, functionOf: map[*ir.Local]*ir.Expr{}, sampling: true}
	if sources.Sampler != nil {
		sampled.read([]*ir.Expr{sources.Sampler}, true)
	}
	// A reader takes an interrupted evaluation for an unknown value.
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for _, v := range spec.Variables {
		d.known = append(d.known, claimed.known.of(root{variable: v}))
	}
	d.hints, d.outgrown = make([]*valueType, len(d.known)), make([]bool, len(d.known))
	d.tests = memberTests(spec, slices.Concat(constraints, sources.Claims))
	var samples []value.State
	for i, v := range spec.Variables {
		if _, fits := d.shaped(d.known[i]); fits {
			continue
		}
		if drawn := meet(d.known[i], sampled.known.of(root{variable: v})); drawn.bounded() && !drawn.empty() {
			if _, fits := d.shaped(drawn); fits {
				d.addHint(i, drawn)
			}
		}
		if samples == nil {
			samples = d.admitted(sources.Samples)
		}
		if len(samples) > 0 {
			d.addHint(i, column(samples, i))
		}
	}
	return d.layout(ctx, constants)
}

// admitted drops the samples that plainly break a claim or a constraint, unless they all do.
func (d *derivation) admitted(samples []value.State) []value.State {
	seen := make([]value.Table, len(d.known))
	verdicts := make([][]bool, len(d.known))
	admitted := slices.DeleteFunc(slices.Clone(samples), func(state value.State) bool {
		for i, v := range state {
			number, added := seen[i].Add(v)
			if added {
				verdicts[i] = append(verdicts[i], d.known[i].contains(v))
			}
			if !verdicts[i][number] {
				return true
			}
		}
		return false
	})
	if len(admitted) == 0 {
		return samples
	}
	return admitted
}

func column(states []value.State, variable int) *valueType {
	var values []value.Value
	for _, state := range states {
		if !state[variable].HasUnlisted() {
			values = append(values, state[variable])
		}
	}
	return oneOf(values...)
}

func (d *derivation) addHint(variable int, t *valueType) {
	g := generaliser{sorts: d.vocabulary.sorts}
	seen := join(cmp.Or(d.hints[variable], nothing), t)
	d.hints[variable] = g.of(seen, false)
	if !d.listMembers {
		return
	}
	if _, fits := d.shaped(meet(d.known[variable], d.hints[variable])); !fits {
		g.listsMembers = true
		d.hints[variable] = g.of(seen, false)
	}
}

// shaped gives the normal form of t, and whether there is one within the limit.
func (d *derivation) shaped(t *valueType) (*valueType, bool) {
	if !t.bounded() {
		return nil, false
	}
	t = t.normal()
	return t, t.bits() <= float64(d.maxBits)
}

func (d *derivation) layout(ctx context.Context, constants *constants) (*Layout, error) {
	l := &Layout{origin: *d}
	p := &printer{vocabulary: d.vocabulary}
	for i, v := range d.spec.Variables {
		t, fits := d.shaped(d.known[i])
		if hint := d.hints[i]; hint != nil {
			if t, fits = d.shaped(fill(d.known[i], hint)); !fits {
				t, fits = d.shaped(meet(d.known[i], hint))
			}
		}
		switch {
		case t == nil || d.hints[i] != nil && t.empty():
			return nil, l.Unbounded(v)
		case !fits || float64(l.Bits())+t.bits() > float64(d.maxBits):
			return nil, source.Errorf(v.Span, "with `%s` a state takes more than %d bits", v.Name, d.maxBits).
				WithHint("use a smaller instance or a tighter type, or raise --max-bits")
		case d.hints[i] != nil:
			l.Bounds = append(l.Bounds, p.membership(v.Name, t))
		}
		l.shapes = append(l.shapes, newShape(constants.passing(t, d.tests[i]), l.Bits()))
	}
	l.ModelValues, l.Modules = p.modelValues, p.modules
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return l, nil
}

// Widen returns a layout that holds all that l holds, and the states too. A state that breaks a claim
// or a constraint may be refused with an error.
func Widen(ctx context.Context, l *Layout, states ...value.State) (*Layout, error) {
	d := l.origin
	d.hints, d.outgrown = slices.Clone(d.hints), slices.Clone(d.outgrown)
	for i, hint := range d.hints {
		if hint != nil && !all(states, func(state value.State) bool { return l.Fits(i, state[i]) }) {
			if d.widen(i, column(states, i)); d.hints[i].extent() != hint.extent() && runsAway(d.hints[i].extent(), landmarks(d.spec)) {
				return nil, l.Unbounded(d.spec.Variables[i])
			}
		}
	}
	wider, err := d.layout(ctx, newConstants(ctx, d.spec))
	if err != nil {
		return nil, err
	}
	for _, state := range states {
		for i, v := range d.spec.Variables {
			if !wider.Fits(i, state[i]) {
				return nil, source.Errorf(v.Span, "`%s` takes the value %s, which its stated type or constraint does not allow", v.Name, state[i].Brief())
			}
		}
	}
	return wider, nil
}

func (d *derivation) widen(variable int, values *valueType) {
	old := d.hints[variable].extent()
	d.addHint(variable, values)
	if d.hints[variable].extent() == old || old.low > old.high {
		return
	}
	if d.outgrown[variable] {
		wider := stretched(d.hints[variable], old, d.stops(variable))
		if _, fits := d.shaped(fill(d.known[variable], wider)); fits {
			d.hints[variable] = wider
		}
	}
	d.outgrown[variable] = true
}

// Unbounded explains that variable kept outgrowing l, for a caller that gives up widening.
func (l *Layout) Unbounded(variable *ir.Variable) *UnboundedError {
	p := &printer{vocabulary: l.origin.vocabulary}
	limits := p.limits(variable.Name, l.origin.known[variable.Index], false)
	if hint := l.origin.hints[variable.Index]; len(limits) == 0 && hint != nil {
		limits = p.limits(variable.Name, hint, true)
	}
	if len(limits) == 0 {
		limits = []string{variable.Name + ` \in 0..3`}
	}
	hint := fmt.Sprintf("define a limit such as `Bounded == %s`, and add `CONSTRAINT Bounded` to the configuration", strings.Join(limits, ` /\ `))
	return &UnboundedError{variable, source.Errorf(variable.Span, "cannot bound the variable `%s`", variable.Name).WithHint(hint)}
}
