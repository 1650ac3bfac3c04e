package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/tla/model"
)

const batonPath = "testdata/Baton.tla"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want an error with %q", err, part)
	}
}

func load(t *testing.T, options model.Options) *model.Model {
	t.Helper()
	m, err := model.Load(options)
	must(t, err)
	return m
}

func baton(t *testing.T) *model.Model { return load(t, model.Options{Path: batonPath}) }

func settingsFor(dir string) Settings {
	return Settings{
		Extent: Extent{MaxLiterals: 5, States: 1000, Seed: 1},
		Out:    dir, PieceSize: 3000, Workers: 2, Evaluator: cpufallback.Best(1),
	}
}

func sweepInto(t *testing.T, m *model.Model, settings Settings) Outcome {
	t.Helper()
	outcome, err := Run(t.Context(), m, settings)
	must(t, err)
	return outcome
}

// filesOf returns every file of a run but its empty locks.
func filesOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasSuffix(path, ".lock") {
			var data []byte
			data, err = os.ReadFile(filepath.Join(dir, path))
			files[path] = string(data)
		}
		return err
	}))
	return files
}

func expectFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	got := filesOf(t, dir)
	delete(got, "shards.sweep")
	if !maps.Equal(got, want) {
		maps.DeleteFunc(got, func(path, data string) bool { return want[path] == data })
		t.Fatalf("these files differ, or some are missing: %v", slices.Sorted(maps.Keys(got)))
	}
}

func reference(t *testing.T) map[string]string {
	dir := t.TempDir()
	sweepInto(t, baton(t), settingsFor(dir))
	return filesOf(t, dir)
}

func lemmasOf(t *testing.T, dir string) (lemmas []string) {
	t.Helper()
	must(t, Lemmas(dir, func(tla string) bool {
		lemmas = append(lemmas, tla)
		return true
	}))
	return lemmas
}

func TestTheResultDependsOnlyOnTheInputs(t *testing.T) {
	for _, sample := range []uint64{0, 20000} {
		var want string
		for i, tier := range cpufallback.Tiers() {
			evaluator, err := cpufallback.New(tier, 1+i%2)
			if err != nil {
				continue // this CPU lacks it
			}
			for _, shards := range []int{0, 3} {
				settings := settingsFor(t.TempDir())
				settings.Sample, settings.ExhaustiveLiterals = sample, 2
				settings.Evaluator, settings.Workers, settings.PieceSize = evaluator, 1+(i+shards)%3, uint64(1700*(i+shards))
				for index := shards; index > 0; index-- {
					settings.Shard = Shard{index, shards}
					sweepInto(t, baton(t), settings)
					settings.Shard = Shard{}
				}
				if shards > 0 {
					settings.Task = Merge
				}
				r := newRun(baton(t), settings)
				if want != "" {
					r.scribeGates, r.sortLimit = 500, 7
				}
				must(t, r.do(t.Context()))
				got := filesOf(t, settings.Out)["survivors.sweep"]
				if want == "" {
					want = got
				}
				if got != want || r.outcome.Survivors < 20 {
					t.Fatalf("%s with %d shards and a sample of %d gave\n%s\nand not\n%s", tier, shards, sample, got, want)
				}
			}
		}
	}
}

func TestASampleIsAPartOfTheWholeInTheSameOrder(t *testing.T) {
	whole := settingsFor(t.TempDir())
	sweepInto(t, baton(t), whole)
	all := lemmasOf(t, whole.Out)
	digests := map[string]bool{}
	for seed := range uint64(2) {
		part := settingsFor(t.TempDir())
		part.Sample, part.ExhaustiveLiterals, part.Seed = 5000, 2, seed
		digests[sweepInto(t, baton(t), part).Digest] = true
		rest := all
		for _, lemma := range lemmasOf(t, part.Out) {
			at := slices.Index(rest, lemma)
			if at < 0 {
				t.Fatalf("%s is repeated, out of order, or no survivor", lemma)
			}
			rest = rest[at+1:]
		}
	}
	if len(digests) != 2 {
		t.Error("two seeds drew the same survivors")
	}
}

func TestASampleHasTheSizeAskedFor(t *testing.T) {
	// There are 30+3 clauses of one literal. The 435+3 of two are fewer than their share.
	sections, total, err := sectionsOf([]int{30, 3}, Extent{MaxLiterals: 4, ExhaustiveLiterals: 1, Sample: 3001})
	want := []section{{0, 1, 30, false}, {1, 1, 3, false}, {0, 2, 435, false}, {1, 2, 3, false}, {0, 3, 1280, true}, {1, 3, 1, true}, {0, 4, 1282, true}}
	if err != nil || total != 33+3001 || !slices.Equal(sections, want) {
		t.Errorf("got %v, %d, %v", sections, total, err)
	}
	_, _, err = sectionsOf([]int{30000}, Extent{MaxLiterals: 16, ExhaustiveLiterals: 16})
	expectError(t, err, "too many")
	if _, total, err = sectionsOf([]int{30000}, Extent{MaxLiterals: 16, Sample: 1e15}); total != 1e15 || err != nil {
		t.Errorf("got %d, %v", total, err)
	}
}

func TestMissingShardsAreNamed(t *testing.T) {
	settings := settingsFor(t.TempDir())
	settings.Task = Merge
	_, err := Run(t.Context(), baton(t), settings)
	expectError(t, err, "holds no sweep")
	sweepShards := func(indices ...int) {
		for _, index := range indices {
			shard := settings
			shard.Task, shard.Shard = Sweep, Shard{index, 6}
			if outcome := sweepInto(t, baton(t), shard); outcome.Totals != nil || outcome.Done != outcome.Pieces || outcome.Done == 0 {
				t.Fatalf("got %+v", outcome)
			}
		}
	}
	sweepShards(1, 5)
	_, err = Run(t.Context(), baton(t), settings)
	expectError(t, err, "shards 2-4, 6 of 6")
	expectError(t, Lemmas(settings.Out, nil), "shards 2-4, 6 of 6")

	expectState := func(state string, running ...int) {
		t.Helper()
		if status, err := Inspect(t.Context(), settings.Out); err != nil || status.State != state || !slices.Equal(status.Running, running) {
			t.Errorf("got %+v, %v, want %s", status, err, state)
		}
	}
	expectState(Stopped)
	held, err := directory(settings.Out).lock(t.Context(), Shard{3, 6}.lockName(), nil)
	must(t, err)
	expectState(Running, 3)
	held.release()
	sweepShards(2, 3, 4, 6)
	expectState(Unmerged)
	expectError(t, Lemmas(settings.Out, nil), "--merge")
	sweepInto(t, baton(t), settings)
	expectState(Merged)
	expectFiles(t, settings.Out, reference(t))
}

func TestDamageIsFoundAndRepaired(t *testing.T) {
	want, settings := reference(t), settingsFor(t.TempDir())
	sweepInto(t, baton(t), settings)
	const piece = "pieces/00002.sweep"
	for _, paths := range [][]string{{piece}, {"survivors.sweep"}, {"plan.sweep"}, {"columns.sweep", piece, "survivors.sweep"}} {
		for _, damage := range []func(data string) string{
			func(string) string { return "" },
			func(data string) string { return data[:len(data)/2] + "\xfe\xed" + data[len(data)/2+2:] },
			func(string) string { return want["pieces/00001.sweep"] },
		} {
			for _, path := range paths {
				must(t, os.WriteFile(filepath.Join(settings.Out, path), []byte(damage(want[path])), 0o644))
			}
			if paths[0] == piece {
				if status, err := Inspect(t.Context(), settings.Out); err != nil || !slices.Equal(status.Damaged, []int{2}) {
					t.Errorf("got %+v, %v", status, err)
				}
			} else {
				expectError(t, Lemmas(settings.Out, nil), "damaged")
			}
			sweepInto(t, baton(t), settings)
			expectFiles(t, settings.Out, want)
		}
	}
}

func TestRunsAreNotMixed(t *testing.T) {
	dir := t.TempDir()
	sweepInto(t, baton(t), settingsFor(dir))
	before := filesOf(t, dir)
	edited := func(path, old, with string) model.Options {
		text, err := os.ReadFile(path)
		must(t, err)
		return model.Options{Overlay: map[string]string{path: string(bytes.Replace(text, []byte(old), []byte(with), 1))}}
	}
	for i, c := range []struct {
		want    string
		options model.Options
		change  func(*Settings)
	}{
		{"with another spec:", edited(batonPath, "r # holder", "TRUE"), nil},
		{"with another instance:", model.Options{Constants: []string{"Runner={r1,r2}"}}, nil},
		{"with another grammar:", edited("testdata/Baton.config.json", `"a = b",`, ""), nil},
		{"with another grammar:", model.Options{NoGrammar: true}, nil},
		{"--max-literals=5", model.Options{}, func(s *Settings) { s.MaxLiterals = 4 }},
		{"--max-weight=0", model.Options{}, func(s *Settings) { s.MaxWeight = 1 }},
		{"--seed=1", model.Options{}, func(s *Settings) { s.Seed = 2 }},
		{"--states=1000", model.Options{}, func(s *Settings) { s.States = 9 }},
		{"--sample=0", model.Options{}, func(s *Settings) { s.Sample = 9 }},
		{"--extend=false", model.Options{}, func(s *Settings) { s.Extend = true }},
	} {
		settings := settingsFor(dir)
		if c.options.Path, settings.Task = batonPath, []Task{Sweep, DryRun, Merge}[i%3]; c.change != nil {
			c.change(&settings)
		}
		_, err := Run(t.Context(), load(t, c.options), settings)
		expectError(t, err, c.want)
	}
	expectFiles(t, dir, before)
}

func TestColumnsOfAnotherVersionAreRefused(t *testing.T) {
	for _, change := range []func(*plan){func(p *plan) { p.Vocabulary = "other" }, func(p *plan) { p.Columns = "other" }} {
		settings := settingsFor(t.TempDir())
		settings.Task, settings.Shard.Count = Prepare, 2
		if outcome := sweepInto(t, baton(t), settings); !slices.Equal(outcome.Missing, []int{1, 2}) {
			t.Errorf("got %+v", outcome)
		}
		s, err := openStore(settings.Out)
		must(t, err)
		held, err := s.lock(t.Context(), sharedFiles, nil)
		must(t, err)
		change(s.plan)
		must(t, s.writeJSON(held, planKind, s.plan))
		held.release()
		if _, err := Run(t.Context(), baton(t), settingsFor(settings.Out)); !errors.Is(err, errOtherVersion) {
			t.Errorf("got %v", err)
		}
	}
}

func TestManyRunsAtOnceDoNoHarm(t *testing.T) {
	dir := t.TempDir()
	var group sync.WaitGroup
	for _, shard := range []Shard{{}, {}, {1, 2}, {1, 2}, {2, 3}} {
		m, settings := baton(t), settingsFor(dir)
		settings.Shard = shard
		group.Go(func() {
			if _, err := Run(t.Context(), m, settings); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	expectFiles(t, dir, reference(t))
}

func TestAStoppedRunKeepsItsPieces(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings := settingsFor(t.TempDir())
	settings.Meter = &progress.Meter{OnStatus: func(line string) {
		if strings.HasPrefix(line, "3 of") {
			cancel()
		}
	}}
	stopped, err := Run(ctx, baton(t), settings)
	if !errors.Is(err, context.Canceled) || stopped.Done < 3 || stopped.Done == stopped.Pieces {
		t.Fatalf("got %+v, %v", stopped, err)
	}
	var notes []string
	settings.Meter = &progress.Meter{OnNote: func(line string) { notes = append(notes, line) }}
	resumed := sweepInto(t, baton(t), settings)
	if want := fmt.Sprintf("resuming: %d of %d pieces are done", stopped.Done, stopped.Pieces); !slices.Contains(notes, want) ||
		resumed.Estimate.Candidates != resumed.Candidates-uint64(stopped.Done)*settings.PieceSize {
		t.Errorf("got %q and %+v", notes, resumed.Estimate)
	}
	expectFiles(t, settings.Out, reference(t))
}

func TestADryRunWritesNothing(t *testing.T) {
	settings := settingsFor(filepath.Join(t.TempDir(), "run"))
	settings.Task = DryRun
	outcome := sweepInto(t, baton(t), settings)
	if _, err := os.Stat(settings.Out); !errors.Is(err, fs.ErrNotExist) || outcome.Candidates == 0 || outcome.Estimate.Candidates != outcome.Candidates {
		t.Errorf("got %+v, %v", outcome, err)
	}
	settings.MaxMemory = 100
	_, err := Run(t.Context(), baton(t), settings)
	expectError(t, err, "--max-memory")
}

func TestShardsAreReadStrictly(t *testing.T) {
	if shard, err := ParseShard("3/8"); err != nil || shard != (Shard{3, 8}) {
		t.Errorf("got %v, %v", shard, err)
	}
	for _, text := range []string{"", "3", "0/8", "9/8", "-1/8", "1/0", "1/2/3", "a/b", "1/99999999"} {
		_, err := ParseShard(text)
		expectError(t, err, "I from 1 to N")
	}
}
