package config

import (
	"strings"
	"unicode/utf8"

	"github.com/lemmine/lemmine/internal/tla/source"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenKeyword
	tokenName
	tokenNumber
	tokenString
	tokenOperator // a symbol such as ++ or \o, which can be given a replacement
	tokenPunctuation
)

type token struct {
	kind tokenKind
	text string
	span source.Span
}

func (t token) name() Name { return Name{Text: t.text, Span: t.span} }

func (t token) String() string {
	if t.kind == tokenEnd {
		return "the end of the text"
	}
	return "`" + t.span.Text() + "`"
}

// keywords maps each spelling of a section's keyword to its plain one.
var keywords = map[string]string{
	"CONSTANT": "CONSTANT", "CONSTANTS": "CONSTANT",
	"INVARIANT": "INVARIANT", "INVARIANTS": "INVARIANT",
	"PROPERTY": "PROPERTY", "PROPERTIES": "PROPERTY",
	"CONSTRAINT": "CONSTRAINT", "CONSTRAINTS": "CONSTRAINT",
	"ACTION_CONSTRAINT": "ACTION_CONSTRAINT", "ACTION_CONSTRAINTS": "ACTION_CONSTRAINT",
	"ACTION-CONSTRAINT": "ACTION_CONSTRAINT", "ACTION-CONSTRAINTS": "ACTION_CONSTRAINT",
	"POSTCONDITION": "POSTCONDITION", "POSTCONDITIONS": "POSTCONDITION",
	"SPECIFICATION": "SPECIFICATION", "INIT": "INIT", "NEXT": "NEXT", "VIEW": "VIEW", "SYMMETRY": "SYMMETRY",
	"CHECK_DEADLOCK": "CHECK_DEADLOCK", "ALIAS": "ALIAS", "TYPE": "TYPE", "TYPE_CONSTRAINT": "TYPE_CONSTRAINT",
	"_PERIODIC": "_PERIODIC", "_RL_REWARD": "_RL_REWARD", "_POSSIBLE": "_POSSIBLE",
}

const operatorBytes = `!#$%&*+-./:<>?@^|~`

// tokenize returns the tokens of a .cfg. The last is a tokenEnd.
func tokenize(file *source.File) ([]token, error) {
	var tokens []token
	text := file.Text
	for at := 0; at < len(text); {
		rest := text[at:]
		switch {
		case strings.IndexByte(" \t\n\r\f", rest[0]) >= 0:
			at++
		case strings.HasPrefix(rest, `\*`):
			line, _, _ := strings.Cut(rest, "\n")
			at += len(line)
		case strings.HasPrefix(rest, "(*"):
			length := commentLength(rest)
			if length < 0 {
				return nil, source.Errorf(span(file, at, at+2), "this comment is never closed")
			}
			at += length
		default:
			t, err := scanToken(file, at)
			if err != nil {
				return nil, err
			}
			tokens, at = append(tokens, t), int(t.span.End)
		}
	}
	end := len(strings.TrimRight(text, " \t\n"))
	return append(tokens, token{kind: tokenEnd, span: span(file, end, end)}), nil
}

func scanToken(file *source.File, at int) (token, error) {
	rest := file.Text[at:]
	kind, length := tokenPunctuation, 1
	switch first := rest[0]; {
	case first == '"':
		return scanString(file, at)
	case isWordByte(first), first == '-' && len(rest) > 1 && isDigit(rest[1]):
		length = 1 + wordLength(rest[1:])
		if strings.HasPrefix(rest, "ACTION-CONSTRAINT") {
			length += 1 + wordLength(rest[length+1:])
		}
		for strings.HasPrefix(rest[length:], "!") && wordLength(rest[length+1:]) > 0 {
			length += 1 + wordLength(rest[length+1:])
		}
		switch word := rest[:length]; {
		case keywords[word] != "":
			kind = tokenKeyword
		case first == '-' || strings.Trim(word, "0123456789") == "":
			kind = tokenNumber
		default:
			kind = tokenName
		}
	case strings.HasPrefix(rest, "<-"):
		length = 2
	case strings.IndexByte("={}[](),", first) >= 0:
	case first == '\\' && wordLength(rest[1:]) > 0:
		kind, length = tokenOperator, 1+wordLength(rest[1:])
	case strings.IndexByte(operatorBytes, first) >= 0:
		kind = tokenOperator
		for length < len(rest) && strings.IndexByte(operatorBytes, rest[length]) >= 0 && !strings.HasPrefix(rest[length:], "<-") {
			length++
		}
	default:
		character, size := utf8.DecodeRuneInString(rest)
		return token{}, source.Errorf(span(file, at, at+size), "unexpected character %q", character)
	}
	return token{kind: kind, text: rest[:length], span: span(file, at, at+length)}, nil
}

func scanString(file *source.File, start int) (token, error) {
	var contents strings.Builder
	text := file.Text
	for at := start + 1; at < len(text) && text[at] != '\n'; at++ {
		switch {
		case text[at] == '"':
			return token{kind: tokenString, text: contents.String(), span: span(file, start, at+1)}, nil
		case text[at] == '\\' && at+1 < len(text):
			at++
			escape := strings.IndexByte(`"\ntrf`, text[at])
			if escape < 0 {
				return token{}, source.Errorf(span(file, at-1, at), "unknown escape in a string").
					WithHint(`a backslash is written \\`)
			}
			contents.WriteByte("\"\\\n\t\r\f"[escape])
		default:
			contents.WriteByte(text[at])
		}
	}
	return token{}, source.Errorf(span(file, start, start+1), "this string is never closed")
}

// commentLength returns the length of the nested comment that opens text, or -1 if it has no end.
func commentLength(text string) int {
	depth := 0
	for at := 0; at+1 < len(text); at++ {
		switch text[at : at+2] {
		case "(*":
			depth++
			at++
		case "*)":
			depth--
			at++
			if depth == 0 {
				return at + 1
			}
		}
	}
	return -1
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isWordByte(b byte) bool { return isDigit(b) || b == '_' || 'a' <= b|0x20 && b|0x20 <= 'z' }

func wordLength(text string) int {
	length := 0
	for length < len(text) && isWordByte(text[length]) {
		length++
	}
	return length
}
