package derive

// Atoms from the text: the guards of actions, the parts of the properties, and definitions with parameters.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// readSpec reads all that the spec says. A ready-made invariant, which is a state formula without
// parameters that the behaviour and the properties do not use, is not read: finding it would be no inference.
func (d *derivation) readSpec(spec *ir.Spec, abstractSteps []*ir.Expr, frozen func(*ir.Variable) bool) {
	r := d.reader
	for _, formula := range []*ir.Formula{spec.Type, spec.TypeSampler} {
		if formula != nil {
			r.read(formula.Expr)
		}
	}
	r.read(spec.Init)
	for _, formula := range slices.Concat(spec.Assumptions, spec.Constraints) {
		r.read(formula.Expr)
	}
	// What was read without quoting is read again where an action uses it.
	for def := range r.shared {
		if r.isFormula(ir.Apply(def)) {
			delete(r.shared, def)
		}
	}
	r.quoting = true
	roots := append([]*ir.Expr{spec.Next}, abstractSteps...)
	// What Init says of the variables that never change stays true.
	for _, conjunct := range ir.Conjuncts(spec.Init) {
		if !slices.ContainsFunc(ir.Variables(conjunct), func(v *ir.Variable) bool { return !frozen(v) }) {
			roots = append(roots, conjunct)
		}
	}
	for _, property := range spec.Safety {
		if spec.Type == nil || ir.Unfold(property.Expr) != ir.Unfold(spec.Type.Expr) {
			roots = append(roots, property.Expr)
		}
	}
	used := map[*ir.Def]bool{}
	for _, root := range roots {
		r.read(root)
	}
	for _, root := range append(roots, spec.Init) {
		ir.WalkDefs(root, func(e *ir.Expr) bool { used[e.Def] = true; return true })
	}
	isReadyMade := func(def *ir.Def) bool {
		return !used[def] && !def.Nested && len(def.Params) == 0 && r.levels.Of(def.Body) == ir.StateLevel && r.isFormula(def.Body)
	}
	for _, def := range spec.Definitions {
		fair := !used[def] && len(def.Params) > 0 && r.levels.Of(def.Body) == ir.StateLevel &&
			!slices.ContainsFunc(def.Params, func(p *ir.Local) bool { return p.Arity > 0 })
		ir.WalkDefs(def.Body, func(e *ir.Expr) bool {
			fair = fair && (e.Def == nil || !isReadyMade(e.Def))
			return fair
		})
		if fair {
			r.readUnused(def)
		}
	}
}

// patternOf returns a quote as a pattern, if each of its variables is of a sort. With closing, one that
// is a quorum is bound by an existential.
func (d *derivation) patternOf(q *quote, closing bool) (pattern, bool) {
	p, free := pattern{expr: q.expr}, slices.Clone(q.free)
	for i := 0; i < len(free); i++ {
		b := free[i]
		switch s := b.kind.find().sort; {
		case slices.ContainsFunc(free[:i], func(other binding) bool { return other.local == b.local }):
		case s != nil && s.domain != nil:
			p.params = append(p.params, param{b.local, s})
		case closing && b.domain != nil && d.quorumSort(b.domain) != nil && len(b.domain.free) <= 1:
			p.expr, free = ir.Exists(b.local, b.domain.expr, p.expr), append(free, b.domain.free...)
		default:
			return p, false
		}
	}
	for _, local := range ir.FreeLocals(p.expr) {
		if !slices.ContainsFunc(p.params, func(q param) bool { return q.local == local }) {
			return p, false
		}
	}
	return p.renamed(), true
}

// quorumSort returns the sort of whose members a domain gives the quorums, or nil.
func (d *derivation) quorumSort(domain *quote) *sort {
	quorum := domain.kind.members()
	if quorum.member == nil || domain.expr.Op == ir.OpVariable || ir.Unfold(domain.expr).Op == ir.OpPowerSet {
		return nil
	}
	if s := quorum.members().sort; s != nil && s.domain != nil {
		return s
	}
	return nil
}

// maxApplications limits the ways in which one definition is applied to parts of the state.
const maxApplications = 8

// onState returns a quote and, if it applies a definition to variables that stand for sets or functions,
// that definition applied to each part of the state that is of their kind.
func (d *derivation) onState(q *quote) []*quote {
	quotes := []*quote{q}
	for _, b := range q.free {
		if q.expr.Op != ir.OpApply || b.kind.find().sort != nil {
			continue
		}
		for _, before := range quotes {
			for _, part := range d.parts[b.kind.find()] {
				part = part.renamed()
				applied := &quote{expr: ir.Substitute(before.expr, map[*ir.Local]*ir.Expr{b.local: part.expr}), kind: q.kind}
				applied.free = slices.DeleteFunc(slices.Clone(before.free), func(other binding) bool { return other.local == b.local })
				for _, p := range part.params {
					applied.free = append(applied.free, binding{local: p.local, kind: d.held[p.sort.number]})
				}
				if len(quotes) <= maxApplications {
					quotes = append(quotes, applied)
				}
			}
		}
	}
	return quotes
}

// largeQuote is the most nodes in a formula of the spec that counts as an atom.
const largeQuote = 24

// useQuotes sorts the quotes into terms, atoms and larger formulas.
func (d *derivation) useQuotes() {
	var quotes []*quote
	for _, q := range d.reader.quotes {
		quotes = append(quotes, d.onState(q)...)
	}
	for _, q := range quotes {
		if q.kind != nil {
			d.useTerm(q)
			continue
		}
		p, ok := d.patternOf(q, true)
		if !ok || d.reader.levels.Of(p.expr) == ir.ConstantLevel && len(p.params) == 0 {
			continue
		}
		if p.expr = positive(p.expr); sizeOf(p.expr) > largeQuote {
			d.compound.add(p)
			continue
		}
		switch p.expr.Op {
		case ir.OpAnd, ir.OpOr, ir.OpImplies, ir.OpEquiv, ir.OpIf:
			d.compound.add(p)
		case ir.OpForAll, ir.OpExists:
			d.quantified.add(p)
		case ir.OpApply:
			if !p.expr.Def.Visible {
				continue // its body is quoted too
			}
			d.quoted.add(p)
		default:
			if ir.Find(p.expr, ir.OpAdd, ir.OpSub) != nil && ir.Find(p.expr, ir.OpCardinality) == nil {
				d.compound.add(p) // a guard about the next number says what one about this number does
			} else {
				d.quoted.add(p)
			}
		}
	}
	for _, domain := range d.reader.domains {
		if s := d.quorumSort(domain); s != nil {
			if p, ok := d.patternOf(domain, false); ok && len(p.params) <= 1 {
				p.sort = s
				d.quorums.add(p)
			}
		}
	}
	for _, k := range d.kindsOfQuorums() {
		for _, set := range k.sets {
			if !isListed(set.expr) && ir.Unfold(set.expr).Op != ir.OpPowerSet {
				d.quorums.add(pattern{expr: set.expr, sort: k.members().sort})
			}
		}
	}
}

// kindsOfQuorums returns the kinds of the quoted terms that are sets of a sort.
func (d *derivation) kindsOfQuorums() []*kind {
	var kinds []*kind
	for _, q := range d.reader.quotes {
		if q.kind == nil || q.kind.find().member == nil || slices.Contains(kinds, q.kind.find()) {
			continue
		}
		if s := q.kind.members().sort; s != nil && s.domain != nil {
			kinds = append(kinds, q.kind.find())
		}
	}
	return kinds
}

// useTerm keeps a term that the spec computes, and that the shapes of the variables do not give.
func (d *derivation) useTerm(q *quote) {
	e, s := q.expr, q.kind.find().sort
	isConstantTable := e.Op == ir.OpIndex && d.reader.levels.Of(e.Args[0]) == ir.ConstantLevel && len(ir.FreeLocals(e.Args[0])) == 0
	if s == nil || !isScalar(q.kind.find().values[0]) || !isConstantTable && (e.Op != ir.OpApply || !e.Def.Visible) {
		return
	}
	if p, ok := d.patternOf(q, false); ok && len(p.params) <= 2 {
		p.sort = s
		d.terms.add(p)
	}
}
