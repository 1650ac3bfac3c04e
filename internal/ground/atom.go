package ground

import (
	"context"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// compileAtom returns an atom without padding and with its guards, or nil if it cannot be used.
func (s *Space) compileAtom(ctx context.Context, written *ir.Expr, originals map[string]original) (*Atom, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	shape, quantifiers := s.shapeOf(written)
	if o, known := originals[shape]; known {
		return s.rename(o, quantifiers), nil
	}
	atom, err := s.compileOriginal(ctx, written)
	originals[shape] = original{atom, quantifiers}
	return atom, err
}

func (s *Space) compileOriginal(ctx context.Context, written *ir.Expr) (*Atom, error) {
	e := tidy(written)
	f, fails, err := s.compileFamily(e)
	if err == nil && s.possible(ctx, fails) {
		if e, err = s.guarded(ctx, e); err != nil {
			return nil, err
		}
		if f, fails, err = s.compileFamily(e); err == nil && s.possible(ctx, fails) {
			s.noteUnusable(written)
			return nil, nil
		}
	}
	if err != nil {
		return nil, err
	}
	return s.newAtom(e, f), nil
}

func (s *Space) newAtom(e *ir.Expr, f *family) *Atom {
	atom := &Atom{Expr: e, Uses: s.needs(f), Reads: s.reader.Of(f.wires...), family: f}
	for _, index := range atom.Uses.list() {
		atom.Reads |= s.quantifiers[index].reads
	}
	ir.Walk(e, func(*ir.Expr) bool { atom.Size++; return true })
	return atom
}

func (s *Space) noteUnusable(written *ir.Expr) {
	if written.Span.File == nil {
		return
	}
	file, line, column := written.Span.Position()
	s.Notices = append(s.Notices, fmt.Sprintf("%s:%d:%d: the atom `%s` is left out: evaluating it can be an error",
		file, line, column, written.Span.Text()))
}

// possible reports whether a wire may be true in some state.
func (s *Space) possible(ctx context.Context, w circuit.Wire) bool {
	return w != circuit.False && s.solver.Solve(ctx, w) != sat.Unsat
}

// tidy drops the conjuncts `x = x` with which grammars make an atom mention the state, and writes
// `x = x \cup {e}` as `e \in x`.
func tidy(e *ir.Expr) *ir.Expr {
	sameVariable := func(a, b *ir.Expr) bool {
		return a.Op == ir.OpVariable && b.Op == ir.OpVariable && a.Variable == b.Variable
	}
	switch e.Op {
	case ir.OpAnd:
		var kept []*ir.Expr
		for _, arg := range e.Args {
			if arg = tidy(arg); arg.Op == ir.OpAnd {
				kept = append(kept, arg.Args...)
			} else {
				kept = append(kept, arg)
			}
		}
		return ir.And(kept...)
	case ir.OpEq:
		left, right := e.Args[0], e.Args[1]
		if sameVariable(left, right) {
			return ir.And()
		}
		if right.Op == ir.OpUnion && sameVariable(left, right.Args[0]) {
			if added := right.Args[1]; added.Op == ir.OpSet && len(added.Args) == 1 {
				return ir.New(ir.OpIn, added.Args[0], left)
			}
		}
	}
	return e
}

// guarded returns e with a conjunct before each part that could fail, which says that it does not.
func (s *Space) guarded(ctx context.Context, e *ir.Expr) (*ir.Expr, error) {
	parts := []*ir.Expr{e}
	if e.Op == ir.OpAnd {
		parts = e.Args
	}
	var kept []*ir.Expr
	for _, part := range parts {
		for _, condition := range definedness(part, maxInlining) {
			f, fails, err := s.compileFamily(ir.And(append(slices.Clip(kept), ir.Not(condition))...))
			if err != nil {
				return nil, err
			}
			if !s.possible(ctx, fails) && s.possible(ctx, s.machine.Circuit.OrAll(f.wires)) {
				kept = append(kept, condition)
			}
		}
		kept = append(kept, part)
	}
	return ir.And(kept...), nil
}
