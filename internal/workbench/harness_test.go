package workbench

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lemmine/lemmine/examples"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// hang is how long a test waits before it calls something stuck.
const hang = 30 * time.Second

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func read(path string) string { return string(must(os.ReadFile(path))) }

// copyOfCommit returns the path of a copy of the example.
func copyOfCommit(t testing.TB) string {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(folder, must(fs.Sub(examples.Files, "commit"))); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(folder, "Commit.tla")
}

func configOf(options model.Options) Config {
	reload := func() (*model.Model, error) { return model.Load(options) }
	return Config{
		Model: must(reload()), Reload: reload, Path: filepath.Join(filepath.Dir(options.Path), "proof.json"),
		Options: instance.Options{Seed: 1, Workers: 2}, Backend: "auto",
		Stages: func(_ context.Context, m *model.Model, _ *instance.Instance) ([]infer.Stage, error) {
			return infer.StagesOf(m.Grammar, 4), nil
		},
	}
}

// A user drives a bench through its calls.
type user struct {
	testing.TB
	bench *Bench
}

func start(t testing.TB, config Config) user {
	t.Helper()
	bench := must(Open(t.Context(), config))
	t.Cleanup(func() { _ = bench.Close() }) // the tests that care look at the file
	return user{t, bench}
}

func (u user) do(name string, r request) any {
	u.Helper()
	result, err := u.bench.call(u.Context(), name, r)
	if err != nil {
		u.Fatalf("%s: %v", name, err)
	}
	return result
}

func (u user) await(what string, reached func(*view) bool) *view {
	u.Helper()
	ctx, cancel := context.WithTimeout(u.Context(), hang)
	defer cancel()
	for v := u.bench.viewAfter(ctx, 0); ; v = u.bench.viewAfter(ctx, v.Version) {
		if reached(v) {
			return v
		}
		if ctx.Err() != nil {
			u.Fatalf("never saw %s: the phase is %s, with %q and %q", what, v.Phase, v.Outcome, v.Problems)
		}
	}
}

func isAtRest(v *view) bool { return v.Phase == complete || v.Phase == unfinished }

// expect waits until nothing is left to do, and checks the phase.
func (u user) expect(phase string) *view {
	u.Helper()
	v := u.await("the end of the work", isAtRest)
	if v.Phase != phase {
		u.Fatalf("the proof is %s, want %s; open: %v; %q %q", v.Phase, phase, openIn(v), v.Outcome, v.Problems)
	}
	return v
}

func openIn(v *view) []key {
	var keys []key
	for _, o := range v.Obligations {
		if o.Status == proof.Open {
			keys = append(keys, o.key)
		}
	}
	return keys
}

// commitLemmas prove the example. The last supports only one obligation, which is gap.
func commitLemmas() []proof.Lemma {
	lemmas := []proof.Lemma{{Name: "TypeOK", Role: proof.Type, TLA: "TypeOK"}, {Name: "Safety", Role: proof.Property, TLA: "Safety"}}
	for _, lemma := range [][2]string{
		{"CommitIsDecided", `\A s \in Shard : phase[s] = "committed" => decision = "commit"`},
		{"NoAbortAfterCommit", `\A s \in Shard : decision = "commit" => phase[s] \in {"prepared", "committed"}`},
		{"CountedIsPrepared", `\A s \in counted : decision = "none" => phase[s] = "prepared"`},
		{"PromiseIsKept", `\A s \in promises : decision = "none" => phase[s] = "prepared"`},
	} {
		lemmas = append(lemmas, proof.Lemma{Name: lemma[0], Role: proof.Given, TLA: lemma[1]})
	}
	return lemmas
}

func gap() key { return key{"CountedIsPrepared", "Count"} }

// commitWithout stores a proof that lacks some lemmas, and claims to be complete.
func commitWithout(t testing.TB, missing ...string) (Config, string) {
	t.Helper()
	spec := copyOfCommit(t)
	config := configOf(model.Options{Path: spec})
	p := &proof.Proof{Spec: "Commit", Status: "proved", Scope: "unbounded"}
	p.Lemmas = slices.DeleteFunc(commitLemmas(), func(l proof.Lemma) bool { return slices.Contains(missing, l.Name) })
	for i := range p.Lemmas {
		p.Lemmas[i].Status = proof.Proved
	}
	write(t, config.Path, string(p.Encode()))
	return config, spec
}

func change(t testing.TB, path, old, replacement string) {
	t.Helper()
	if !strings.Contains(read(path), old) {
		t.Fatalf("%s lacks %q", path, old)
	}
	write(t, path, strings.Replace(read(path), old, replacement, 1))
}

func serve(u user) *Server {
	server, done := must(Listen(u.bench, 0)), make(chan error)
	go func() { done <- server.Serve() }()
	u.Cleanup(func() {
		if err := <-done; err != nil {
			u.Error(err)
		}
	})
	return server
}
