package bench

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const grammarSuffix = ".config.json"

// A benchmark is a configuration, NAME.config.json, and the spec beside it that it is for.
type benchmark struct{ name, spec, folder string }

func (b benchmark) specPath() string    { return filepath.Join(b.folder, b.spec+".tla") }
func (b benchmark) grammarPath() string { return filepath.Join(b.folder, b.name+grammarSuffix) }

// find returns the benchmarks in a folder and in the folders directly inside it, in order of name.
func find(root string) ([]benchmark, error) {
	if _, err := os.ReadDir(root); err != nil {
		return nil, fmt.Errorf("cannot read the folder of benchmarks: %w", err)
	}
	var found []benchmark
	for _, pattern := range []string{"*", "*/*"} {
		matches, err := fs.Glob(os.DirFS(root), pattern+grammarSuffix)
		if err != nil {
			return nil, err
		}
		for _, match := range matches {
			b := benchmark{name: strings.TrimSuffix(path.Base(match), grammarSuffix), folder: filepath.Join(root, path.Dir(match))}
			b.spec = specOf(b)
			found = append(found, b)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s holds no benchmark: one is NAME.tla with NAME%s", root, grammarSuffix)
	}
	slices.SortStableFunc(found, func(a, b benchmark) int { return strings.Compare(a.name, b.name) })
	return found, nil
}

// specOf finds the spec of NAME_variant: the longest part before an underscore that names a module.
// With none it returns the whole name, and the run reports the file that is missing.
func specOf(b benchmark) string {
	for b.spec = b.name; ; {
		if _, err := os.Stat(b.specPath()); err == nil {
			return b.spec
		}
		end := strings.LastIndexByte(b.spec, '_')
		if end < 0 {
			return b.name
		}
		b.spec = b.spec[:end]
	}
}

// choose keeps the benchmarks that match a pattern of only, if it has any, and none of skip.
// A pattern that matches nothing is a slip, which would otherwise change a summary unnoticed.
func choose(all []benchmark, only, skip []string) ([]benchmark, error) {
	for _, pattern := range slices.Concat(only, skip) {
		if _, err := path.Match(pattern, ""); err != nil {
			return nil, fmt.Errorf("%q: %w", pattern, err)
		}
		if !slices.ContainsFunc(all, func(b benchmark) bool { return b.matches([]string{pattern}) }) {
			return nil, fmt.Errorf("no case matches %q", pattern)
		}
	}
	var chosen []benchmark
	for _, b := range all {
		if len(only) > 0 && !b.matches(only) || b.matches(skip) {
			continue
		}
		if n := len(chosen); n > 0 && chosen[n-1].name == b.name {
			return nil, fmt.Errorf("two cases have one name: %s and %s", chosen[n-1].grammarPath(), b.grammarPath())
		}
		chosen = append(chosen, b)
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("--skip leaves no case to run")
	}
	return chosen, nil
}

func (b benchmark) matches(patterns []string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		matched, err := path.Match(pattern, b.name)
		return matched && err == nil
	})
}
