package derive

import (
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A kind is the values that flow together in a spec: those that it compares, assigns or uses as keys of
// one function. TLA+ has no types, so one kind may have several facets, and joining two never fails.
type kind struct {
	parent *kind
	// member is set for a set, key and entry for a function or sequence, and fields for a record or tuple.
	member, key, entry *kind
	fields             []field
	// ordered says that the spec compares or counts with it, counted the latter, and sequence that it has a length.
	ordered, counted, sequence bool
	// constants are the scalars of this kind that the spec names, and sets the constant sets of them.
	constants, sets []named

	// values are those that the state can hold. stored says that they occur as keys or in members.
	values []value.Value
	stored bool
	sort   *sort
}

type field struct {
	key  value.Value
	kind *kind
}

// named is a constant expression and its value.
type named struct {
	expr  *ir.Expr
	value value.Value
	// ranged counts the quantifiers and functions that have it as their domain.
	ranged int
}

func (k *kind) find() *kind {
	for k.parent != nil {
		k = k.parent
	}
	return k
}

func facet(slot **kind) *kind {
	if *slot == nil {
		*slot = &kind{}
	}
	return (*slot).find()
}

func (k *kind) members() *kind { return facet(&k.find().member) }

func (k *kind) keys() *kind { return facet(&k.find().key) }

func (k *kind) entries() *kind {
	k = k.find()
	facet(&k.entry)
	k.absorbFields()
	return k.find().entry.find()
}

// at returns the kind of the entry at a constant key.
func (k *kind) at(key value.Value) *kind {
	k = k.find()
	if k.entry != nil {
		return k.entry.find()
	}
	index := slices.IndexFunc(k.fields, func(f field) bool { return f.key.Equal(key) })
	if index < 0 {
		index, k.fields = len(k.fields), append(k.fields, field{key, &kind{}})
	}
	return k.fields[index].kind.find()
}

// absorbFields makes a record a function, once something has applied it to a key that varies.
func (k *kind) absorbFields() {
	fields, entry := k.fields, k.entry
	if entry == nil {
		return
	}
	k.fields = nil
	for _, f := range fields {
		join(entry, f.kind)
	}
}

func setOf(member *kind) *kind { return &kind{member: member} }

func sequenceOf(entry *kind) *kind {
	return &kind{key: &kind{ordered: true, counted: true}, entry: entry, sequence: true}
}

// join makes two kinds one.
func join(a, b *kind) *kind {
	if a, b = a.find(), b.find(); a == b {
		return a
	}
	b.parent = a
	a.ordered, a.counted, a.sequence = a.ordered || b.ordered, a.counted || b.counted, a.sequence || b.sequence
	for _, constant := range b.constants {
		a.constants = addNamed(a.constants, constant)
	}
	for _, set := range b.sets {
		a.sets = addNamed(a.sets, set)
	}
	// A kind may contain itself, so joining makes no new ones: a takes over the facets that it lacks.
	var pending [][2]*kind
	adopt := func(own **kind, other *kind) {
		if *own == nil {
			*own = other
		} else if other != nil {
			pending = append(pending, [2]*kind{*own, other})
		}
	}
	adopt(&a.member, b.member)
	adopt(&a.key, b.key)
	adopt(&a.entry, b.entry)
	for _, f := range b.fields {
		if at := slices.IndexFunc(a.fields, func(own field) bool { return own.key.Equal(f.key) }); at >= 0 {
			adopt(&a.fields[at].kind, f.kind)
		} else {
			a.fields = append(a.fields, f)
		}
	}
	a.absorbFields()
	for _, pair := range pending {
		join(pair[0], pair[1])
	}
	return a.find()
}

// addNamed keeps one expression for each value: a name if there is one, and else the shortest.
func addNamed(list []named, n named) []named {
	at := slices.IndexFunc(list, func(other named) bool { return other.value.Equal(n.value) })
	if at < 0 {
		return append(list, n)
	}
	if plainness(n.expr) < plainness(list[at].expr) {
		list[at].expr = n.expr
	}
	list[at].ranged += n.ranged
	return list
}

func plainness(e *ir.Expr) int {
	switch {
	case e.Op == ir.OpValue && e.Value.Kind() != value.KindSet:
		return 0
	case e.Op == ir.OpApply && len(e.Args) == 0 && e.Def.Configured:
		return 1 + strings.Count(e.Def.Name, "!")
	}
	return 1 + sizeOf(e)
}

func sizeOf(e *ir.Expr) int {
	size := 0
	ir.Walk(e, func(*ir.Expr) bool { size++; return true })
	return size
}
