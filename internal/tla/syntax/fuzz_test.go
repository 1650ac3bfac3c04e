package syntax

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// FuzzParse checks that any bytes give either a tree with sound places or a fault that can be shown.
func FuzzParse(f *testing.F) {
	for _, c := range exprCases {
		f.Add([]byte(c.text))
	}
	for _, c := range unitCases {
		f.Add([]byte(c.text))
	}
	for _, c := range faultCases {
		f.Add([]byte(strings.ReplaceAll(c.text, "§", "")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := source.Decode("f", data)
		if err != nil {
			return
		}
		check := func(file *source.File, tree any, err error) {
			if err == nil {
				checkSpans(t, reflect.ValueOf(tree), whole(file))
				return
			}
			fault, ok := errors.AsType[*source.Error](err)
			if !ok || fault.Span.File != file || int(fault.Span.End) > len(file.Text) || !utf8.ValidString(fault.Render()) {
				t.Fatalf("malformed fault: %v", err)
			}
		}
		x, err := ParseExpr(file)
		check(file, x, err)
		binders, err := ParsePrefix(file)
		check(file, binders, err)
		for _, text := range []string{file.Text, inModule(file.Text)} {
			file := source.New("f", text)
			module, err := ParseFile(file)
			check(file, module, err)
		}
	})
}

func BenchmarkParseFile(b *testing.B) {
	action := "Take(n) == /\\ \\E m \\in Node : owner[m] = n\n           /\\ owner' = [owner EXCEPT ![n] = {}]\n"
	file := source.New("M.tla", inModule(strings.Repeat(action, 1000)))
	b.SetBytes(int64(len(file.Text)))
	for b.Loop() {
		if _, err := ParseFile(file); err != nil {
			b.Fatal(err)
		}
	}
}
