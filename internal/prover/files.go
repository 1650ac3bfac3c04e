package prover

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/lemmine/lemmine/internal/atomicfile"
	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/source"
)

const (
	proofSuffix = ".proof.json"
	// running is the status of a checkpoint.
	running = "running"
	// checkpointEvery is the least time between two checkpoints.
	checkpointEvery = 10 * time.Second
)

func (r *run) path(suffix string) string {
	return filepath.Join(r.Out, graph.ModuleName(r.model)+suffix)
}

// claimOut makes sure, before any work is done, that the results can be written, and that they replace
// nothing of the user's.
func (r *run) claimOut() error {
	if r.Out == "" {
		return nil
	}
	if err := os.MkdirAll(r.Out, 0o755); err != nil {
		return fmt.Errorf("cannot make the folder for --out: %w", err)
	}
	for _, suffix := range []string{".tla", ".cfg", "_Proofs.tla"} {
		text, err := os.ReadFile(r.path(suffix))
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case !strings.Contains(string(text), graph.Mark):
			return source.Errorf(source.Span{}, "%s was not written by lemmine, and would be replaced", r.path(suffix)).
				WithHint("choose another folder with --out")
		}
	}
	return nil
}

func (r *run) write(suffix string, data []byte) error {
	if err := atomicfile.Write(r.path(suffix), data); err != nil {
		return err
	}
	r.report.Written = append(r.report.Written, r.path(suffix))
	return nil
}

func (r *run) writeProof(module *graph.Module) error {
	if err := r.write(".tla", []byte(module.Text)); err != nil {
		return err
	}
	if err := r.write(".cfg", []byte(module.Config)); err != nil {
		return err
	}
	return r.writeGraph(r.report.Proof)
}

func (r *run) writeGraph(p *proof.Proof) error {
	if err := os.MkdirAll(r.Out, 0o755); err != nil {
		return fmt.Errorf("cannot make the folder for --out: %w", err)
	}
	p.Status, p.Scope = r.report.Status, r.report.Scope
	return r.write(proofSuffix, p.Encode())
}

// inputs is a hash of all that decides what a run must prove.
func (r *run) inputs() string {
	hash := xxh3.New()
	for _, file := range r.model.Files {
		fmt.Fprintf(hash, "%q", file.Text)
	}
	fmt.Fprintf(hash, "%q %q %q %d %t", r.model.Instance(), r.report.Properties, r.Lemmas, r.MaxLiterals, r.model.Grammar == nil)
	return hex.EncodeToString(hash.Sum(nil))
}

// checkpointer returns what saves a long search from time to time, or nil if nothing is written.
func (r *inference) checkpointer(ctx context.Context) func(func() *infer.Result) {
	if r.Out == "" {
		return nil
	}
	last := time.Now()
	return func(soFar func() *infer.Result) {
		if time.Since(last) < checkpointEvery {
			return
		}
		// With a context that has ended no solver is asked for a CTI, so the search goes on as it would have.
		ended, cancel := context.WithCancel(ctx)
		cancel()
		result := soFar()
		p := graph.Describe(ended, r.model, result.Instance, nodesOf(result), nil)
		p.Status, p.Inputs = running, r.inputs()
		if err := p.Write(r.path(proofSuffix)); err != nil {
			r.Meter.Note("no checkpoint: %v", err)
		}
		last = time.Now()
	}
}
