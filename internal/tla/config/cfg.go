package config

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// Parse reads a TLC configuration.
func Parse(file *source.File) (*Config, error) { return parse("", file) }

// parse reads the files as consecutive lines of one configuration. Text before the first keyword belongs
// to the section named by opening, if that is not empty.
func parse(opening string, files ...*source.File) (*Config, error) {
	p := &parser{config: &Config{CheckDeadlock: true}, tokens: []token{{}}}
	for _, file := range files {
		tokens, err := tokenize(file)
		if err != nil {
			return nil, err
		}
		p.tokens = append(p.tokens[:len(p.tokens)-1], tokens...)
	}
	if opening != "" {
		if err := p.section(token{text: opening}); err != nil {
			return nil, err
		}
	}
	for p.peek().kind != tokenEnd {
		keyword := p.next()
		if keyword.kind != tokenKeyword {
			return nil, source.Errorf(keyword.span, "expected a keyword such as CONSTANT or INVARIANT, found %s", keyword).
				WithHint(suggestKeyword(keyword))
		}
		if err := p.section(keyword); err != nil {
			return nil, err
		}
	}
	c := p.config
	if c.Specification.Text != "" && c.Init.Text+c.Next.Text != "" {
		return nil, source.Errorf(c.Specification.Span, "a configuration gives SPECIFICATION, or INIT and NEXT, but not both")
	}
	return c, nil
}

// ParseValue reads a text that is one value in the notation of a .cfg.
func ParseValue(file *source.File) (Value, error) {
	tokens, err := tokenize(file)
	if err != nil {
		return Value{}, err
	}
	p := &parser{tokens: tokens}
	v, err := p.value(0)
	if err == nil && p.peek().kind != tokenEnd {
		err = p.expected("the end of the value")
	}
	return v, err
}

func suggestKeyword(t token) string {
	return source.Suggest(strings.ToUpper(t.text), slices.Collect(maps.Keys(keywords)))
}

type parser struct {
	tokens []token
	config *Config
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != tokenEnd {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(punctuation string) bool {
	found := p.peek().kind == tokenPunctuation && p.peek().text == punctuation
	if found {
		p.next()
	}
	return found
}

func (p *parser) expected(what string) *source.Error {
	return source.Errorf(p.peek().span, "expected %s, found %s", what, p.peek())
}

func (p *parser) section(keyword token) error {
	c := p.config
	switch keywords[keyword.text] {
	case "CONSTANT":
		for p.peek().kind == tokenName || p.peek().kind == tokenOperator {
			binding, err := p.binding()
			if err != nil {
				return err
			}
			c.Bindings = append(c.Bindings, binding)
			p.accept(",")
		}
	case "SPECIFICATION":
		return p.single(keyword, &c.Specification)
	case "INIT":
		return p.single(keyword, &c.Init)
	case "NEXT":
		return p.single(keyword, &c.Next)
	case "VIEW":
		return p.single(keyword, &c.View)
	case "SYMMETRY":
		return p.single(keyword, &c.Symmetry)
	case "INVARIANT":
		c.Invariants = append(c.Invariants, p.names()...)
	case "PROPERTY":
		c.Properties = append(c.Properties, p.names()...)
	case "CONSTRAINT":
		c.Constraints = append(c.Constraints, p.names()...)
	case "ACTION_CONSTRAINT":
		c.ActionConstraints = append(c.ActionConstraints, p.names()...)
	case "CHECK_DEADLOCK":
		if t := p.peek(); t.kind != tokenName || t.text != "TRUE" && t.text != "FALSE" {
			return p.expected("TRUE or FALSE after CHECK_DEADLOCK")
		}
		c.CheckDeadlock = p.next().text == "TRUE"
	default:
		p.names()
		c.Ignored = append(c.Ignored, keyword.name())
	}
	return nil
}

func (p *parser) single(keyword token, name *Name) error {
	if name.Text != "" {
		return source.Errorf(keyword.span, "%s is given twice", keyword.text)
	}
	if p.peek().kind != tokenName {
		return p.expected("a name after " + keyword.text)
	}
	*name = p.next().name()
	return nil
}

func (p *parser) names() []Name {
	var names []Name
	for p.peek().kind == tokenName {
		names = append(names, p.next().name())
		p.accept(",")
	}
	return names
}

func (p *parser) binding() (b Binding, err error) {
	name := p.next()
	b.Name = name.name()
	if name.kind == tokenOperator && p.peek().text != "<-" {
		return b, source.Errorf(name.span, "unexpected %s", name).
			WithHint("a .cfg has no expressions: define the value in a module, and bind it with `<-`")
	}
	if p.accept("(") {
		if b.Args, err = p.values(")", 0); err != nil {
			return b, err
		}
	}
	replaces := b.Args == nil && p.accept("<-")
	if !replaces && !p.accept("=") {
		return b, source.Errorf(name.span, "expected `=` or `<-` after %s", name).WithHint(suggestKeyword(name))
	}
	if p.accept("[") {
		if p.peek().kind != tokenName {
			return b, p.expected("the name of a module")
		}
		b.Module = p.next().name()
		if !p.accept("]") {
			return b, p.expected("`]` after the name of a module")
		}
	}
	if !replaces {
		v, err := p.value(0)
		b.Value = &v
		return b, err
	}
	if p.peek().kind != tokenName {
		return b, p.expected("the name of a definition after `<-`").WithHint("a value is given with `=`")
	}
	b.Replacement = p.next().name()
	return b, nil
}

func (p *parser) value(depth int) (v Value, err error) {
	t := p.peek()
	v = Value{Span: t.span, Text: t.text}
	switch {
	case t.kind == tokenNumber:
		if v.Number, err = strconv.ParseInt(t.text, 10, 64); err != nil {
			return v, source.Errorf(t.span, "%s is not a whole number that fits in 64 bits", t)
		}
	case t.kind == tokenString:
		v.Kind = String
	case t.kind == tokenName && (t.text == "TRUE" || t.text == "FALSE"):
		v.Kind = Boolean
	case t.kind == tokenName && !strings.Contains(t.text, "!"):
		v.Kind = ModelValue
	case p.accept("{"):
		if depth >= maxDepth {
			return v, source.Errorf(t.span, "sets are nested more than %d deep", maxDepth)
		}
		v.Kind, v.Text = Set, ""
		v.Members, err = p.values("}", depth+1)
		return v, err
	default:
		return v, p.expected("a number, a string, a model value or a set").
			WithHint("for any other value, define it in a module and bind it with `<-`")
	}
	p.next()
	return v, nil
}

// values reads a list up to and including its closing bracket.
func (p *parser) values(closing string, depth int) ([]Value, error) {
	var values []Value
	for !p.accept(closing) {
		if len(values) > 0 && !p.accept(",") {
			return nil, p.expected("`,` or `" + closing + "`")
		}
		v, err := p.value(depth)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}
