package sweep

import (
	"context"
	"fmt"
	"strings"

	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/kernels"
)

// usualScribeGates is how far a scribe's questions may grow its circuit before it starts anew.
const usualScribeGates = 1 << 19

// A scribe turns survivors into lines of the result. That can cost more than finding them, so it is
// part of a piece, and not of the merge. Its questions add to a circuit, so each worker has its own.
type scribe struct {
	run *run
	// test is nil until the first survivor comes.
	test      *tautologyTest
	elsewhere []func(kernels.Clause) bool
	// witnesses outlast each test.
	witnesses map[ground.Mask][][]uint64
	line      []byte
}

func newScribe(r *run) *scribe { return &scribe{run: r, witnesses: map[ground.Mask][][]uint64{}} }

func (s *scribe) adopt(v *vocabulary) {
	s.test, s.elsewhere = newTautologyTest(v, s.witnesses), nil
	for _, t := range v.templates {
		s.elsewhere = append(s.elsewhere, t.RenamedElsewhere())
	}
}

// write returns the line of a survivor, which is valid until the next call, and counts it. It returns
// nil for a tautology, and for a renaming of a survivor of another table.
func (s *scribe) write(ctx context.Context, table int, survivor kernels.Clause, done *tally) ([]byte, error) {
	if s.test == nil || s.test.gates() > s.run.scribeGates {
		s.test, s.elsewhere = nil, nil
		options := s.run.Limits
		options.Workers, options.Meter = 1, nil
		v, err := s.run.remakeVocabulary(ctx, options)
		if err != nil {
			return nil, err
		}
		s.adopt(v)
	}
	if s.elsewhere[table](survivor) {
		return nil, nil
	}
	t := s.test.templates[table]
	if tautology, err := s.test.isTautology(ctx, t, survivor); tautology || err != nil {
		done.Tautologies++
		return nil, err
	}
	done.Found++
	s.line = fmt.Appendf(s.line[:0], "%d\t%s\t%s\n",
		len(survivor), strings.Join(s.test.variablesOf(t, survivor), " "), t.Text(survivor, s.run.model.Declares))
	return s.line, ctx.Err()
}
