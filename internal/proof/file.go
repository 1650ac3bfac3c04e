package proof

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/lemmine/lemmine/internal/atomicfile"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// Encode returns the proof file. Each lemma and each obligation has one line, so a change to the proof
// changes few lines.
func (p *Proof) Encode() []byte {
	head := *p
	head.Format, head.Lemmas, head.Obligations = Format, nil, nil
	text, _, _ := strings.Cut(marshal(head, "  "), "\n  \"lemmas\":")
	return []byte(text + "\n  \"lemmas\": " + lines(p.Lemmas) + ",\n  \"obligations\": " + lines(p.Obligations) + "\n}\n")
}

func marshal(v any, indent string) string {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	_ = encoder.Encode(v) // strings, and lists and maps of them, always encode
	return strings.TrimSpace(text.String())
}

func lines[T any](items []T) string {
	var texts []string
	for _, item := range items {
		texts = append(texts, "\n    "+marshal(item, ""))
	}
	return "[" + strings.Join(texts, ",") + "\n  ]"
}

// Write replaces the proof file at path.
func (p *Proof) Write(path string) error { return atomicfile.Write(path, p.Encode()) }

// Read reads a proof file of any version.
func Read(path string) (*Proof, error) {
	file, err := source.Read(path)
	if err != nil {
		return nil, err
	}
	at := func(offset int64) source.Span {
		place := int32(min(max(offset-1, 0), int64(len(file.Text))))
		return source.Span{File: file, Start: place, End: place}
	}
	var p Proof
	err = json.Unmarshal([]byte(file.Text), &p)
	if p.Format > Format {
		return nil, source.Errorf(at(0), "this proof has format %d, and this lemmine reads up to %d", p.Format, Format).WithHint("use a newer lemmine")
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, source.Errorf(at(syntax.Offset), "this is not a proof file: %v", err)
	}
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, source.Errorf(at(mistyped.Offset), "this is not a proof file: `%s` cannot be a JSON %s", mistyped.Field, mistyped.Value)
	}
	if err == nil {
		err = p.validate()
	}
	if err != nil {
		return nil, source.Errorf(at(0), "this is not a proof file: %v", err)
	}
	for _, l := range p.Lemmas {
		if !isLemmaName(l.Name) {
			return nil, source.Errorf(at(int64(strings.Index(file.Text, marshal(l.Name, ""))+1)), "%q cannot name a lemma", l.Name).
				WithHint("use letters, digits and `_`, and no keyword of TLA+")
		}
	}
	return &p, nil
}

func (p *Proof) validate() error {
	if p.Format < 1 {
		return errors.New("it has no `format`")
	}
	if len(p.Lemmas) == 0 || p.Lemmas[0].Role != Type {
		return fmt.Errorf("its `lemmas` do not begin with one of role %q", Type)
	}
	named := map[string]bool{}
	for _, l := range p.Lemmas {
		switch {
		case l.Name == "" || l.TLA == "":
			return errors.New("a lemma lacks its `name` or its `tla`")
		case named[l.Name]:
			return fmt.Errorf("two lemmas are named `%s`", l.Name)
		case !slices.Contains([]string{Type, Property, Refinement, Given, Mined}, l.Role):
			return fmt.Errorf("the lemma `%s` has the unknown role %q", l.Name, l.Role)
		}
		named[l.Name] = true
	}
	return nil
}

// numbering is what tells apart the conjuncts of a formula, and lemmas that would have one name.
var numbering = regexp.MustCompile(`([!_]\d+)+$`)

// isLemmaName allows any formula on one line, because one that is given with a flag is its own name.
func isLemmaName(name string) bool {
	_, err := syntax.ParseExpr(source.New("name", numbering.ReplaceAllString(name, "")))
	return syntax.IsName(name) || err == nil && !strings.ContainsFunc(name, unicode.IsControl)
}
