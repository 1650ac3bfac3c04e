package smt

// Unknown values, and values as the arguments of symbols.
//
// An unknown set is a relation, and an unknown function is a family of function symbols. Their arguments
// are keys: a value is taken apart into Booleans, integers, atoms and handles, and each form that it can
// have gets a symbol of its own. A handle is a term that stands for a whole set or mapping. In the
// intended model a sort of handles is exactly the values of its variant, so equal values have equal keys
// and every axiom here is true. Nothing tells the solver that the sort is that large, which costs proofs
// but never soundness.

import (
	"slices"
	"strconv"
)

// maxForms bounds the forms of one shape, which multiply across the fields of a record.
const maxForms = 256

// unknown returns an arbitrary value of a shape that depends on args. Its symbols are named from path.
func (t *translator) unknown(s shape, owner *theory, path string, args ...*Term) datum {
	var d datum
	rest := t.yes
	for i, v := range s {
		name := path + "/" + v.tag()
		p := t.unknownPart(v, owner, name, args)
		p.guard = rest
		if i < len(s)-1 {
			chosen := t.call(owner, name+"?", boolSort, args...)
			p.guard, rest = t.and(rest, chosen), t.and(rest, t.not(chosen))
		}
		d = append(d, p)
	}
	return d
}

func (t *translator) unknownPart(v variant, owner *theory, path string, args []*Term) part {
	p := part{guard: t.yes, kind: v.kind, keys: v.keys}
	switch v.kind {
	case setKind:
		p.set = t.unknownSet(v, owner, path, args)
	case recordKind:
		for i, field := range v.fields {
			p.fields = append(p.fields, t.unknown(field, owner, path+"."+strconv.Itoa(i), args...))
		}
	case mappingKind:
		p.mapping = &mapping{domain: v.domain, entry: v.entry, at: func(d datum) datum {
			keys := t.keys(d, v.member)
			entries := make([]datum, len(keys))
			for i, k := range keys {
				entries[i] = t.when(k.guard, t.unknown(v.entry, owner, path+"["+k.form+"]", slices.Concat(args, k.terms)...))
			}
			return t.either(entries...)
		}}
		if v.domain == nil && v.sequence {
			p.mapping.domain = t.indices(t.unknownLength(owner, path+" length", args))
		} else if v.domain == nil {
			p.mapping.domain = t.unknownSet(v, owner, path+" domain", args)
		}
	default:
		p.scalar = t.call(owner, path, scalarSorts[v.kind], args...)
	}
	return p
}

func (t *translator) unknownSet(v variant, owner *theory, path string, args []*Term) *set {
	return &set{member: v.member, finite: v.finite, contains: func(d datum) *Term {
		var cases []*Term
		for _, k := range t.keys(d, v.member) {
			cases = append(cases, t.and(k.guard, t.call(owner, path+"{"+k.form+"}", boolSort, slices.Concat(args, k.terms)...)))
		}
		return t.or(cases...)
	}}
}

func (t *translator) unknownLength(owner *theory, path string, args []*Term) *Term {
	if owner.symbols[path] == nil {
		variables := make([]*Term, len(args))
		for i, arg := range args {
			variables[i] = t.variable(arg.sort)
		}
		owner.axioms = append(owner.axioms, t.forAll(variables, t.atMost(t.integer(0), t.call(owner, path, intSort, variables...))))
	}
	return t.call(owner, path, intSort, args...)
}

// A key is a value taken apart, for the case that guard is true.
type key struct {
	guard *Term
	form  string
	terms []*Term
}

// keys takes d apart in each form of a shape. No guard is true if d is not of that shape.
func (t *translator) keys(d datum, s shape) []key {
	t.spend()
	var keys []key
	for _, p := range d {
		for _, v := range s {
			if v.kind == atomKind && p.kind < atomKind {
				t.apart[p.kind] = true
			}
			if !t.comparable(p, v.kind) {
				continue
			}
			for _, k := range t.partKeys(p, v) {
				if k.guard = t.and(p.guard, k.guard); k.guard != t.no {
					keys = append(keys, k)
				}
			}
		}
	}
	return keys
}

func (t *translator) partKeys(p part, v variant) []key {
	switch v.kind {
	case setKind, mappingKind:
		handle, fits := t.handleOf(p, v)
		return []key{{fits, string(handle.sort), []*Term{handle}}}
	case recordKind:
		fields, fits := t.fieldsOf(p, v.keys)
		keys := []key{{guard: fits, form: v.tag()}}
		for i, field := range fields {
			var longer []key
			for _, last := range t.keys(field, v.fields[i]) {
				for _, k := range keys {
					longer = append(longer, key{t.and(k.guard, last.guard), k.form + "(" + last.form + ")", slices.Concat(k.terms, last.terms)})
				}
			}
			keys = longer
			t.limitForms(len(keys))
		}
		return keys
	}
	return []key{{t.yes, v.tag(), []*Term{p.scalar}}}
}

func (t *translator) limitForms(count int) {
	if count > maxForms {
		panic(t.refusal("a value that can have more than %d forms", maxForms))
	}
}

// fits says that d is of a shape.
func (t *translator) fits(d datum, s shape) *Term {
	var guards []*Term
	for _, k := range t.keys(d, s) {
		guards = append(guards, k.guard)
	}
	return t.or(guards...)
}

// forms returns the values of a shape, with fresh variables.
func (t *translator) forms(s shape) []member {
	var forms []member
	for _, v := range s {
		switch v.kind {
		case setKind, mappingKind:
			handle := t.variable(t.handleSort(v).name)
			forms = append(forms, member{[]*Term{handle}, t.yes, datum{t.behind(v, handle)}})
		case recordKind:
			choices := make([][]member, len(v.fields))
			for i, field := range v.fields {
				choices[i] = t.forms(field)
			}
			forms = append(forms, t.records(v, choices)...)
		default:
			x := t.variable(scalarSorts[v.kind])
			forms = append(forms, member{[]*Term{x}, t.yes, t.scalar(x)})
		}
	}
	return forms
}

// records returns each way to fill the fields of a record variant.
func (t *translator) records(v variant, choices [][]member) []member {
	records := []member{{guard: t.yes, value: t.record(v.keys, nil)}}
	for _, choice := range choices {
		var longer []member
		for _, r := range records {
			for _, last := range choice {
				fields := append(slices.Clone(r.value[0].fields), last.value)
				longer = append(longer, member{slices.Concat(r.variables, last.variables), t.yes, t.record(v.keys, fields)})
			}
		}
		records = longer
		t.limitForms(len(records))
	}
	return records
}
