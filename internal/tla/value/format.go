package value

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// String returns v as TLA+ text, in the form that TLC prints.
func (v Value) String() string { return string(v.appendText(nil, math.MaxInt)) }

// Brief is String cut to a length that suits an error message.
func (v Value) Brief() string {
	const limit = 160
	text := v.appendText(nil, limit)
	if len(text) <= limit {
		return string(text)
	}
	end := limit
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return string(text[:end]) + "..."
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`, "\r", `\r`, "\f", `\f`)

// appendText may stop early once text is longer than limit.
func (v Value) appendText(text []byte, limit int) []byte {
	switch v.Kind() {
	case KindNone:
		return append(text, '?')
	case KindBool:
		if v.Bool() {
			return append(text, "TRUE"...)
		}
		return append(text, "FALSE"...)
	case KindInt:
		return strconv.AppendInt(text, v.Int(), 10)
	case KindString:
		return append(append(append(text, '"'), escaper.Replace(v.Text())...), '"')
	case KindModel:
		return append(text, v.Text()...)
	case KindUnlisted:
		return append(text, v.Rule().String()...)
	}
	open, between, arrow, end := "(", " @@ ", " :> ", ")"
	fields := v.HasFieldNames()
	switch {
	case v.Kind() == KindSet:
		open, between, arrow, end = "{", ", ", "", "}"
	case v.IsSequence():
		open, between, arrow, end = "<<", ", ", "", ">>"
	case fields:
		open, between, arrow, end = "[", ", ", " |-> ", "]"
	}
	text = append(text, open...)
	for i, item := range v.node.items {
		if len(text) > limit {
			return text
		}
		if i > 0 {
			text = append(text, between...)
		}
		if fields {
			text = append(text, v.Key(i).Text()...)
		} else if arrow != "" {
			text = v.Key(i).appendText(text, limit)
		}
		text = item.appendText(append(text, arrow...), limit)
	}
	return append(text, end...)
}

// HasFieldNames reports whether v is a record that can be written as [a |-> e]: each key is an
// identifier and no reserved word.
func (v Value) HasFieldNames() bool {
	if !v.IsRecord() {
		return false
	}
	for _, key := range v.Keys() {
		if !isIdentifier(key.Text()) {
			return false
		}
	}
	return true
}

const reservedWords = ` ACTION ASSUME ASSUMPTION AXIOM BOOLEAN BY CASE CHOOSE CONSTANT CONSTANTS COROLLARY DEF DEFINE
 DEFS DOMAIN ELSE ENABLED EXCEPT EXTENDS FALSE HAVE HIDE IF IN INSTANCE LAMBDA LEMMA LET LOCAL MODULE NEW OBVIOUS
 OMITTED ONLY OTHER PICK PROOF PROPOSITION PROVE QED RECURSIVE STATE STRING SUBSET SUFFICES TAKE TEMPORAL THEN
 THEOREM TRUE UNCHANGED UNION USE VARIABLE VARIABLES WITH WITNESS`

var reserved = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(reservedWords) {
		words[word] = true
	}
	return words
}()

func isIdentifier(name string) bool {
	hasLetter := false
	for _, c := range []byte(name) {
		switch {
		case 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z':
			hasLetter = true
		case c != '_' && (c < '0' || c > '9'):
			return false
		}
	}
	return hasLetter && !reserved[name] && !strings.HasPrefix(name, "WF_") && !strings.HasPrefix(name, "SF_")
}
