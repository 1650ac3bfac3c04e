package sweep

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/sweep/sealed"
)

// The kinds of file in a directory. But for the pieces, there is one of each, named KIND.sweep.
const (
	planKind      = "plan"
	columnsKind   = "columns"
	shardsKind    = "shards"
	pieceKind     = "piece"
	survivorsKind = "survivors"
)

// A directory is the path of a run.
type directory string

func (d directory) path(kind string) string { return filepath.Join(string(d), kind+".sweep") }

func (d directory) pieceFolder() string { return filepath.Join(string(d), "pieces") }

func (d directory) piecePath(piece int) string {
	return filepath.Join(d.pieceFolder(), fmt.Sprintf("%05d.sweep", piece))
}

// workFolder has the locks and the drafts. Nothing in it outlives its process's need.
func (d directory) workFolder() string { return filepath.Join(string(d), "locks") }

func (d directory) create() error {
	for _, folder := range []string{d.pieceFolder(), d.workFolder()} {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return fmt.Errorf("cannot make the run directory: %w", err)
		}
	}
	return nil
}

func (d directory) readJSON(kind string, into any) error {
	return sealed.Read(d.path(kind), kind, func(payload *io.SectionReader) error {
		if err := json.NewDecoder(payload).Decode(into); err != nil {
			return fmt.Errorf("%s %w: %w", d.path(kind), sealed.ErrDamaged, err)
		}
		return nil
	})
}

func (d directory) writeJSON(held *lock, kind string, content any) error {
	return held.drafts.Write(d.path(kind), kind, func(w *bufio.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(content)
	})
}

func (d directory) readPlan() (*plan, error) {
	p := &plan{}
	if err := d.readJSON(planKind, p); err != nil {
		return nil, err
	}
	var total uint64
	for _, s := range p.Sections {
		if total += s.Size; s.Length < 1 || s.Length > p.Inputs.MaxLiterals || s.Table < 0 {
			return nil, fmt.Errorf("%s %w", d.path(planKind), sealed.ErrDamaged)
		}
	}
	if p.Inputs.Check() != nil || total != p.Candidates || p.PieceSize == 0 || p.PieceSize != pieceSizeFor(total, p.PieceSize) {
		return nil, fmt.Errorf("%s %w", d.path(planKind), sealed.ErrDamaged)
	}
	return p, nil
}

// shardCount returns into how many shards the run was last divided, or zero. It serves only to name
// them, so a record that cannot be read is as good as none.
func (d directory) shardCount() int {
	var count int
	if d.readJSON(shardsKind, &count) != nil {
		return 0
	}
	return max(count, 0)
}

// A lock keeps two processes from doing the same work. It is not what keeps the run sound: each file
// appears whole, and has the same bytes whoever writes it. The system frees the lock of a dead process.
type lock struct {
	file   *flock.Flock
	drafts sealed.Drafts
}

// sharedFiles names the lock of every file but the pieces.
const sharedFiles = "shared"

const lockPoll = 50 * time.Millisecond

// lock waits for a lock, and clears the drafts that an earlier holder left.
func (d directory) lock(ctx context.Context, name string, meter *progress.Meter) (*lock, error) {
	l := &lock{
		file:   flock.New(filepath.Join(d.workFolder(), name+".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666)),
		drafts: sealed.Drafts{Folder: d.workFolder(), Prefix: name + ".", Sync: name == sharedFiles},
	}
	locked, err := l.file.TryLock()
	if err == nil && !locked {
		meter.Note("waiting for another process that holds %s", l.file.Path())
		_, err = l.file.TryLockContext(ctx, lockPoll)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w", l.file.Path(), err)
	}
	entries, _ := os.ReadDir(d.workFolder()) // a draft that stays only takes room
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), l.drafts.Prefix) && strings.HasSuffix(entry.Name(), ".tmp") {
			_ = os.Remove(filepath.Join(d.workFolder(), entry.Name()))
		}
	}
	return l, nil
}

func (l *lock) release() {
	_ = l.file.Close() // the lock ends with the process at the latest
}

// isLocked reports whether a process holds a lock. It creates nothing.
func (d directory) isLocked(name string) bool {
	file := flock.New(filepath.Join(d.workFolder(), name+".lock"), flock.SetFlag(os.O_RDONLY))
	free, err := file.TryRLock()
	return errors.Join(err, file.Close()) == nil && !free
}
