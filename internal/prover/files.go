package prover

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/zeebo/xxh3"
	"golang.org/x/sync/errgroup"

	"github.com/lemmine/lemmine/internal/atomicfile"
	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/picture"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/verify"
	"github.com/lemmine/lemmine/internal/workbench"
)

const (
	proofSuffix = ".proof.json"
	// The statuses of a proof file that a run left unfinished, besides report.Timeout.
	running, interrupted = "running", "interrupted"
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
	for _, suffix := range []string{".tla", ".cfg", graph.ProofsSuffix + ".tla"} {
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
	return r.keepEditedProof()
}

// keepEditedProof copies the proof file that the run will replace, if it holds what no run can find
// again: a lemma that a person typed, or text that is no longer a proof.
func (r *run) keepEditedProof() error {
	data, err := os.ReadFile(r.path(proofSuffix))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	isTyped := func(l proof.Lemma) bool {
		return l.Role == proof.Given && !r.model.Declares(strings.Split(l.Name, "!")[0])
	}
	if p, err := proof.Read(r.path(proofSuffix)); err == nil && !slices.ContainsFunc(p.Lemmas, isTyped) {
		return nil
	}
	suffix := fmt.Sprintf(".%08x%s", uint32(xxh3.Hash(data)), proofSuffix)
	r.notice("%s was edited, and a copy is kept as %s", r.path(proofSuffix), r.path(suffix))
	return atomicfile.Write(r.path(suffix), data)
}

// write replaces some files, given by their suffixes. Each may wait for the disk, so all go at once.
func (r *run) write(files map[string][]byte) error {
	defer r.Meter.Enter(progress.Write)()
	var group errgroup.Group
	suffixes := slices.Sorted(maps.Keys(files))
	for _, suffix := range suffixes {
		group.Go(func() error { return atomicfile.WriteQuickly(r.path(suffix), files[suffix]) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, suffix := range suffixes {
		r.report.Written = append(r.report.Written, r.path(suffix))
	}
	return nil
}

// writeProof writes the report's proof: as a module, as a proof file, as pictures, and as the flags ask.
func (r *run) writeProof(module *graph.Module) (err error) {
	p := r.report.Proof
	files := map[string][]byte{
		".tla": []byte(module.Text), ".cfg": []byte(module.Config), proofSuffix: p.Encode(), ".dot": picture.DOT(p), ".svg": picture.SVG(p),
	}
	if r.HTML {
		if files[".html"], err = workbench.HTML(p, workbench.Actions(r.model)); err != nil {
			return err
		}
	}
	if r.TLAPS && p.Scope != "" {
		text, err := module.TLAPS(r.model, r.claims)
		if err != nil {
			return err
		}
		files[graph.ProofsSuffix+".tla"] = []byte(text)
	}
	return r.write(files)
}

// certify checks the report's proof from its printed text, and keeps the queries if the flags ask.
func (r *run) certify(ctx context.Context) error {
	var keep verify.Keeper
	if folder := r.path("_cnf"); r.Certificates {
		if err := r.emptyFolder(folder, ".cnf"); err != nil {
			return err
		}
		keep = func(conjunct, action string, write func(io.Writer) error) error {
			var text bytes.Buffer
			if err := write(&text); err != nil {
				return err
			}
			return atomicfile.WriteQuickly(filepath.Join(folder, url.PathEscape(conjunct+"-"+action)+".cnf"), text.Bytes())
		}
	}
	return graph.NewModule(r.model, r.report.Proof).Certify(ctx, r.model, r.Options, keep)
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
