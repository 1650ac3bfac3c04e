package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// MaxFileSize is the most bytes that an input file may hold. The flag --max-file-size sets it, before any
// file is read.
var MaxFileSize int64 = 16 << 20

// fileSizeCeiling keeps offsets within an int32 even if decoding triples every byte.
const fileSizeCeiling = 512 << 20

func fileSizeLimit() int64 { return min(MaxFileSize, fileSizeCeiling) }

// Read reads and decodes a file. If the file does not exist, the error matches fs.ErrNotExist.
func Read(path string) (*File, error) {
	stream, err := os.Open(path)
	if err != nil {
		return nil, readError(path, err)
	}
	defer func() { _ = stream.Close() }()
	// A pipe or a device has no size to ask for, so the read itself is bounded.
	data, err := io.ReadAll(io.LimitReader(stream, fileSizeLimit()+1))
	if err != nil {
		return nil, readError(path, err)
	}
	return Decode(path, data)
}

func readError(path string, err error) *Error {
	reason := err.Error()
	if errors.Is(err, fs.ErrNotExist) {
		reason = "no such file"
	} else if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		reason = pathError.Err.Error()
	}
	return &Error{Message: fmt.Sprintf("cannot read %s: %s", path, reason), Cause: err}
}

// Decode turns the bytes of a file into text. It reads UTF-8 and UTF-16, with or without a byte-order
// mark, takes any byte that is not UTF-8 as Windows-1252 (which includes Latin-1), and accepts LF, CRLF
// and CR as line ends.
func Decode(name string, data []byte) (*File, error) {
	if limit := fileSizeLimit(); int64(len(data)) > limit {
		hint := "raise the limit with --max-file-size"
		if limit == fileSizeCeiling {
			hint = "--max-file-size can go no higher"
		}
		return nil, &Error{Message: fmt.Sprintf("%s is larger than the file size limit of %d bytes; %s", name, limit, hint)}
	}
	var text string
	if order := utf16Order(data); order == nil {
		text = decodeBytes(data)
	} else if len(data)%2 == 0 {
		text = decodeUTF16(data, order)
	} else {
		return nil, &Error{Message: fmt.Sprintf("%s starts as UTF-16 but has an odd number of bytes", name), Hint: "save it as UTF-8"}
	}
	text = strings.TrimPrefix(text, "\uFEFF")
	text = strings.ReplaceAll(text, "\r\n", "\n")
	return New(name, strings.ReplaceAll(text, "\r", "\n")), nil
}

// utf16Order returns the byte order of UTF-16 data, or nil for other data. Without a mark, the sign is the
// zero high bytes of ASCII characters, which text in a one-byte encoding never has.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		return binary.BigEndian
	}
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(data) / 16; {
	case zeros[1] > enough && zeros[1] > 2*zeros[0]:
		return binary.LittleEndian
	case zeros[0] > enough && zeros[0] > 2*zeros[1]:
		return binary.BigEndian
	}
	return nil
}

func decodeUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}

// decodeBytes falls back byte by byte, so one Latin-1 name in a comment does not spoil Unicode operators.
func decodeBytes(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(data[0]); r == utf8.RuneError {
				r = rune(data[0]) // unassigned in Windows-1252; distinct bytes must stay distinct
			}
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}
