package sweep

// The payload of the result is text: its stamp, a line for each survivor, and the totals as JSON. A
// survivor's line is its length, its variables and its TLA+, with tabs between them.

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/sweep/sealed"
)

// Totals describe a merged run.
type Totals struct {
	Survivors uint64 `json:"survivors"`
	// Digest is the SHA-256 of the survivors' TLA+, a line each.
	Digest string `json:"digest"`
	// Evaluated and Pruned add up to the candidates.
	Evaluated   uint64 `json:"evaluated"`
	Pruned      uint64 `json:"pruned"`
	Tautologies uint64 `json:"tautologies"`
}

// A Survivor is a minimal candidate that holds in every explored state.
type Survivor struct {
	TLA       string   `json:"tla"`
	Literals  int      `json:"literals"`
	Variables []string `json:"variables"`
}

// totalsBytes is more than the line of totals can take.
const totalsBytes = 512

// readResult checks the result, and unless visit is nil, gives it survivors until it returns false.
func (s *store) readResult(visit func(Survivor) bool) (*Totals, error) {
	path, totals := s.path(survivorsKind), &Totals{}
	damaged := fmt.Errorf("%s %w", path, sealed.ErrDamaged)
	err := sealed.Read(path, survivorsKind, func(payload *io.SectionReader) error {
		tail, err := io.ReadAll(io.NewSectionReader(payload, max(payload.Size()-totalsBytes, 0), totalsBytes))
		if err != nil {
			return err
		}
		in := bufio.NewReaderSize(payload, 1<<16)
		stamp, _ := in.ReadString('\n') // a part of a line is not the stamp
		if stamp != s.stamp+"\n" || json.Unmarshal(tail[bytes.LastIndex(tail, []byte("\n{"))+1:], totals) != nil {
			return damaged
		}
		for left := totals.Survivors; left > 0 && visit != nil; left-- {
			line, err := in.ReadString('\n')
			if err != nil {
				return fmt.Errorf("cannot read %s: %w", path, err)
			}
			length, rest, _ := strings.Cut(line[:len(line)-1], "\t")
			variables, text, whole := strings.Cut(rest, "\t")
			literals, err := strconv.Atoi(length)
			if err != nil || !whole {
				return damaged
			}
			if !visit(Survivor{text, literals, strings.Fields(variables)}) {
				break
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return totals, nil
}

func openStore(dir string) (*store, error) {
	p, err := directory(dir).readPlan()
	if sealed.Lost(err) {
		return nil, noPlan(directory(dir), err)
	}
	if err != nil {
		return nil, err
	}
	return newStore(directory(dir), p), nil
}

// A Result is a run that is merged.
type Result struct {
	Facts
	Totals
	store *store
}

// Open checks a run directory. If it has no result, the error says what is missing.
func Open(dir string) (*Result, error) {
	s, err := openStore(dir)
	if err != nil {
		return nil, err
	}
	totals, err := s.readResult(nil)
	if err == nil {
		return &Result{s.Facts, *totals, s}, nil
	}
	if !sealed.Lost(err) {
		return nil, err
	}
	found, surveyErr := s.survey(context.Background(), Shard{})
	switch {
	case surveyErr != nil:
		return nil, surveyErr
	case len(found.missing) > 0:
		return nil, s.incomplete(found)
	case errors.Is(err, sealed.ErrDamaged):
		return nil, fmt.Errorf("%w; run the sweep's command with --merge to repair it", err)
	}
	return nil, fmt.Errorf("the sweep in %s is not merged: run its command with --merge", dir)
}

// Each visits the survivors, shortest first, until visit returns false.
func (r *Result) Each(visit func(Survivor) bool) error {
	_, err := r.store.readResult(visit)
	return err
}

// Lemmas visits the TLA+ of each survivor of the run in dir, shortest first, until visit returns false.
// They held in the states of that run, which may have been of another instance or another spec.
func Lemmas(dir string, visit func(tla string) bool) error {
	result, err := Open(dir)
	if err != nil {
		return err
	}
	return result.Each(func(survivor Survivor) bool { return visit(survivor.TLA) })
}
