package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func spanOf(text, part string) Span {
	start := strings.Index(text, part)
	return Span{File: New("Lock.tla", text), Start: int32(start), End: int32(start + len(part))}
}

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{
		"":                                    "",
		"a\r\nb\rc\n":                         "a\nb\nc\n",
		"\xef\xbb\xbfa":                       "a",
		"\xff\xfea\x00\x08\x22":               "a∈",
		"\xfe\xff\x00a\xd8\x35\xdd\x38":       "a𝔸",
		"a\x00\r\x00\n\x00\x00\x22b\x00c\x00": "a\n∀bc",
		"\x00a\x00b":                          "ab",
		"\xe9 ∈ \x93\x81":                     "é ∈ “\u0081",
	} {
		if file, err := Decode("f", []byte(data)); err != nil || file.Text != want {
			t.Errorf("%q: got %v, %v; want %q", data, file, err, want)
		}
	}
	if _, err := Decode("f", []byte("\xff\xfea")); err == nil {
		t.Error("cut UTF-16 is accepted")
	}
}

func TestRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "my spec.tla")
	if _, err := Read(path); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("missing file: %v", err)
	}
	if _, err := Read(filepath.Dir(path)); err == nil {
		t.Error("a directory is read")
	}
	if err := os.WriteFile(path, []byte("12345"), 0o600); err != nil {
		t.Fatal(err)
	}
	defer func(was int64) { MaxFileSize = was }(MaxFileSize)
	MaxFileSize = 5
	if file, err := Read(path); err != nil || file.Text != "12345" || file.Name != path {
		t.Errorf("at the limit: %v, %v", file, err)
	}
	MaxFileSize = 4
	if _, err := Read(path); err == nil || !strings.Contains(err.Error(), "4 bytes; raise the limit with --max-file-size") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestSpans(t *testing.T) {
	span := spanOf("a\n∀\tbc d", "bc")
	if got := span.String(); got != "Lock.tla:2:3" {
		t.Errorf("place is %s", got)
	}
	if got := span.To(Span{span.File, 0, 1}).Text(); got != "a\n∀\tbc" {
		t.Errorf("joined text is %q", got)
	}
	if (Span{}).To(span) != span || span.To(Span{}) != span || (Span{}).Text() != "" {
		t.Error("the zero Span is somewhere")
	}
}

func TestRender(t *testing.T) {
	atom := &File{Name: "atom", Text: `\in S`, Host: New("g.json", "[\n\"\\\\in S\"]"), HostOffsets: []int32{3, 5, 6, 7, 8, 9}}
	long := strings.Repeat("a", 500) + "X" + strings.Repeat("b", 500)
	for _, c := range []struct {
		span       Span
		hint, want string
	}{
		{spanOf("\nx = hodler\n", "hodler"), "try", "Lock.tla:2:5: bad\n    2 | x = hodler\n      |     ^^^^^^ try"},
		{spanOf("a\t加 x\ny", "x\ny"), "", "Lock.tla:1:5: bad\n    1 | a       加 x\n      |            ^"},
		{spanOf("\x1b[2J\u202ex", "x"), "\a", "Lock.tla:1:6: bad\n    1 | \uFFFD[2J\uFFFDx\n      |      ^ \uFFFD"},
		{Span{New("f", "ab"), 2, 2}, "", "f:1:3: bad\n    1 | ab\n      |   ^"},
		{Span{atom, 0, 3}, "", "g.json:2:2: bad\n    2 | \"\\\\in S\"]\n      |  ^^^^"},
		{Span{}, "try", "bad\n   try"},
		{spanOf(long, "X"), "", "Lock.tla:1:501: bad\n    1 | ..." + long[440:557] + "...\n      | " + strings.Repeat(" ", 63) + "^"},
	} {
		if got := Errorf(c.span, "bad").WithHint(c.hint).Render(); got != c.want {
			t.Errorf("got\n%s\nwant\n%s", got, c.want)
		}
	}
	if got := Errorf(Span{}, "a\nb").Error(); got != "a b" {
		t.Errorf("Error is %q", got)
	}
}

func TestSuggest(t *testing.T) {
	candidates := []string{"holder", "Next", "Init", "TypeOK", "y", "vb", "va"}
	for name, want := range map[string]string{
		"hodler": "holder", "Nxet": "Next", "typeok": "TypeOK", "vc": "va", "x": "", "Safety": "", "Init": "",
	} {
		if got := Closest(name, candidates); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
	if got := Suggest("hodler", candidates); got != "did you mean `holder`?" {
		t.Errorf("hint is %q", got)
	}
}
