package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A printer writes relaxed types as TLA+, exactly: a value satisfies the text if and only if it is in the type.
type printer struct {
	*vocabulary
	modelValues, modules []string
	// bound holds the names bound around the text being written.
	bound []string
}

// membership states that the value of the expression place is in t.
func (p *printer) membership(place string, t *valueType) string {
	if len(t.ranges)+len(t.values)+len(t.functions) == 0 && len(t.sets) == 1 {
		return place + ` \subseteq ` + p.set(t.sets[0]).plain
	}
	// TLC would list the subsets of the keys to test membership in a set of partial functions.
	if f := t.onlyFunction(); f != nil && t.leadsToPartial() {
		key, release := p.bind("k")
		defer release()
		relation, keys, field := `\subseteq`, f.otherKeys, f.otherFields
		if !f.open() {
			relation, keys, field = "=", oneOf(f.keys...), f.fields[0]
		}
		return fmt.Sprintf(`(DOMAIN %s %s %s /\ \A %s \in DOMAIN %[1]s : %[5]s)`,
			place, relation, p.keys(keys).plain, key, p.membership(place+"["+key+"]", field))
	}
	return place + ` \in ` + p.set(t).plain
}

func (t *valueType) onlyFunction() *functionType {
	if len(t.ranges)+len(t.values)+len(t.sets) == 0 && len(t.functions) == 1 {
		return t.functions[0]
	}
	return nil
}

// leadsToPartial reports whether t holds partial functions, or arrays of them.
func (t *valueType) leadsToPartial() bool {
	f := t.onlyFunction()
	if f == nil || f.open() {
		return f != nil && !f.sequence
	}
	return len(f.fields) > 0 && all(f.fields, f.fields[0].same) && f.fields[0].leadsToPartial()
}

// same reports whether two relaxed types are built alike.
func (t *valueType) same(u *valueType) bool {
	if t == u || t == nil || u == nil {
		return t == u
	}
	return slices.Equal(t.ranges, u.ranges) && slices.EqualFunc(t.values, u.values, value.Equal) &&
		slices.EqualFunc(t.sets, u.sets, (*valueType).same) &&
		slices.EqualFunc(t.functions, u.functions, func(f, g *functionType) bool {
			return slices.EqualFunc(f.keys, g.keys, value.Equal) && slices.EqualFunc(f.fields, g.fields, (*valueType).same) &&
				f.sequence == g.sequence && f.otherKeys.same(g.otherKeys) && f.otherFields.same(g.otherFields)
		})
}

// A phrase is an expression, and whether it needs parentheses as an operand of a set operator.
type phrase struct {
	plain    string
	compound bool
}

func (p phrase) operand() string {
	if p.compound {
		return "(" + p.plain + ")"
	}
	return p.plain
}

func (p *printer) set(t *valueType) phrase {
	parts := p.listed(t.values)
	for _, r := range t.ranges {
		parts = append(parts, p.interval(r))
	}
	for _, members := range t.sets {
		parts = append(parts, phrase{"SUBSET " + p.set(members).operand(), true})
	}
	for _, f := range t.functions {
		parts = append(parts, p.functions(f))
	}
	switch len(parts) {
	case 0:
		return phrase{plain: "{}"}
	case 1:
		return parts[0]
	}
	var operands []string
	for _, part := range parts {
		if operand := part.operand(); !slices.Contains(operands, operand) {
			operands = append(operands, operand)
		}
	}
	return phrase{strings.Join(operands, ` \cup `), true}
}

// keys is set, but also names a set of integers. Elsewhere a range equals a named one mostly by chance.
func (p *printer) keys(t *valueType) phrase {
	if len(t.sets)+len(t.functions) == 0 {
		whole := value.SortedSet(t.listed())
		for _, named := range p.sets {
			if named.value.Equal(whole) {
				return phrase{plain: named.name}
			}
		}
	}
	return p.set(t)
}

// listed covers the values by named sets, the larger first, and lists the rest.
func (p *printer) listed(values []value.Value) []phrase {
	var parts []phrase
	rest := value.SortedSet(values)
	take := func(name string, set value.Value) {
		if value.Subset(set, rest) {
			parts, rest = append(parts, phrase{plain: name}), value.Difference(rest, set)
		}
	}
	take("BOOLEAN", value.Set(value.False, value.True))
	for _, named := range p.sets {
		take(named.name, named.value)
	}
	if rest.Len() > 0 {
		parts = append(parts, phrase{plain: p.value(rest)})
	}
	return parts
}

func (p *printer) interval(r interval) phrase {
	if r.low == r.high {
		return phrase{plain: "{" + p.value(value.Int(r.low)) + "}"}
	}
	p.need("Naturals")
	return phrase{p.value(value.Int(r.low)) + ".." + p.value(value.Int(r.high)), true}
}

func (p *printer) functions(f *functionType) phrase {
	switch {
	case f.sequence:
		p.need("Naturals")
		length, release := p.bind("n")
		defer release()
		return phrase{fmt.Sprintf(`UNION {[1..%s -> %s] : %[1]s \in 0..%[3]d}`, length, p.set(f.otherFields).plain, longest(f.otherKeys)), true}
	case f.open():
		domain, release := p.bind("d")
		defer release()
		return phrase{fmt.Sprintf(`UNION {[%s -> %s] : %[1]s \in SUBSET %[3]s}`, domain, p.set(f.otherFields).plain, p.keys(f.otherKeys).operand()), true}
	case len(f.keys) == 0:
		return phrase{plain: "{<<>>}"}
	}
	var parts []string
	uniform, keys := all(f.fields, f.fields[0].same), value.SortedSet(f.keys)
	named := slices.ContainsFunc(p.sets, func(set namedValue) bool { return set.value.Equal(keys) })
	switch {
	case value.FunctionOn(keys, f.keys).HasFieldNames() && (!uniform || !named):
		for i, key := range f.keys {
			parts = append(parts, key.Text()+" : "+p.set(f.fields[i]).plain)
		}
		return phrase{plain: "[" + strings.Join(parts, ", ") + "]"}
	case countsUp(f.keys) && len(f.keys) > 1 && (!uniform || !named && len(f.keys) <= 3):
		for _, field := range f.fields {
			parts = append(parts, p.set(field).operand())
		}
		return phrase{strings.Join(parts, ` \X `), true}
	case uniform:
		return phrase{plain: "[" + p.keys(oneOf(f.keys...)).plain + " -> " + p.set(f.fields[0]).plain + "]"}
	}
	name, release := p.bind("f")
	defer release()
	for i, key := range f.keys {
		parts = append(parts, p.membership(name+"["+p.value(key)+"]", f.fields[i]))
	}
	whole := p.functions(total(f.keys, join(f.fields...)))
	return phrase{plain: fmt.Sprintf(`{%s \in %s : %s}`, name, whole.plain, strings.Join(parts, ` /\ `))}
}

func (p *printer) value(v value.Value) string {
	var parts []string
	switch v.Kind() {
	case value.KindModel:
		return p.modelValue(v)
	case value.KindSet:
		for _, member := range v.Members() {
			parts = append(parts, p.value(member))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case value.KindFunction:
		return p.function(v)
	}
	if v.IsInt() && v.Int() < 0 {
		p.need("Integers")
	}
	return v.String()
}

func (p *printer) function(v value.Value) string {
	open, between, end := "(", " @@ ", ")"
	label := func(key value.Value) string { p.need("TLC"); return p.value(key) + " :> " }
	if v.IsSequence() {
		open, between, end, label = "<<", ", ", ">>", func(value.Value) string { return "" }
	} else if v.HasFieldNames() {
		open, between, end, label = "[", ", ", "]", func(key value.Value) string { return key.Text() + " |-> " }
	}
	var parts []string
	for i, entry := range v.Entries() {
		parts = append(parts, label(v.Key(i))+p.value(entry))
	}
	return open + strings.Join(parts, between) + end
}

func (p *printer) modelValue(v value.Value) string {
	name := ""
	for _, named := range p.models {
		if named.value.Equal(v) && (name == "" || named.name == v.Text()) {
			name = named.name
		}
	}
	if name == "" {
		name = v.Text()
		p.modelValues = insertSorted(p.modelValues, name)
	}
	return name
}

func (p *printer) need(module string) { p.modules = insertSorted(p.modules, module) }

func insertSorted(names []string, name string) []string {
	if i, found := slices.BinarySearch(names, name); !found {
		return slices.Insert(names, i, name)
	}
	return names
}

// bind picks a name that nothing else has, until release is called.
func (p *printer) bind(stem string) (name string, release func()) {
	name = stem
	for i := 1; p.taken[name] || slices.Contains(p.bound, name); i++ {
		name = fmt.Sprint(stem, i)
	}
	p.bound = append(p.bound, name)
	return name, func() { p.bound = p.bound[:len(p.bound)-1] }
}

// limits gives conjuncts that would bound the integers and lengths in a value of type t. It covers only
// those without an upper end, unless every is set.
func (p *printer) limits(place string, t *valueType, every bool) []string {
	var limits []string
	add := func(prefix string, conjuncts []string) {
		for _, conjunct := range conjuncts {
			if prefix != "" {
				conjunct = "(" + prefix + conjunct + ")"
			}
			if !slices.Contains(limits, conjunct) {
				limits = append(limits, conjunct)
			}
		}
	}
	within := func(stem, domain string, inner func(name string) []string) {
		name, release := p.bind(stem)
		defer release()
		add(`\A `+name+` \in `+domain+" : ", inner(name))
	}
	if hull := t.hull(); len(t.ranges) > 0 && (every || !hull.bounded()) {
		if hull.low < -widestRange {
			add("", []string{place + ` \in -3..3`})
		} else {
			add("", []string{fmt.Sprintf("%s <= %d", place, max(hull.low, 0)+3)})
		}
	}
	for _, members := range t.sets {
		within("m", place, func(name string) []string { return p.limits(name, members, every) })
	}
	for _, f := range t.functions {
		if f.sequence && (every || !f.otherKeys.bounded()) {
			add("", []string{"Len(" + place + ") <= 3"})
		}
		if !f.open() && value.FunctionOn(value.SortedSet(f.keys), f.keys).HasFieldNames() ||
			!f.open() && len(f.keys) > 1 && countsUp(f.keys) && !all(f.fields, f.fields[0].same) {
			for i, key := range f.keys {
				selector := "[" + key.String() + "]"
				if key.Kind() == value.KindString {
					selector = "." + key.Text()
				}
				add("", p.limits(place+selector, f.fields[i], every))
			}
			continue
		}
		_, fields := keysAndFields([]*functionType{f})
		within("k", "DOMAIN "+place, func(name string) []string { return p.limits(place+"["+name+"]", fields, every) })
	}
	return limits
}
