package model

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

func (l *loader) buildGrammar() error {
	texts := slices.Clone(l.grammarFile.Atoms)
	for _, action := range l.grammarFile.ActionAtoms {
		texts = append(texts, action.Atoms...)
	}
	if l.request.NoGrammar || len(texts) == 0 {
		return nil
	}
	prefix, locals, err := l.prefix()
	if err != nil {
		return err
	}
	l.Grammar = &ir.Grammar{Prefix: prefix}
	seen := map[string]bool{}
	for _, text := range texts {
		x, err := syntax.ParseExpr(text)
		if err != nil {
			return err
		}
		atom, err := l.stateExpr(l.configured, x, locals)
		if err != nil {
			return err
		}
		if atom = withoutPadding(atom); atom == nil {
			continue
		}
		if printed := ir.Print(atom); !seen[printed] {
			seen[printed] = true
			l.Grammar.Atoms = append(l.Grammar.Atoms, atom)
		}
	}
	return nil
}

func (l *loader) prefix() (prefix []ir.Quantifier, locals []*ir.Local, err error) {
	if l.grammarFile.Prefix == nil {
		return nil, nil, nil
	}
	binders, err := syntax.ParsePrefix(l.grammarFile.Prefix)
	if err != nil {
		return nil, nil, err
	}
	for _, binder := range binders {
		for _, bound := range binder.Bounds {
			if bound.Set == nil || bound.Tuple {
				return nil, nil, source.Errorf(bound.Span, "a quantifier of the prefix must have the form `x \\in S`")
			}
			domain, err := l.stateExpr(l.configured, bound.Set, locals)
			if err != nil {
				return nil, nil, err
			}
			for _, name := range bound.Names {
				if slices.ContainsFunc(locals, func(other *ir.Local) bool { return other.Name == name.Text }) {
					return nil, nil, source.Errorf(name.Span, "the prefix binds `%s` twice", name.Text)
				}
				local := &ir.Local{Name: name.Text, Span: name.Span}
				locals = append(locals, local)
				prefix = append(prefix, ir.Quantifier{Exists: binder.Op.Text == `\E`, Local: local, Domain: domain})
			}
		}
	}
	return prefix, locals, nil
}

// withoutPadding drops the conjuncts of the form `x = x`, which grammars add to make an atom mention a
// variable. It returns nil if nothing is left.
func withoutPadding(e *ir.Expr) *ir.Expr {
	switch e.Op {
	case ir.OpEq:
		if ir.Print(e.Args[0]) == ir.Print(e.Args[1]) {
			return nil
		}
	case ir.OpAnd:
		var kept []*ir.Expr
		for _, arg := range e.Args {
			if arg = withoutPadding(arg); arg != nil {
				kept = append(kept, arg)
			}
		}
		switch len(kept) {
		case 0:
			return nil
		case 1:
			return kept[0]
		}
		return e.WithArgs(kept...)
	}
	return e
}
