package workbench

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// benchmarkConfig reads the environment as docs/explore.md describes.
func benchmarkConfig(b *testing.B) Config {
	spec := os.Getenv("LEMMINE_SPEC")
	if spec == "" {
		config, _ := commitWithout(b)
		return config
	}
	config := configOf(model.Options{
		Path: spec, Config: os.Getenv("LEMMINE_CONFIG"), Grammar: os.Getenv("LEMMINE_GRAMMAR"), Constants: strings.Fields(os.Getenv("LEMMINE_CONST")),
	})
	config.Path, config.Invariant = filepath.Join(b.TempDir(), "proof.json"), os.Getenv("LEMMINE_INVARIANT")
	if from := os.Getenv("LEMMINE_PROOF"); from != "" {
		write(b, config.Path, read(from))
	}
	return config
}

// BenchmarkObligation checks each obligation of a proof in turn, from no support. Then it bars every lemma
// from those that needed some, and draws their CTIs. It reports the mean and the slowest.
func BenchmarkObligation(b *testing.B) {
	config := benchmarkConfig(b)
	u := start(b, config)
	p := u.await("the lemmas", func(*view) bool { return true }).proof
	_ = u.bench.Close() // it only read the lemmas
	var checks, drawings []time.Duration
	for b.Loop() {
		d := newDocument(config.Model, &proof.Proof{Lemmas: p.Lemmas})
		c := must(newChecker(b.Context(), config.Model, p.Bounds, config.Options))
		for i := range d.lemmas {
			// The first obligation of a lemma pays for the gates of them all.
			began := time.Now()
			for _, t := range c.tasks(d, i) {
				if err := c.check(b.Context(), d, []task{t}); err != nil {
					b.Fatal(err)
				}
				checks, began = append(checks, time.Since(began)), time.Now()
				if t.usable = nil; len(d.support[t.key]) > 0 {
					must(c.draw(b.Context(), t))
					drawings, began = append(drawings, time.Since(began)), time.Now()
				}
			}
		}
	}
	for name, times := range map[string][]time.Duration{"check": checks, "CTIs": drawings} {
		var sum time.Duration
		for _, spent := range times {
			sum += spent
		}
		if len(times) > 0 {
			b.ReportMetric(1000*sum.Seconds()/float64(len(times)), "mean-ms/"+name)
			b.ReportMetric(1000*slices.Max(times).Seconds(), "most-ms/"+name)
		}
	}
}

// BenchmarkWholeProof is the time from opening a proof until it is checked and certified.
func BenchmarkWholeProof(b *testing.B) {
	for b.Loop() {
		u := start(b, benchmarkConfig(b))
		u.do("check-all", request{})
		v := u.bench.viewAfter(context.Background(), 0)
		for !isAtRest(v) {
			v = u.bench.viewAfter(context.Background(), v.Version)
		}
		u.expect(complete)
		if err := u.bench.Close(); err != nil {
			b.Fatal(err)
		}
	}
}
