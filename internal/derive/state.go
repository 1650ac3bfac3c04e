package derive

// Atoms from types: what can be said of each part of the state, given what that part can be.

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// describe finds the terms and atoms of a part of the state.
func (d *derivation) describe(term pattern, k *kind, p *possible) {
	if k = k.find(); len(term.params) > maxParams {
		return
	}
	if p.members != nil || p.keys != nil {
		d.parts[k] = append(d.parts[k], term)
	}
	if p.members == nil || len(p.scalars) > 0 {
		d.describeMemberships(term, k)
	}
	switch {
	case len(p.scalars) > 0 && p.members == nil && p.keys == nil && !slices.ContainsFunc(p.scalars, func(v value.Value) bool { return !v.IsBool() }):
		d.basic.add(term.formula())
		d.flags = append(d.flags, term)
	case len(p.scalars) > 0 && (p.members != nil || p.keys != nil):
		if domain := k.sort.domain; domain != nil {
			term.sort = k.sort
			d.terms.add(term.guarded(ir.New(ir.OpIn, term.expr, domain)))
			term = term.guarded(ir.New(ir.OpNotIn, term.expr, domain))
		}
		for _, constant := range k.sort.constants {
			d.basic.add(term.with(ir.New(ir.OpEq, term.expr, constant.expr)).formula())
			term = term.guarded(ir.New(ir.OpNotEq, term.expr, constant.expr))
		}
	case len(p.scalars) > 0:
		term.sort = k.sort
		d.terms.add(term)
	}
	if p.members != nil {
		d.describeSet(term, k.members(), p.members)
	}
	if p.keys != nil {
		d.describeFunction(term, k, p)
	}
}

// describeMemberships adds that a term is in each set of its kind to which the spec gives a name.
func (d *derivation) describeMemberships(term pattern, k *kind) {
	for _, set := range k.sets {
		if set.expr.Op == ir.OpApply {
			d.comparisons.add(term.with(ir.New(ir.OpIn, term.expr, set.expr)).formula())
		}
	}
}

func (d *derivation) describeFunction(term pattern, k *kind, p *possible) {
	entry := func(key *ir.Expr, params ...param) pattern {
		applied := term.with(ir.New(ir.OpIndex, term.expr, key), params...)
		if p.optional {
			inDomain := ir.New(ir.OpIn, key, ir.New(ir.OpDomain, term.expr))
			if !k.sequence {
				d.basic.add(term.with(inDomain, params...).formula())
			}
			return applied.guarded(inDomain)
		}
		return applied
	}
	if k.entry == nil {
		for i, key := range p.keys {
			if printable(key) {
				d.describe(entry(ir.Constant(key)), k.at(key), p.entries[i])
			}
		}
		return
	}
	if k.sequence {
		length := term.with(ir.New(ir.OpLen, term.expr))
		length.sort = k.keys().sort
		d.terms.add(length)
		d.sequences = append(d.sequences, sequence{term, k.entries()})
		d.basic.add(term.with(ir.New(ir.OpEq, term.expr, ir.New(ir.OpTuple))).formula())
	}
	for _, way := range d.spell(k.keys(), p.keys) {
		entries := &possible{}
		for i, key := range p.keys {
			if way.matches(key) {
				entries.add(p.entries[i])
			}
		}
		d.describe(entry(way.expr, way.params...), k.entries(), entries)
	}
}

func (d *derivation) describeSet(set pattern, member *kind, members []value.Value) {
	d.basic.add(set.with(ir.New(ir.OpEq, set.expr, ir.New(ir.OpSet))).formula())
	for _, way := range d.spell(member, members) {
		d.basic.add(set.with(ir.New(ir.OpIn, way.expr, set.expr), way.params...).formula())
	}
	if member.sort != nil {
		set.sort = member.sort
		d.sets.add(set)
		return
	}
	d.messageSets = append(d.messageSets, set)
	variants := variantsOf(members)
	for _, variant := range variants {
		d.describeMessages(set, member, variant, tagOf(member, variants))
	}
}

// tagOf returns the field whose constant value tells the variants of a message apart, if there is one.
func tagOf(k *kind, variants [][]value.Value) []value.Value {
	for _, key := range variants[0][0].Keys() {
		s := k.at(key).sort
		lacks := func(variant []value.Value) bool { return variant[0].KeyIndex(key) < 0 }
		if s != nil && s.domain == nil && !s.ordered && len(s.constants) > 0 && !s.constants[0].value.IsBool() && !slices.ContainsFunc(variants, lacks) {
			return []value.Value{key}
		}
	}
	return nil
}

const (
	// maxFields is the most fields, besides its tag, by which an atom picks out a message.
	maxFields = 3
	// maxConsidered is the most fields of a message that are looked at.
	maxConsidered = 12
)

// describeMessages adds the atoms that say that a set has a member with some of its fields given.
func (d *derivation) describeMessages(set pattern, k *kind, variant, tag []value.Value) {
	fields := slices.DeleteFunc(slices.Clone(variant[0].Keys()), func(key value.Value) bool { return slices.ContainsFunc(tag, key.Equal) })
	fields = fields[:min(len(fields), maxConsidered)]
	for chosen := range uint(1) << len(fields) {
		keys := slices.Clone(tag)
		for i, key := range fields {
			if chosen>>i&1 != 0 {
				keys = append(keys, key)
			}
		}
		if len(keys) == 0 || bits.OnesCount(chosen) > maxFields {
			continue
		}
		for _, parts := range d.spellFields(k, keys, variant) {
			if len(keys) == variant[0].Len() && !slices.ContainsFunc(parts, isWithin) {
				continue // that is the whole member
			}
			message := &ir.Local{Name: "m"}
			atom, tests := set, []*ir.Expr(nil)
			for i, part := range parts {
				field := ir.New(ir.OpIndex, ir.Use(message), ir.Constant(keys[i]))
				if tests = append(tests, ir.New(ir.OpEq, field, part.expr)); part.within {
					tests[i] = ir.New(ir.OpIn, part.expr, field)
				}
				atom = atom.with(nil, part.params...)
			}
			written := ir.Exists(message, set.expr, ir.And(tests...))
			d.projections.add(atom.with(cmp.Or(someTuple(set.expr, k, variant, keys, parts), written)).formula())
		}
	}
}

// someTuple returns a projection as people write it of a relation, `\E v \in Value : <<n, v>> \in votes`,
// or nil unless each place that is left open holds only members of a constant of the spec.
func someTuple(set *ir.Expr, k *kind, variant, keys []value.Value, parts []spelling) *ir.Expr {
	if variant[0].IsRecord() || slices.ContainsFunc(parts, isWithin) {
		return nil
	}
	tuple, some := ir.New(ir.OpTuple), &ir.Expr{Op: ir.OpExists}
	for i, key := range variant[0].Keys() {
		if at := slices.IndexFunc(keys, key.Equal); at >= 0 {
			tuple.Args = append(tuple.Args, parts[at].expr)
			continue
		}
		s := k.at(key).sort
		if s == nil || s.domain == nil || s.domain.Op != ir.OpApply || !s.domain.Def.Configured ||
			slices.ContainsFunc(variant, func(v value.Value) bool { return !s.members.Contains(v.Entries()[i]) }) {
			return nil
		}
		local := &ir.Local{Name: s.letter()}
		tuple.Args, some.Bounds = append(tuple.Args, ir.Use(local)), append(some.Bounds, ir.Bound{Locals: []*ir.Local{local}, Domain: s.domain})
	}
	return some.WithArgs(ir.New(ir.OpIn, tuple, set))
}
