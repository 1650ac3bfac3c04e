package syntax

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lemmine/lemmine/internal/tla/source"
)

var moduleHeader = regexp.MustCompile(`-{4,}\s*MODULE\b`)

type lexer struct {
	file   *source.File
	text   string
	offset int
	tokens []token
	fault  *source.Error // set if the last token is a tokenFault

	// column is the width of the line before the offset measured, so a long line is walked only once.
	measured, column int
	openers          []int32
	openModules      int
}

// lex reads tokens from an offset to the end of the first module, or else of the file. What follows a
// module is free text. A fault becomes a token, so that the parser reports any earlier one first.
func lex(file *source.File, offset int) ([]token, *source.Error) {
	l := lexer{file: file, text: file.Text, offset: offset}
	l.measured = strings.LastIndexByte(l.text[:offset], '\n') + 1
	for l.skipBlanks(); l.fault == nil && l.offset < len(l.text); l.skipBlanks() {
		l.token()
		if l.fault != nil || l.trackNesting() {
			break
		}
	}
	last := token{kind: tokenEnd, start: int32(offset), end: int32(offset)}
	if len(l.tokens) > 0 {
		last.start = l.tokens[len(l.tokens)-1].end
		last.end = last.start
	}
	if l.fault != nil {
		last.kind = tokenFault
	}
	return append(l.tokens, last), l.fault
}

// trackNesting pairs brackets and counts modules. It reports whether the outermost module has ended.
func (l *lexer) trackNesting() bool {
	index := len(l.tokens) - 1
	switch t := l.tokens[index]; {
	case t.isAny("(", "["):
		l.openers = append(l.openers, int32(index))
	case t.isAny(")", "]", "]_") && len(l.openers) > 0:
		l.tokens[l.openers[len(l.openers)-1]].partner = int32(index)
		l.openers = l.openers[:len(l.openers)-1]
	case t.is("MODULE") && index > 0 && l.tokens[index-1].is(separator):
		l.openModules++
	case t.is(moduleEnd):
		l.openModules--
		return l.openModules == 0
	}
	return false
}

func (l *lexer) emit(kind tokenKind, length int, text string) {
	for _, r := range l.text[l.measured:l.offset] {
		switch r {
		case '\n':
			l.column = 0
		case '\t':
			l.column += source.TabWidth - l.column%source.TabWidth
		default:
			l.column++
		}
	}
	l.measured = l.offset
	l.offset += length
	l.tokens = append(l.tokens, token{
		kind: kind, text: text, start: int32(l.measured), end: int32(l.offset), column: int32(l.column + 1),
	})
}

func (l *lexer) fail(length int, format string, args ...any) *source.Error {
	l.fault = source.Errorf(source.Span{File: l.file, Start: int32(l.offset), End: int32(l.offset + length)}, format, args...)
	return l.fault
}

func (l *lexer) skipBlanks() {
	for l.fault == nil && l.offset < len(l.text) {
		switch rest := l.text[l.offset:]; {
		case strings.IndexByte(" \n\t\r\f", rest[0]) >= 0:
			l.offset++
		case strings.HasPrefix(rest, `\*`):
			line, _, _ := strings.Cut(rest, "\n")
			l.offset += len(line)
		case strings.HasPrefix(rest, "(*"):
			l.skipBlockComment(rest)
		default:
			return
		}
	}
}

func (l *lexer) skipBlockComment(rest string) {
	depth := 0
	for i := 0; i+1 < len(rest); i++ {
		switch rest[i : i+2] {
		case "(*":
			depth++
			i++
		case "*)":
			depth--
			i++
			if depth == 0 {
				l.offset += i + 1
				return
			}
		}
	}
	l.fail(2, "this comment is never closed").Hint = "comments nest, so each `(*` inside it needs its own `*)`"
}

func (l *lexer) token() {
	rest := l.text[l.offset:]
	switch {
	case isWordByte(rest[0]):
		l.word(rest)
	case rest[0] == '"':
		l.stringLiteral(rest)
	case strings.HasPrefix(rest, separator):
		l.emit(tokenSymbol, leading(rest, func(c byte) bool { return c == '-' }), separator)
	case strings.HasPrefix(rest, moduleEnd):
		l.emit(tokenSymbol, leading(rest, func(c byte) bool { return c == '=' }), moduleEnd)
	case strings.HasPrefix(rest, "!!!"):
		l.emit(tokenSymbol, 1, "!") // M!!!(a, b) selects the operator !! of M
	case fractionLength(rest) > 0:
		l.emit(tokenDecimal, fractionLength(rest), rest[:fractionLength(rest)])
	case l.basedNumber(rest) || l.proofStep(rest) || l.symbol(rest):
	default:
		l.otherCharacter(rest)
	}
}

func (l *lexer) word(rest string) {
	if strings.HasPrefix(rest, "WF_") || strings.HasPrefix(rest, "SF_") {
		l.emit(tokenSymbol, 3, rest[:3])
		return
	}
	word := rest[:leading(rest, isWordByte)]
	canonical, isKeyword := spellings[word]
	switch {
	case isKeyword:
		l.emit(tokenSymbol, len(word), canonical)
	case word == "_":
		l.emit(tokenSymbol, 1, word)
	case strings.ContainsFunc(word, unicode.IsLetter):
		l.emit(tokenName, len(word), word)
	case strings.Contains(word, "_"):
		l.fail(len(word), "`%s` is neither a name nor a number", abbreviate(word)).Hint = "a name needs a letter"
	case fractionLength(rest[len(word):]) > 0:
		length := len(word) + fractionLength(rest[len(word):])
		l.emit(tokenDecimal, length, rest[:length])
	default:
		l.emit(tokenNumber, len(word), word)
	}
}

// fractionLength measures a leading ".5". A field name may start with a digit, as in r.2b.
func fractionLength(text string) int {
	if !strings.HasPrefix(text, ".") {
		return 0
	}
	if digits := leading(text[1:], isDigit); digits > 0 && digits == leading(text[1:], isWordByte) {
		return 1 + digits
	}
	return 0
}

// numberBase returns the base and digits that a letter after a backslash stands for, or 0.
func numberBase(letter byte) (base int, digits string) {
	switch letter {
	case 'b', 'B':
		return 2, "01"
	case 'o', 'O':
		return 8, "01234567"
	case 'h', 'H':
		return 16, "0123456789abcdefABCDEF"
	}
	return 0, ""
}

func (l *lexer) basedNumber(rest string) bool {
	if len(rest) < 3 || rest[0] != '\\' {
		return false
	}
	_, digits := numberBase(rest[1])
	length := leading(rest[2:], func(c byte) bool { return strings.IndexByte(digits, c) >= 0 })
	if length > 0 {
		l.emit(tokenNumber, 2+length, rest[:2+length])
	}
	return length > 0
}

func (l *lexer) proofStep(rest string) bool {
	if len(rest) < 3 || rest[0] != '<' {
		return false
	}
	level := rest[1 : 1+leading(rest[1:], isDigit)]
	if rest[1] == '*' || rest[1] == '+' {
		level = rest[1:2]
	}
	after, closed := strings.CutPrefix(rest[1+len(level):], ">")
	if level == "" || !closed || strings.HasPrefix(after, ">") { // the last is <<x<1>>
		return false
	}
	after = strings.TrimLeft(after[leading(after, isWordByte):], ".")
	l.emit(tokenProofStep, len(rest)-len(after), level)
	return true
}

// symbol takes the longest match, even in the middle of a word: S\T is a difference and x\inS a membership.
func (l *lexer) symbol(rest string) bool {
	for length := min(len(rest), longestSpelling[rest[0]]); length > 0; length-- {
		if canonical, ok := spellings[rest[:length]]; ok {
			l.emit(tokenSymbol, length, canonical)
			return true
		}
	}
	return false
}

var escapes = map[byte]byte{'"': '"', '\\': '\\', 'n': '\n', 't': '\t', 'r': '\r', 'f': '\f'}

func (l *lexer) stringLiteral(rest string) {
	var value []byte
	i := 1
	for ; i < len(rest) && rest[i] != '\n'; i++ {
		c := rest[i]
		if c == '"' {
			l.emit(tokenString, i+1, string(value))
			return
		}
		if c == '\\' && i+1 < len(rest) {
			// A backslash that starts no escape stands for itself.
			if escaped, ok := escapes[rest[i+1]]; ok {
				c = escaped
				i++
			}
		}
		value = append(value, c)
	}
	l.fail(i, "this string is never closed").Hint = "a string ends with `\"` on the same line"
}

func (l *lexer) otherCharacter(rest string) {
	r, size := utf8.DecodeRuneInString(rest)
	if name, ok := numberSets[r]; ok {
		l.emit(tokenName, size, name)
		return
	}
	switch {
	case unicode.IsSpace(r):
		l.fail(size, "unexpected character %U", r).Hint = "replace it with a plain space"
	case !unicode.IsGraphic(r):
		l.fail(size, "unexpected character %U", r).Hint = "delete this invisible character"
	case r == '“' || r == '”':
		l.fail(size, "unexpected character `%c`", r).Hint = "a string is written between plain `\"` quotes"
	case unicode.IsLetter(r):
		l.fail(size, "unexpected character `%c`", r).Hint = "a name holds only ASCII letters, digits and `_`"
	default:
		l.fault = l.fail(size, "unexpected character `%c`", r)
	}
}

// leading counts the bytes at the start of text that match.
func leading(text string, matches func(byte) bool) int {
	n := 0
	for n < len(text) && matches(text[n]) {
		n++
	}
	return n
}

func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isLetter(c byte) bool   { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isWordByte(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' }

// IsName reports whether text is an identifier, and so can name a definition.
func IsName(text string) bool {
	_, isKeyword := spellings[text]
	return !isKeyword && leading(text, isWordByte) == len(text) && strings.ContainsFunc(text, unicode.IsLetter) &&
		!strings.HasPrefix(text, "WF_") && !strings.HasPrefix(text, "SF_")
}
