package sweep

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/sweep/sealed"
	"github.com/lemmine/lemmine/kernels"
)

// mergeLimits keep the memory of a merge from growing with the survivors.
type mergeLimits struct {
	// gates is how far the questions about tautologies may grow the circuit before it is made anew.
	gates int
	// sorted is how many survivors of a sample are put in order in one pass over its pieces.
	sorted int
}

var usualMergeLimits = mergeLimits{gates: 1 << 21, sorted: 1 << 20}

// merge writes the result, unless it is there.
func (r *run) merge(ctx context.Context) error {
	held, err := r.dir.lock(ctx, sharedFiles, r.Meter)
	if err != nil {
		return err
	}
	defer held.release()
	defer r.Meter.Enter(mergePhase)()
	found, err := r.survey(ctx, Shard{})
	if err != nil {
		return err
	}
	if r.outcome.Totals, err = r.store.readResult(nil); !sealed.Lost(err) {
		return err
	}
	if err := r.store.incomplete(found); err != nil {
		return err
	}
	m := &merger{run: r, digest: sha256.New(), found: found.done.Found}
	m.totals.Evaluated, m.totals.Pruned = found.done.Evaluated, found.done.Candidates-found.done.Evaluated
	err = held.drafts.Write(r.dir.path(survivorsKind), survivorsKind, func(w *bufio.Writer) error {
		m.out = w
		return m.write(ctx)
	})
	if err == nil {
		r.outcome.Totals = &m.totals
	}
	return err
}

type merger struct {
	*run
	out         *bufio.Writer
	digest      hash.Hash
	totals      Totals
	tautologies *tautologyTest
	seen, found uint64
}

func (m *merger) write(ctx context.Context) error {
	fmt.Fprintln(m.out, m.store.stamp)
	if err := m.renew(ctx); err != nil {
		return err
	}
	var start uint64
	for index, s := range m.store.Sections {
		m.showProgress()
		first, last := int(start/m.store.PieceSize), int((start+s.Size-1)/m.store.PieceSize)
		start += s.Size
		read := func(visit func(kernels.Clause) error) error {
			for piece := first; piece <= last && ctx.Err() == nil; piece++ {
				if _, err := m.store.readPiece(piece, index, visit); err != nil {
					return err
				}
			}
			return ctx.Err()
		}
		elsewhere := m.vocabulary.templates[s.Table].RenamedElsewhere()
		keep := func(survivor kernels.Clause) error {
			if elsewhere(survivor) {
				return nil
			}
			return m.add(ctx, s.Table, survivor)
		}
		var err error
		if s.Sampled {
			err = inOrder(read, s.Length, m.merging.sorted, keep)
		} else {
			err = read(keep)
		}
		if err != nil {
			return err
		}
	}
	m.totals.Digest = fmt.Sprintf("%x", m.digest.Sum(nil))
	return json.NewEncoder(m.out).Encode(m.totals)
}

func (m *merger) renew(ctx context.Context) error {
	if err := m.loadVocabulary(ctx); err != nil {
		return err
	}
	m.tautologies = newTautologyTest(m.vocabulary)
	return nil
}

func (m *merger) showProgress() {
	m.Meter.Status("merging: %s of %s survivors", Count(m.seen), Count(m.found))
}

// add writes a survivor, unless it is a tautology.
func (m *merger) add(ctx context.Context, table int, survivor kernels.Clause) error {
	if m.seen++; m.seen%(1<<12) == 0 {
		m.showProgress()
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if m.tautologies.gates() > m.merging.gates {
		m.vocabulary, m.tautologies = nil, nil
		if err := m.renew(ctx); err != nil {
			return err
		}
	}
	t := m.vocabulary.templates[table]
	tautology, err := m.tautologies.isTautology(ctx, t, survivor)
	if err != nil {
		return err
	}
	if tautology {
		m.totals.Tautologies++
		return nil
	}
	m.totals.Survivors++
	text := t.Text(survivor, m.model.Declares)
	fmt.Fprintln(m.digest, text)
	_, err = fmt.Fprintf(m.out, "%d\t%s\t%s\n", len(survivor), strings.Join(m.vocabulary.variablesOf(t, survivor), " "), text)
	return err
}

// inOrder visits the distinct clauses that read gives, in lexical order. It holds at most twice limit
// of them, and reads once for each limit that it visits.
func inOrder(read func(func(kernels.Clause) error) error, length, limit int, visit func(kernels.Clause) error) error {
	type key = [kernels.MaxSubsetLength]kernels.Literal
	var after kernels.Clause
	var least []key
	trim := func() {
		slices.SortFunc(least, func(a, b key) int { return slices.Compare(a[:], b[:]) })
		least = slices.Compact(least)
		least = least[:min(len(least), limit)]
	}
	for {
		least = least[:0]
		err := read(func(clause kernels.Clause) error {
			if slices.Compare(clause, after) > 0 {
				least = append(least, key{})
				if copy(least[len(least)-1][:], clause); len(least) == 2*limit {
					trim()
				}
			}
			return nil
		})
		trim()
		for i := 0; i < len(least) && err == nil; i++ {
			err = visit(least[i][:length])
		}
		if err != nil || len(least) < limit {
			return err
		}
		after = slices.Clone(least[limit-1][:length])
	}
}
