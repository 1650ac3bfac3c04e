package unbounded

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/smt"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// premises are what a proof takes for granted of the constants. The instance satisfies all of them.
type premises struct {
	// instance is the model as configured, and written the same without its replaced definitions.
	instance, written *model.Model
	interpreter       *eval.Interpreter

	constants map[*ir.Def]*smt.Constant
	values    map[*ir.Def]value.Value
	// used are the constants that matter to the proof, in order, and strings the literals that it meets.
	used    []*ir.Def
	strings []value.Value

	// granted hold in every query. stated spells those that the spec does not.
	granted []*ir.Expr
	stated  []string
	// proposals are the facts that a proof may use, if it says so.
	proposals []fact
	// doubtful says that an assumption could be evaluated only with the replaced definitions.
	doubtful bool
}

// A fact is an assumption with the text that it was read from.
type fact struct {
	text string
	expr *ir.Expr
}

func newPremises(ctx context.Context, m, written *model.Model, claims []*ir.Expr, assume []string) (*premises, error) {
	p := &premises{
		instance: m, written: written, interpreter: eval.New(ctx, written.Spec, eval.Options{}),
		constants: map[*ir.Def]*smt.Constant{}, values: map[*ir.Def]value.Value{},
	}
	for i, own := range written.Assumptions {
		if err := p.grant(ctx, own.Expr, m.Assumptions[i].Expr); err != nil {
			return nil, err
		}
	}
	for _, text := range assume {
		if err := p.grantText(ctx, text); err != nil {
			return nil, err
		}
	}
	for _, def := range written.Constants {
		if len(def.Params) > 0 {
			continue
		}
		if v, err := p.interpreter.Eval(ir.Apply(def), nil, nil); err == nil && !v.HasUnlisted() {
			p.values[def] = v
		}
	}
	p.findUsed(ir.And(append([]*ir.Expr{written.Init, written.Next}, claims...)...))
	p.classify()
	p.propose()
	return p, ctx.Err()
}

func (p *premises) grantText(ctx context.Context, text string) error {
	var readings [2]*ir.Expr
	for i, m := range []*model.Model{p.written, p.instance} {
		e, err := m.Expr(source.New("--assume", text))
		if err != nil {
			return err
		}
		if ir.Level(e) != ir.ConstantLevel {
			return source.Errorf(e.Span, "an assumption may speak only of constants")
		}
		readings[i] = e
	}
	p.stated = append(p.stated, text)
	return p.grant(ctx, readings[0], readings[1])
}

// grant takes an assumption, read both as written and as configured, if the instance satisfies it.
func (p *premises) grant(ctx context.Context, written, configured *ir.Expr) error {
	holds, err := p.interpreter.Holds(written, nil, nil)
	if err != nil && p.written != p.instance {
		p.doubtful = true
		holds, err = eval.New(ctx, p.instance.Spec, eval.Options{}).Holds(configured, nil, nil)
	}
	if err != nil {
		return err
	}
	if !holds {
		return source.Errorf(written.Span, "the instance does not satisfy this assumption, read without any replaced definition")
	}
	p.granted = append(p.granted, conjuncts(written)...)
	return nil
}

// conjuncts is ir.Conjuncts, but opens no constant.
func conjuncts(e *ir.Expr) []*ir.Expr {
	if e.Op == ir.OpApply && len(e.Args) == 0 && !e.Def.Configured && !e.Def.Recursive {
		return conjuncts(e.Def.Body)
	}
	if e.Op != ir.OpAnd {
		return []*ir.Expr{e}
	}
	var all []*ir.Expr
	for _, arg := range e.Args {
		all = append(all, conjuncts(arg)...)
	}
	return all
}

// outsider returns the set S if def is `CHOOSE x : x \notin S`, the usual way to define a null value.
func outsider(def *ir.Def) *ir.Expr {
	e := def.Body
	if def.Nested || len(def.Params) > 0 || e.Op != ir.OpChoose || e.Bounds[0].Domain != nil || e.Bounds[0].Tuple {
		return nil
	}
	test := ir.Not(e.Args[0])
	if test.Op != ir.OpIn || test.Args[0].Local != e.Bounds[0].Locals[0] {
		return nil
	}
	if set := test.Args[1]; len(ir.FreeLocals(set)) == 0 && ir.Level(set) == ir.ConstantLevel {
		return set
	}
	return nil
}

// mentioned returns the constants, the null values and the strings in e, without looking into constants.
func mentioned(e *ir.Expr) (defs []*ir.Def, strings []value.Value) {
	field := map[*ir.Expr]bool{}
	ir.WalkDefs(e, func(node *ir.Expr) bool {
		switch {
		case node.Def != nil && (node.Def.Configured || outsider(node.Def) != nil):
			defs = append(defs, node.Def)
			return !node.Def.Configured
		case node.Op == ir.OpIndex:
			field[node.Args[1]] = true
		case node.Op == ir.OpValue && node.Value.Kind() == value.KindString && !field[node]:
			strings = append(strings, node.Value)
		}
		return true
	})
	return defs, value.Set(strings...).Members()
}

// findUsed gathers the constants of a formula, and those that an assumption ties to them.
func (p *premises) findUsed(e *ir.Expr) {
	var found []*ir.Def
	found, p.strings = mentioned(e)
	isFound := func(def *ir.Def) bool { return slices.Contains(found, def) }
	var kept []*ir.Expr
	for rest := p.granted; ; {
		at := slices.IndexFunc(rest, func(assumption *ir.Expr) bool {
			defs, _ := mentioned(assumption)
			return slices.ContainsFunc(defs, isFound)
		})
		if at < 0 {
			break
		}
		defs, _ := mentioned(rest[at])
		found, kept = append(found, defs...), append(kept, rest[at])
		rest = slices.Delete(rest, at, at+1)
	}
	p.granted = kept
	for _, def := range slices.Concat(p.written.Constants, found) {
		if isFound(def) && len(def.Params) == 0 && !slices.Contains(p.used, def) {
			p.used = append(p.used, def)
		}
	}
}

// read returns a fact if the instance satisfies it.
func (p *premises) read(text string) (fact, bool) {
	e, err := p.written.Expr(source.New("a proposed assumption", text))
	if err != nil {
		return fact{}, false
	}
	holds, err := p.interpreter.Holds(e, nil, nil)
	return fact{text, e}, holds && err == nil
}
