package workbench

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/lemmine/lemmine/internal/atomicfile"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// watchEvery is how often the spec and the proof file are read. Editors replace files in many ways, and
// comparing the text notices them all.
const watchEvery = 300 * time.Millisecond

// A proofFile is written only after an edit, and only over what was last read from it or written to it.
type proofFile struct {
	path, text string
	edited     bool
	err        error
}

// differs reports whether someone else has written the file. One that is gone holds nothing to lose.
func (f *proofFile) differs() (text string, differs bool, err error) {
	file, err := source.Read(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", false, nil
	} else if err != nil {
		return "", true, err
	}
	return file.Text, file.Text != f.text || f.text == "", nil
}

// readIfChanged returns nil if the file has no proof that is new.
func (f *proofFile) readIfChanged() (*proof.Proof, error) {
	text, differs, err := f.differs()
	if !differs || err != nil {
		return nil, err
	}
	p, err := proof.Read(f.path)
	if err == nil {
		f.text = text
	}
	return p, err
}

func (f *proofFile) write(data []byte) error {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o755); err != nil {
		return err
	}
	if err := atomicfile.Write(f.path, data); err != nil {
		return err
	}
	f.text = string(data)
	return nil
}

// takeFile takes in a proof that another program has written, as an edit that can be undone. It reports
// whether it did.
func (b *Bench) takeFile() bool {
	stored, err := b.file.readIfChanged()
	if b.file.err = nil; err != nil {
		b.file.err = fmt.Errorf("%s no longer reads, and is left as it is: %w", b.file.path, err)
	}
	if stored == nil {
		return false
	}
	b.stopInference()
	b.remember()
	b.replace(newDocument(b.model, stored))
	b.file.edited, b.outcome = false, "The proof file changed on disk, and was read again."
	return true
}

// save writes the proof if it has been edited. It reports whether the file had a newer one instead.
func (b *Bench) save() (overtaken bool) {
	if b.file.err = nil; b.ctx.Err() == nil {
		overtaken = b.takeFile()
	} else if _, differs, _ := b.file.differs(); differs {
		b.file.err = fmt.Errorf("%s has changed on disk, and is left as it is", b.file.path)
	}
	if !b.file.edited || b.file.err != nil {
		return overtaken
	}
	p := b.describe()
	for i := range p.Obligations {
		if p.Obligations[i].Status == unchecked {
			p.Obligations[i].Status = proof.Open
		}
	}
	data := p.Encode()
	if _, err := os.Stat(b.file.path); err != nil || string(data) != b.file.text {
		b.file.err = b.file.write(data)
	}
	return false
}

func isStale(m *model.Model) bool {
	return slices.ContainsFunc(m.Files, func(read *source.File) bool {
		now, err := source.Read(read.Name)
		return err != nil || now.Text != read.Text
	})
}

// watch follows the files on disk. It disturbs the background only when one has changed.
func (b *Bench) watch() {
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	m, failure, seen := b.config.Model, "", proofFile{path: b.config.Path}
	for {
		select {
		case <-b.ctx.Done():
			return
		case <-ticker.C:
		}
		loaded, loadError, message := m, error(nil), ""
		if isStale(m) {
			if loaded, loadError = b.config.Reload(); loadError != nil {
				loaded, message = m, loadError.Error()
			}
		}
		text, _, _ := seen.differs()
		if loaded == m && message == failure && text == seen.text || b.acquire(b.ctx) != nil {
			continue
		}
		if b.loadError = loadError; loaded != m {
			b.stopInference()
			b.hold(b.describe())
			clear(b.oversized)
			b.model, b.actions, b.outcome = loaded, Actions(loaded), "The spec changed on disk, and was read again."
			b.doc.follow(loaded, loaded.Type)
			b.rebuild()
		}
		b.save()
		m, failure, seen.text = loaded, message, text
		b.release()
	}
}
