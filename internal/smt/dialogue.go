package smt

// Dialogues with one process of Z3: over many queries, or over the instances of one.

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// valueWork is the work that a value of a model counts for, beside the evaluation of one term here.
const valueWork = 200

// Instantiate is Check for a solver that is given no quantifier, but instances of them until it finds no
// model. It gives up after some work, counted in evaluated terms, unless that is zero.
func (z Z3) Instantiate(ctx context.Context, q *Query, limit time.Duration, work int) (Answer, error) {
	answer := Answer{Verdict: Unknown}
	err := z.converse(ctx, limit, []string{"model.compact=false"}, func(d dialogue) error {
		final, err := d.run(q, work)
		if err == nil {
			answer = final
		}
		return err
	})
	return answer, err
}

// Skim runs one process on many queries, as an easy one takes less time than Z3 needs to start. An answer is
// Unknown unless it is Unsatisfiable. The time limit is for them all.
func (z Z3) Skim(ctx context.Context, queries []*Query, limit time.Duration, settings ...string) ([]Answer, error) {
	answers := slices.Repeat([]Answer{{Verdict: Unknown}}, len(queries))
	return answers, z.converse(ctx, limit, settings, func(d dialogue) error {
		// After a complaint, Z3 may still hold the assertions of an earlier query, so nothing more is asked.
		for i, between := 0, coresOption+logic+"(push 1)\n"; i < len(queries); i, between = i+1, "(pop 1)(push 1)\n" {
			if reply, err := d.ask(between); err != nil || reply != "" {
				return nil
			}
			text, err := queries[i].commands()
			if err != nil {
				continue
			}
			reply, err := d.ask(text)
			if err == nil {
				answers[i], err = d.conclude(queries[i], reply)
			}
			if err != nil {
				answers[i] = Answer{Verdict: Unknown}
				return nil
			}
		}
		return nil
	})
}

// converse starts Z3, and ends it after talk. An error of talk's does not count if the time ran out.
func (z Z3) converse(ctx context.Context, limit time.Duration, settings []string, talk func(dialogue) error) error {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	process := z.command(limited, limit, settings...)
	input, inputErr := process.StdinPipe()
	output, outputErr := process.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return err
	}
	process.Stderr = process.Stdout
	err := process.Start()
	if err == nil {
		err = talk(dialogue{input, bufio.NewReader(output)})
		defer func() {
			cancel()
			_ = process.Wait() // it was killed
		}()
	}
	if err != nil && limited.Err() == nil {
		return fmt.Errorf("%s gave no verdict: %w", z, err)
	}
	return ctx.Err()
}

type dialogue struct {
	input  io.Writer
	output *bufio.Reader
}

const endOfReply = "end_of_reply"

// ask sends commands, and returns all that the solver says to them.
func (d dialogue) ask(commands string) (string, error) {
	// If the solver has stopped, what it said last tells why.
	_, _ = io.WriteString(d.input, commands+"(echo \""+endOfReply+"\")\n")
	var reply strings.Builder
	for {
		line, err := d.output.ReadString('\n')
		// Some releases echo the quotes too. A name from the spec may hold these words, but is never a whole line.
		if strings.Trim(line, "\"\r\n") == endOfReply {
			return reply.String(), nil
		}
		if reply.WriteString(line); err != nil && reply.Len() == 0 {
			return "", err
		} else if err != nil {
			return reply.String(), nil
		}
	}
}

func (d dialogue) run(q *Query, work int) (Answer, error) {
	g := q.grounded()
	s := &structure{stages: map[*Term][]stage{}, maxWork: cmp.Or(work, math.MaxInt)}
	for sent := 0; ; {
		reply, err := d.ask(g.String()[sent:] + "(check-sat)\n")
		if sent = g.Len(); err != nil {
			return Answer{}, err
		}
		if Verdict(strings.TrimSpace(reply)) != Satisfiable {
			answer, err := d.conclude(q, reply)
			if answer.Verdict == Unsatisfiable {
				answer.Script = q.heading() + g.legend() + g.assuming(answer.Used) + "(check-sat)\n"
			}
			return answer, err
		}
		if complete, err := d.readValues(g, s); err != nil || !complete {
			return Answer{Verdict: Unknown}, err
		}
		if refined := s.refine(g); s.work > s.maxWork || g.Len() > maxScriptBytes {
			return Answer{Verdict: Unknown}, nil
		} else if !refined {
			return Answer{Verdict: Unknown, Model: &Model{s}}, nil
		}
	}
}

// conclude reads the reply to a check-sat, which is Unknown unless it is Unsatisfiable.
func (d dialogue) conclude(q *Query, reply string) (Answer, error) {
	if Verdict(strings.TrimSpace(reply)) == Unsatisfiable && len(q.Optional) > 0 {
		core, err := d.ask("(get-unsat-core)\n")
		if reply += core; err != nil {
			return Answer{}, err
		}
	}
	answer, understood := readAnswer(reply, q)
	switch {
	case !understood:
		said, _, _ := strings.Cut(strings.TrimSpace(reply), "\n")
		return Answer{}, fmt.Errorf("it said %.200q", said)
	case answer.Verdict != Unsatisfiable:
		return Answer{Verdict: Unknown}, nil
	}
	return answer, nil
}

// readValues gives each uninterpreted term its value in the model, and reports whether the solver told all.
func (d dialogue) readValues(g *grounder, s *structure) (complete bool, err error) {
	var asked []*ground
	var names strings.Builder
	for _, t := range g.all {
		if t.isUninterpreted() {
			asked = append(asked, t)
			names.WriteString(" " + t.name)
		}
	}
	if s.work += valueWork * len(asked); len(asked) == 0 {
		return true, nil
	}
	reply, err := d.ask("(get-value (" + names.String() + "))\n")
	words := strings.Fields(strings.NewReplacer("(- ", "-", "(", " ", ")", " ").Replace(reply))
	if err != nil || len(words) != 2*len(asked) {
		return false, err
	}
	elements := map[string]int64{"false": 0, "true": 1}
	for i, t := range asked {
		word := words[2*i+1]
		if t.sort == intSort {
			if t.value, err = strconv.ParseInt(word, 10, 64); err != nil {
				t.value = unknownValue
			}
			continue
		}
		if _, known := elements[word]; !known {
			elements[word] = int64(len(elements))
		}
		if t.value = elements[word]; t.sort == boolSort && t.value > 1 {
			return false, nil
		}
	}
	return true, nil
}
