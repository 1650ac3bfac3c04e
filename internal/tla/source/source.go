// Package source holds the text of input files, places in them, and errors that point at a place.
package source

// A File is decoded text: UTF-8, with "\n" line ends and no byte-order mark.
type File struct {
	// Name is the path as the user gave it, or a label such as "--const".
	Name string
	Text string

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
}
