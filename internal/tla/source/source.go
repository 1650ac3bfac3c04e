// Package source holds the text of input files, places in them, and errors that point at a place.
package source

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A File is decoded text: UTF-8, with "\n" line ends and no byte-order mark.
type File struct {
	// Name is the path as the user gave it, or a label such as "--const".
	Name string
	Text string
	// BuiltIn says that this is a standard module inside the program.
	BuiltIn bool

	// Host and HostOffsets are set when Text was cut out of another file, as an atom is out of a JSON
	// string. HostOffsets[i] is the offset in Host.Text of byte i, with one more entry for the end.
	Host        *File
	HostOffsets []int32
}

// A Span is the bytes [Start, End) of a file. The zero Span is nowhere.
type Span struct {
	File       *File
	Start, End int32
}

// An Error is a fault in the user's input.
type Error struct {
	Span    Span
	Message string
	// Hint says what to try, such as "did you mean `holder`?". It may be empty.
	Hint string
	// Cause is the system's error behind this one, if any.
	Cause error
}

// New returns a file of text that is already decoded.
func New(name, text string) *File {
	return &File{Name: name, Text: text}
}

// IsBuiltIn reports whether the span is in a standard module inside the program.
func (s Span) IsBuiltIn() bool { return s.File != nil && s.File.BuiltIn }

// Text returns the text that the span covers.
func (s Span) Text() string {
	if s.File == nil {
		return ""
	}
	s = s.clamped()
	return s.File.Text[s.Start:s.End]
}

// To returns the smallest span that covers both spans. If they lie in different files, it returns s, or
// other if s is nowhere.
func (s Span) To(other Span) Span {
	if s.File == nil {
		return other
	}
	if s.File != other.File {
		return s
	}
	return Span{File: s.File, Start: min(s.Start, other.Start), End: max(s.End, other.End)}
}

// Position returns where the span starts in the file that the user wrote. Lines and columns count from 1,
// and columns count code points. The zero Span gives "", 0, 0.
func (s Span) Position() (file string, line, column int) {
	if s.File == nil {
		return "", 0, 0
	}
	s = s.inOutermostHost()
	before := s.File.Text[:s.Start]
	lineStart := strings.LastIndexByte(before, '\n') + 1
	return s.File.Name, strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[lineStart:]) + 1
}

// String returns "file:line:column", or "" for the zero Span.
func (s Span) String() string {
	if s.File == nil {
		return ""
	}
	file, line, column := s.Position()
	return fmt.Sprintf("%s:%d:%d", file, line, column)
}

func (s Span) inOutermostHost() Span {
	s = s.clamped()
	for s.File.Host != nil && int(s.End) < len(s.File.HostOffsets) {
		s = Span{File: s.File.Host, Start: s.File.HostOffsets[s.Start], End: s.File.HostOffsets[s.End]}.clamped()
	}
	return s
}

// clamped keeps a faulty span from turning the report of one error into a panic.
func (s Span) clamped() Span {
	size := int32(len(s.File.Text))
	s.Start = min(max(s.Start, 0), size)
	s.End = min(max(s.End, s.Start), size)
	return s
}
