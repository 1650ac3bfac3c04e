package model

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// files remembers each file, and each absence of one, so that all the models derived from one load are
// about the same text, whatever happens on disk meanwhile.
type files struct {
	overlay     map[string]string
	overlayOnly bool

	lock sync.Mutex
	read map[string]*readFile
}

type readFile struct {
	file  *source.File
	err   error
	parse func() (*syntax.Module, error)
}

func newFiles(overlay map[string]string) *files {
	f := &files{overlay: map[string]string{}, read: map[string]*readFile{}}
	for path, text := range overlay {
		f.overlay[canonicalPath(path)] = text
	}
	return f
}

func canonicalPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return filepath.Clean(path)
}

func (f *files) get(path string) *readFile {
	f.lock.Lock()
	defer f.lock.Unlock()
	key := canonicalPath(path)
	if known := f.read[key]; known != nil {
		return known
	}
	r := &readFile{}
	if text, found := f.overlay[key]; found {
		r.file, r.err = source.Decode(path, []byte(text))
	} else if f.overlayOnly {
		r.err = &source.Error{Message: "cannot read " + path + ": no such file", Cause: fs.ErrNotExist}
	} else {
		r.file, r.err = source.Read(path)
	}
	r.parse = sync.OnceValues(func() (*syntax.Module, error) { return syntax.ParseFile(r.file) })
	f.read[key] = r
	return r
}

// open reads a file and records it in the model. An optional file that does not exist gives nil.
func (l *loader) open(path string, optional bool) (*readFile, error) {
	r := l.request.files.get(path)
	if optional && errors.Is(r.err, fs.ErrNotExist) {
		return nil, nil
	}
	if r.err != nil {
		return nil, r.err
	}
	if !slices.Contains(l.Files, r.file) {
		l.Files = append(l.Files, r.file)
	}
	return r, nil
}

// parseModule reads a file of modules, and makes them known by their names.
func (l *loader) parseModule(path string, optional bool) (*syntax.Module, error) {
	r, err := l.open(path, optional)
	if r == nil {
		return nil, err
	}
	tree, err := r.parse()
	if err != nil {
		return nil, err
	}
	for _, m := range append([]*syntax.Module{tree}, tree.Siblings...) {
		if l.modules[m.Name.Text] == nil {
			l.modules[m.Name.Text] = m
		}
	}
	return tree, nil
}

// findModule looks in the files already read, beside the spec, and then in the library folders.
func (l *loader) findModule(name syntax.Name) (*syntax.Module, error) {
	if known := l.modules[name.Text]; known != nil {
		return known, nil
	}
	for _, folder := range slices.Concat([]string{filepath.Dir(l.request.Path)}, l.request.Lib) {
		tree, err := l.parseModule(filepath.Join(folder, name.Text+".tla"), true)
		if tree != nil && tree.Name.Text != name.Text {
			return nil, source.Errorf(tree.Name.Span, "this file should hold the module `%s`, not `%s`", name.Text, tree.Name.Text)
		}
		if tree != nil || err != nil {
			return tree, err
		}
	}
	return nil, nil
}
