// Package config reads the files that choose an instance of a spec: TLC's .cfg, and the .config.json of
// endive and Scimitar. It checks their form and knows nothing of what their names mean.
package config

import (
	"strings"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// maxDepth bounds the nesting of sets and of JSON, so that no file can exhaust the stack.
const maxDepth = 200

// A Name is a name as a file wrote it. Text is empty where the file gives none.
type Name struct {
	Text string
	Span source.Span
}

// A Config is a TLC configuration.
type Config struct {
	// Bindings are in the order written. A later one replaces an earlier one for the same name.
	Bindings []Binding

	Specification, Init, Next Name
	Symmetry, View            Name

	Invariants, Properties         []Name
	Constraints, ActionConstraints []Name

	CheckDeadlock bool
	// Ignored are the keywords of the sections that were read and dropped, such as ALIAS.
	Ignored []Name
}

// A Binding gives a meaning to a constant or a definition. Exactly one of Value, Replacement and
// Expr is set.
type Binding struct {
	Name Name
	// Module is set by `Name <- [Module] Other` and `Name = [Module] value`.
	Module Name
	// Args are set by `Name(1, 2) = value`, which gives one entry of an operator.
	Args []Value

	Value       *Value
	Replacement Name
	// Expr is a TLA+ expression in which unknown names are model values. A .cfg has none.
	Expr *source.File
}

// A Kind is a kind of Value.
type Kind uint8

// The kinds of Value.
const (
	Number Kind = iota
	String
	Boolean
	ModelValue
	Set
)

// A Value is a value as a .cfg spells it.
type Value struct {
	Kind Kind
	Span source.Span
	// Text is the contents of a string, the name of a model value, "TRUE", "FALSE", or a number's digits.
	Text    string
	Number  int64
	Members []Value
}

var stringEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`, "\r", `\r`, "\f", `\f`)

// String spells the value, in a way that both a .cfg and TLA+ can read.
func (v Value) String() string {
	switch v.Kind {
	case String:
		return `"` + stringEscapes.Replace(v.Text) + `"`
	case Set:
		members := make([]string, len(v.Members))
		for i, member := range v.Members {
			members[i] = member.String()
		}
		return "{" + strings.Join(members, ", ") + "}"
	default:
		return v.Text
	}
}

// ParseAssignment reads `NAME=EXPR`, as the flag --const takes it.
func ParseAssignment(text string) (Binding, error) {
	file := source.New("--const", text)
	equals := strings.IndexByte(text, '=')
	if equals < 0 || strings.TrimSpace(text[:equals]) == "" || strings.TrimSpace(text[equals+1:]) == "" {
		return Binding{}, source.Errorf(span(file, 0, len(text)), "expected NAME=EXPR, found `%s`", text).
			WithHint("for example, --const 'Node={n1,n2,n3}'")
	}
	return Binding{Name: NameOf(cut(file, 0, equals)), Expr: cut(file, equals+1, len(text))}, nil
}

// NameOf returns the whole text of a file, less the space around it, as a Name.
func NameOf(file *source.File) Name {
	text := strings.TrimSpace(file.Text)
	start := strings.Index(file.Text, text)
	return Name{Text: text, Span: span(file, start, start+len(text))}
}

func span(file *source.File, start, end int) source.Span {
	return source.Span{File: file, Start: int32(start), End: int32(end)}
}

// cut returns bytes [start, end) of host as a file whose places lead back to host.
func cut(host *source.File, start, end int) *source.File {
	offsets := make([]int32, end-start+1)
	for i := range offsets {
		offsets[i] = int32(start + i)
	}
	return &source.File{Name: host.Name, Text: host.Text[start:end], Host: host, HostOffsets: offsets}
}

// File returns the name as a file of its own, to be parsed as TLA+.
func (n Name) File() *source.File { return cut(n.Span.File, int(n.Span.Start), int(n.Span.End)) }
