package sweep

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/sweep/sealed"
	"github.com/lemmine/lemmine/kernels"
)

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
	done := found.done
	totals := &Totals{Evaluated: done.Evaluated, Pruned: done.Candidates - done.Evaluated, Tautologies: done.Tautologies}
	err = held.drafts.Write(r.dir.path(survivorsKind), survivorsKind, func(w *bufio.Writer) error {
		return r.writeResult(ctx, w, totals)
	})
	if err == nil {
		r.outcome.Totals = totals
	}
	return err
}

// writeResult writes the payload of the result, and completes the totals.
func (r *run) writeResult(ctx context.Context, w *bufio.Writer, totals *Totals) (err error) {
	fmt.Fprintln(w, r.store.stamp)
	digest := sha256.New()
	keep := func(found record) error {
		totals.Survivors++
		_, rest, _ := bytes.Cut(found.line, []byte{'\t'})
		_, text, _ := bytes.Cut(rest, []byte{'\t'})
		digest.Write(text)
		_, err := w.Write(found.line)
		return err
	}
	var start uint64
	for index, s := range r.store.Sections {
		first, last := int(start/r.store.PieceSize), int((start+s.Size-1)/r.store.PieceSize)
		start += s.Size
		read := func(visit func(record) error) error {
			for piece := first; piece <= last && ctx.Err() == nil; piece++ {
				r.Meter.Status("merging piece %d of %d", piece+1, r.store.pieces())
				if _, err := r.store.readPiece(piece, index, visit); err != nil {
					return err
				}
			}
			return ctx.Err()
		}
		if s.Sampled {
			err = inOrder(read, r.sortLimit, keep)
		} else {
			err = read(keep)
		}
		if err != nil {
			return err
		}
	}
	totals.Digest = fmt.Sprintf("%x", digest.Sum(nil))
	return json.NewEncoder(w).Encode(totals)
}

// usualSortLimit is how many survivors of a sample are put in order in one pass over its pieces.
const usualSortLimit = 1 << 18

// inOrder visits the distinct records that read gives, in the lexical order of their clauses. It holds
// at most twice limit of them, and reads once for each limit that it visits.
func inOrder(read func(func(record) error) error, limit int, visit func(record) error) error {
	var after kernels.Clause
	var least []record
	trim := func() {
		slices.SortFunc(least, func(a, b record) int { return slices.Compare(a.clause, b.clause) })
		least = slices.CompactFunc(least, func(a, b record) bool { return slices.Equal(a.clause, b.clause) })
		least = least[:min(len(least), limit)]
	}
	for {
		least = least[:0]
		err := read(func(found record) error {
			if slices.Compare(found.clause, after) > 0 {
				if least = append(least, record{slices.Clone(found.clause), slices.Clone(found.line)}); len(least) == 2*limit {
					trim()
				}
			}
			return nil
		})
		trim()
		for i := 0; i < len(least) && err == nil; i++ {
			err = visit(least[i])
		}
		if err != nil || len(least) < limit {
			return err
		}
		after = least[limit-1].clause
	}
}
