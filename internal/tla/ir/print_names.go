package ir

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// OldName is the Name of the Local that stands for `@`.
const OldName = "@"

// A printing holds the names in scope while one expression is printed. TLA+ has no shadowing, so a bound
// name must differ from all of them, and from every global name that the text uses.
type printing struct {
	Printer
	// names is keyed by *Local or *Def.
	names map[any]string
	used  map[string]bool
	scope []binding
	// at is what `@` means here, and hidden holds the old values that were needed where it means another.
	at      *Local
	hidden  map[*Local]bool
	inlined int
}

type binding struct {
	key            any
	name, previous string
}

func newPrinting(options Printer, e *Expr, used map[string]bool) *printing {
	p := &printing{Printer: options, names: map[any]string{}, used: used, hidden: map[*Local]bool{}}
	for _, l := range FreeLocals(e) {
		p.names[l] = p.preferred(l)
		p.used[p.names[l]] = true
	}
	return p
}

func (p *printing) preferred(l *Local) string {
	if name, given := p.Names[l]; given {
		return name
	}
	return l.Name
}

func (p *printing) enter() (mark int) { return len(p.scope) }

func (p *printing) leave(mark int) {
	for _, b := range slices.Backward(p.scope[mark:]) {
		p.names[b.key], p.used[b.name] = b.previous, false
	}
	p.scope = p.scope[:mark]
}

func (p *printing) bindLocal(l *Local) string { return p.bind(l, p.preferred(l)) }

func (p *printing) bind(key any, wanted string) string {
	if wanted = wanted[strings.LastIndexByte(wanted, '!')+1:]; !isIdentifier(wanted) {
		wanted = "Op"
	}
	name := wanted
	for number := 1; p.used[name] || p.Taken != nil && p.Taken(name); number++ {
		name = wanted + strconv.Itoa(number)
	}
	p.scope = append(p.scope, binding{key, name, p.names[key]})
	p.names[key], p.used[name] = name, true
	return name
}

func (p *printing) localName(l *Local) string {
	if name := p.names[l]; name != "" {
		return name
	}
	if l != p.at {
		p.hidden[l] = true
	}
	return OldName
}

func (p *printing) defName(d *Def) (name string, named bool) {
	if d.Visible {
		return d.Name, true
	}
	return p.names[d], p.names[d] != ""
}

// mentions are what the printed text of an expression takes from outside.
type mentions struct {
	names, modules, modelValues map[string]bool
	seen                        map[*Expr]bool
	// hiddenDefs are the definitions of modules that are not Visible, each after those that it uses.
	hiddenDefs []*Def
}

func mentionsOf(expressions ...*Expr) *mentions {
	m := &mentions{names: map[string]bool{}, modules: map[string]bool{}, modelValues: map[string]bool{}, seen: map[*Expr]bool{}}
	for _, e := range expressions {
		m.expr(e)
	}
	return m
}

// Modules returns the standard modules whose operators the printed expressions use, sorted.
func Modules(expressions ...*Expr) []string {
	return slices.Sorted(maps.Keys(mentionsOf(expressions...).modules))
}

// ModelValues returns the model values that the printed expressions name, sorted.
func ModelValues(expressions ...*Expr) []string {
	return slices.Sorted(maps.Keys(mentionsOf(expressions...).modelValues))
}

func (m *mentions) expr(e *Expr) {
	if m.seen[e] {
		return
	}
	m.seen[e] = true
	switch primitive := primitiveOfOp[e.Op]; {
	case primitive != nil && primitive.Module != "":
		m.names[primitive.Name], m.modules[primitive.Module] = true, true
	case e.Op == OpValue:
		m.value(e.Value)
	case e.Op == OpVariable:
		m.names[e.Variable.Name] = true
	case e.Def != nil && e.Def.Visible:
		head, _, _ := strings.Cut(e.Def.Name, "!")
		m.names[head] = true
	case e.Def != nil:
		m.expr(e.Def.Body)
		if !e.Def.Nested && !slices.Contains(m.hiddenDefs, e.Def) {
			m.hiddenDefs = append(m.hiddenDefs, e.Def)
		}
	}
	for _, d := range e.Defs {
		m.expr(d.Body)
	}
	for child := range e.Children() {
		m.expr(child)
	}
}

func (m *mentions) value(v value.Value) {
	var parts []value.Value
	switch v.Kind() {
	case value.KindModel:
		m.names[v.Text()], m.modelValues[v.Text()] = true, true
	case value.KindInt:
		if v.Int() < 0 {
			m.modules["Integers"] = true
		}
	case value.KindSet:
		parts = v.Members()
	case value.KindFunction:
		if parts = v.Entries(); !v.IsSequence() && !v.HasFieldNames() {
			parts, m.modules["TLC"] = slices.Concat(parts, v.Keys()), true
		}
	}
	for _, part := range parts {
		m.value(part)
	}
}
