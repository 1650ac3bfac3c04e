package sealed

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func fillWith(text string) func(*bufio.Writer) error {
	return func(w *bufio.Writer) error {
		fmt.Fprint(w, text)
		return nil
	}
}

func payloadOf(path, kind string) (text string, err error) {
	err = Read(path, kind, func(payload *io.SectionReader) error {
		data, err := io.ReadAll(payload)
		text = string(data)
		return err
	})
	return text, err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryFlipAndEveryCutIsFound(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	must(t, Drafts{Folder: dir, Sync: true}.Write(path, "note", fillWith("some text")))
	if text, err := payloadOf(path, "note"); text != "some text" || err != nil {
		t.Fatalf("got %q, %v", text, err)
	}
	if _, err := payloadOf(path, "other"); !errors.Is(err, ErrDamaged) {
		t.Errorf("a file of another kind gave %v", err)
	}
	whole, err := os.ReadFile(path)
	must(t, err)
	for at := range whole {
		flipped := slices.Clone(whole)
		flipped[at] ^= 1 << (at % 8)
		for _, data := range [][]byte{flipped, whole[:at], slices.Concat(whole, whole[:at+1])} {
			must(t, os.WriteFile(path, data, 0o644))
			if _, err := payloadOf(path, "note"); !errors.Is(err, ErrDamaged) {
				t.Fatalf("%q gave %v", data, err)
			}
		}
	}
}

func TestANewerFormatIsNotTakenForDamage(t *testing.T) {
	path, text := filepath.Join(t.TempDir(), "file"), "lemmine-sweep note 2\nsome text"
	must(t, os.WriteFile(path, fmt.Appendf(nil, "%ssha256 %x\n", text, sha256.Sum256([]byte(text))), 0o644))
	if _, err := payloadOf(path, "note"); err == nil || Lost(err) || !strings.Contains(err.Error(), `format "2"`) {
		t.Errorf("got %v", err)
	}
}

func TestAFailedWriteLeavesTheOldFileAndNoDraft(t *testing.T) {
	dir := t.TempDir()
	path, drafts, stop := filepath.Join(dir, "file"), Drafts{Folder: dir}, errors.New("stop")
	must(t, drafts.Write(path, "note", fillWith("old")))
	err := drafts.Write(path, "note", func(w *bufio.Writer) error { return errors.Join(fillWith("new")(w), stop) })
	entries, _ := os.ReadDir(dir)
	if text, _ := payloadOf(path, "note"); !errors.Is(err, stop) || text != "old" || len(entries) != 1 {
		t.Errorf("got %v, %q and %v", err, text, entries)
	}
}

// A smallDisk has room for that many bytes.
type smallDisk int

func (room *smallDisk) Write(data []byte) (int, error) {
	if *room -= smallDisk(len(data)); *room < 0 {
		return 0, &os.PathError{Op: "write", Path: "draft", Err: syscall.ENOSPC}
	}
	return len(data), nil
}

func TestAFullDiskIsAClearError(t *testing.T) {
	const size = 200_000
	for _, room := range []smallDisk{0, size / 2, size + 40} {
		err := seal(&room, "run/plan", "note", fillWith(strings.Repeat("x", size)))
		if !errors.Is(err, syscall.ENOSPC) || !strings.HasPrefix(err.Error(), "cannot write run/plan: "+syscall.ENOSPC.Error()) {
			t.Errorf("got %v", err)
		}
	}
}
