// Package sealed streams files that appear whole or not at all, and that show any later damage.
//
// A file is the line "lemmine-sweep KIND FORMAT", a payload, and the line "sha256 HEX", which covers
// all before it. Every format keeps those two lines, so that a newer file is told from a damaged one.
package sealed

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"strings"
)

// Format is the version of the files that this program writes, and the only one that it reads.
const Format = 1

const trailerSize = int64(len("sha256 \n") + 2*sha256.Size)

// ErrDamaged says that a file is not what was written.
var ErrDamaged = errors.New("is damaged")

// Lost reports whether an error of Open calls for making the file again.
func Lost(err error) bool { return errors.Is(err, ErrDamaged) || errors.Is(err, fs.ErrNotExist) }

func header(kind string) string { return fmt.Sprintf("lemmine-sweep %s %d\n", kind, Format) }

func trailer(sum hash.Hash) string { return fmt.Sprintf("sha256 %x\n", sum.Sum(nil)) }

// A Drafts is where files are kept until they are whole. It must be on their file system.
type Drafts struct {
	Folder string
	// Prefix starts the name of each draft, so that its owner can clear those of a killed process.
	Prefix string
	// Sync makes each file outlast a loss of power. Without it, that may leave a file damaged.
	Sync bool
}

// Write replaces the file at path by one with the payload that fill writes. A failure to write is
// reported here, so fill may ignore it.
func (d Drafts) Write(path, kind string, fill func(*bufio.Writer) error) error {
	draft, err := os.CreateTemp(d.Folder, d.Prefix+"*.tmp")
	if err != nil {
		return writeError(path, err)
	}
	if err = seal(draft, path, kind, fill); err == nil && d.Sync {
		err = writeError(path, draft.Sync())
	}
	if closeErr := draft.Close(); err == nil {
		err = writeError(path, closeErr)
	}
	if err == nil {
		_ = os.Chmod(draft.Name(), 0o644) // some file systems have no modes, and the owner can read it anyway
		err = writeError(path, os.Rename(draft.Name(), path))
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first error says more
	}
	return err
}

// seal writes a whole file. The path is for errors.
func seal(out io.Writer, path, kind string, fill func(*bufio.Writer) error) error {
	sum := sha256.New()
	w := bufio.NewWriterSize(io.MultiWriter(out, sum), 1<<16)
	fmt.Fprint(w, header(kind))
	fillErr := fill(w)
	if err := w.Flush(); err != nil {
		return writeError(path, err)
	}
	if fillErr != nil {
		return fillErr
	}
	_, err := io.WriteString(out, trailer(sum))
	return writeError(path, err)
}

func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w; what was finished is kept, and the same command resumes it", path, err)
}

// Read checks the whole file, and then lets use read its payload.
func Read(path, kind string, use func(payload *io.SectionReader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return err
	}
	end, sum := max(info.Size()-trailerSize, 0), sha256.New()
	if _, err := io.CopyN(sum, file, end); err != nil {
		return fmt.Errorf("cannot read %s: %w", path, err)
	}
	last, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	first, _ := bufio.NewReader(io.NewSectionReader(file, 0, min(end, 64))).ReadString('\n') // no line is no header
	format, ofKind := strings.CutPrefix(first, "lemmine-sweep "+kind+" ")
	switch {
	case string(last) != trailer(sum) || !ofKind:
		return fmt.Errorf("%s %w", path, ErrDamaged)
	case first != header(kind):
		return fmt.Errorf("%s has format %q, and this version of lemmine reads format %d", path, strings.TrimSpace(format), Format)
	}
	return use(io.NewSectionReader(file, int64(len(first)), end-int64(len(first))))
}
