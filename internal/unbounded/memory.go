package unbounded

import (
	"crypto/sha256"
	"sync"

	"github.com/lemmine/lemmine/internal/smt"
)

// A Memory holds the solver's answers. The zero value is usable, and nil remembers nothing.
type Memory struct{ answers sync.Map }

type question struct {
	script [sha256.Size]byte
	strategy
	limit effort
}

// recall returns the answer to a query that was written alike and run alike, or else that of run.
func (m *Memory) recall(q *smt.Query, s strategy, limit effort, run func() (smt.Answer, error)) (smt.Answer, error) {
	text, err := q.Script()
	if m == nil || err != nil {
		return run()
	}
	key := question{sha256.Sum256([]byte(text)), s, limit}
	known, _ := m.answers.Load(key)
	if answer, found := known.(smt.Answer); found {
		return answer, nil
	}
	answer, err := run()
	if err == nil {
		m.answers.Store(key, answer)
	}
	return answer, err
}
