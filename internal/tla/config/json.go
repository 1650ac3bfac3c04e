package config

// A JSON reader that keeps the place of every byte of every string, which encoding/json does not, so that
// an error inside an atom can point into the file. It also reads a trailing comma.

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/lemmine/lemmine/internal/tla/source"
)

type jsonKind uint8

const (
	jsonNull jsonKind = iota
	jsonBoolean
	jsonNumber
	jsonString
	jsonArray
	jsonObject
)

type jsonValue struct {
	kind jsonKind
	span source.Span
	// text is the contents of a string, or the spelling of a number or a Boolean.
	text *source.File
	// items are the members of an array or an object. An object has a key for each.
	items []jsonValue
	keys  []Name
}

type jsonReader struct {
	file *source.File
	at   int
}

func parseJSON(file *source.File) (jsonValue, error) {
	r := &jsonReader{file: file}
	v, err := r.value(0)
	if err == nil && r.rest() != "" {
		err = r.expected("the end of the file")
	}
	return v, err
}

// rest skips space and returns what is left.
func (r *jsonReader) rest() string {
	rest := strings.TrimLeft(r.file.Text[r.at:], " \t\r\n")
	r.at = len(r.file.Text) - len(rest)
	return rest
}

func (r *jsonReader) accept(punctuation string) bool {
	found := strings.HasPrefix(r.rest(), punctuation)
	if found {
		r.at += len(punctuation)
	}
	return found
}

func (r *jsonReader) expected(what string) error {
	character, size := utf8.DecodeRuneInString(r.rest())
	found := strconv.QuoteRune(character)
	if size == 0 {
		found = "the end of the file"
	}
	return source.Errorf(span(r.file, r.at, r.at+size), "this is not JSON: expected %s, found %s", what, found)
}

func (r *jsonReader) value(depth int) (v jsonValue, err error) {
	rest := r.rest()
	start := r.at
	switch {
	case depth > maxDepth:
		err = source.Errorf(span(r.file, start, start), "JSON is nested more than %d deep", maxDepth)
	case r.accept("["):
		v.kind = jsonArray
		err = r.members(&v, "]", depth)
	case r.accept("{"):
		v.kind = jsonObject
		err = r.members(&v, "}", depth)
	case strings.HasPrefix(rest, `"`):
		v.kind = jsonString
		v.text, err = r.string()
	default:
		word := rest[:len(rest)-len(strings.TrimLeft(rest, "+-.0123456789Eaeflnrstu"))]
		switch {
		case !json.Valid([]byte(word)):
			return v, r.expected("a value")
		case word == "true" || word == "false":
			v.kind = jsonBoolean
		case word != "null":
			v.kind = jsonNumber
		}
		r.at += len(word)
		v.text = cut(r.file, start, r.at)
	}
	v.span = span(r.file, start, r.at)
	return v, err
}

func (r *jsonReader) members(v *jsonValue, closing string, depth int) error {
	for !r.accept(closing) {
		if v.kind == jsonObject {
			if !strings.HasPrefix(r.rest(), `"`) {
				return r.expected("a key in double quotes")
			}
			key, err := r.string()
			if err != nil {
				return err
			}
			if !r.accept(":") {
				return r.expected("`:`")
			}
			v.keys = append(v.keys, NameOf(key))
		}
		item, err := r.value(depth + 1)
		if err != nil {
			return err
		}
		v.items = append(v.items, item)
		if !r.accept(",") && !strings.HasPrefix(r.rest(), closing) {
			return r.expected("`,` or `" + closing + "`")
		}
	}
	return nil
}

func (r *jsonReader) string() (*source.File, error) {
	text, start := r.file.Text, r.at
	var contents []byte
	var offsets []int32
	for r.at++; r.at < len(text) && text[r.at] != '\n'; {
		offset := int32(r.at)
		switch text[r.at] {
		case '"':
			r.at++
			return &source.File{Name: r.file.Name, Text: string(contents), Host: r.file, HostOffsets: append(offsets, offset)}, nil
		case '\\':
			character, length := unescape(text[r.at:])
			if length == 0 || spellsOperator(text, r.at) {
				return nil, source.Errorf(span(r.file, r.at, r.at+1), "a single backslash in a JSON string").
					WithHint(`JSON writes each backslash of TLA+ twice: "x \\in S"`)
			}
			contents = utf8.AppendRune(contents, character)
			r.at += length
		default:
			contents = append(contents, text[r.at])
			r.at++
		}
		for len(offsets) < len(contents) {
			offsets = append(offsets, offset)
		}
	}
	return nil, source.Errorf(span(r.file, start, start+1), "this string is not closed on its line")
}

// unescape reads the escape that opens text. The length is zero if there is none.
func unescape(text string) (character rune, length int) {
	if len(text) >= 2 {
		if i := strings.IndexByte(`"\/bfnrt`, text[1]); i >= 0 {
			return rune("\"\\/\b\f\n\r\t"[i]), 2
		}
	}
	first, found := codeUnit(text)
	if !found {
		return 0, 0
	}
	if second, found := codeUnit(text[6:]); found && utf16.DecodeRune(first, second) != utf8.RuneError {
		return utf16.DecodeRune(first, second), 12
	}
	return first, 6
}

func codeUnit(text string) (rune, bool) {
	if len(text) < 6 || text[:2] != `\u` {
		return 0, false
	}
	unit, err := strconv.ParseUint(text[2:6], 16, 16)
	return rune(unit), err == nil
}

// spellsOperator reports whether a valid escape is really a TLA+ operator with one backslash, which JSON
// would silently change: `\notin` to a line break and "otin", and `\/` to a division.
func spellsOperator(text string, at int) bool {
	rest := text[at+1:]
	if strings.HasPrefix(rest, "/") {
		// Some encoders escape every slash, and so write `\\\/`, `\/\\` and `\/=`.
		return text[at-1] != '\\' && !strings.HasPrefix(rest, `/\\`) && !strings.HasPrefix(rest, "/=") &&
			(strings.IndexByte(` )]}"`, text[at-1]) >= 0 || strings.HasPrefix(rest, "/ "))
	}
	return slices.Contains([]string{"notin", "neg", "forall", "times", "bullet", "bigcirc"}, rest[:wordLength(rest)])
}
