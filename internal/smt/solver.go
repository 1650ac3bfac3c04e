package smt

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A Verdict is a solver's answer to a Query.
type Verdict string

// The verdicts. Only Unsatisfiable proves anything: the axioms are sound, but not complete.
const (
	Unsatisfiable Verdict = "unsat"
	Satisfiable   Verdict = "sat"
	Unknown       Verdict = "unknown"
)

// An Answer is what Z3 said.
type Answer struct {
	Verdict Verdict
	// Used holds the places in Query.Optional that an unsatisfiable query needed.
	Used []int
	// Script is the query without quantifiers that Instantiate found unsatisfiable. It assumes only the Used.
	Script string
	// Model is set if Instantiate ran out of instances to add. The verdict is then Unknown.
	Model *Model
}

// Z3 is the path of the solver's program.
type Z3 string

// FindZ3 looks for the program at path, or on PATH if that is empty.
func FindZ3(path string) (Z3, error) {
	if path == "" {
		path = "z3"
	}
	found, err := exec.LookPath(path)
	if err != nil {
		return "", fmt.Errorf("a proof for all sizes needs the solver Z3: %w; install it with `apt install z3`, "+
			"`brew install z3` or `pip install z3-solver`, or give its path with --z3", err)
	}
	return Z3(found), nil
}

// Check runs one process on a query, for at most limit. Settings are Z3's parameters, as name=value.
// Running out of time is the verdict Unknown. A solver that fails or complains is an error.
func (z Z3) Check(ctx context.Context, q *Query, limit time.Duration, settings ...string) (Answer, error) {
	text, err := q.Script()
	if err != nil {
		return Answer{}, err
	}
	// If this does not suit the verdict, it is answered by an error after the verdict.
	if len(q.Optional) > 0 {
		text += "(get-unsat-core)\n"
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	process := z.command(limited, limit, settings...)
	process.Stdin = strings.NewReader(text)
	output, err := process.CombinedOutput()
	if ctx.Err() != nil {
		return Answer{}, ctx.Err()
	}
	if limited.Err() != nil {
		return Answer{Verdict: Unknown}, nil
	}
	answer, understood := readAnswer(string(output), q)
	if !understood {
		said, _, _ := strings.Cut(strings.TrimSpace(string(output)), "\n")
		return Answer{}, errors.Join(fmt.Errorf("%s gave no verdict, but said %.200q", z, said), err)
	}
	return answer, nil
}

func (z Z3) command(ctx context.Context, limit time.Duration, settings ...string) *exec.Cmd {
	// Z3's own limit ends it even if this process is killed.
	args := append([]string{"-in", "-smt2", "-memory:2048", fmt.Sprintf("-T:%d", limit/time.Second+2)}, settings...)
	process := exec.CommandContext(ctx, string(z), args...)
	process.WaitDelay = time.Second
	return process
}

var (
	exhaustedPattern = regexp.MustCompile(`^(unknown|timeout)\s*$|out of memory|memory exceeded|resource limit|canceled`)
	corePattern      = regexp.MustCompile(`^\((\s*` + optionalPrefix + `\d+)*\s*\)`)
	usedPattern      = regexp.MustCompile(optionalPrefix + `(\d+)`)
)

// readAnswer accepts a verdict only as the first line: Z3 skips a command that it rejects, and goes on.
func readAnswer(output string, q *Query) (answer Answer, understood bool) {
	first, rest, _ := strings.Cut(output, "\n")
	answer.Verdict = Verdict(strings.TrimSpace(first))
	switch answer.Verdict {
	case Unsatisfiable:
		core := corePattern.FindString(rest)
		for _, match := range usedPattern.FindAllStringSubmatch(core, -1) {
			place, err := strconv.Atoi(match[1])
			if err != nil || place >= len(q.Optional) {
				return answer, false
			}
			answer.Used = append(answer.Used, place)
		}
		return answer, core != "" || len(q.Optional) == 0
	case Satisfiable:
		if q.Style >= Guided {
			// The model may merely call some value unknown.
			return Answer{Verdict: Unknown}, true
		}
		return answer, true
	}
	return Answer{Verdict: Unknown}, exhaustedPattern.MatchString(first)
}
