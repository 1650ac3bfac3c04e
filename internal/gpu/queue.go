package gpu

import (
	"sync"
	"time"
)

// spanTime is about how long a span should take: long enough to hide a round trip, and short
// enough that nobody is waited for at the end.
const spanTime = 100 * time.Millisecond

// A span is the units [from, to) of a batch.
type span struct{ from, to uint64 }

func (s span) size() uint64 { return s.to - s.from }

// A pace sizes the spans of one taker.
type pace struct{ size, least, most uint64 }

func newPace(least, most float64) *pace {
	most = max(1, min(most, 1<<40))
	first := uint64(max(1, min(least, most)))
	return &pace{size: first, least: first, most: uint64(most)}
}

func (p *pace) took(done span, elapsed time.Duration) {
	if elapsed < spanTime/2 && done.size() == p.size {
		p.size = min(4*p.size, p.most)
	} else if elapsed > 4*spanTime {
		p.size = max(p.size/4, p.least)
	}
}

// A queue hands out the spans of a batch.
type queue struct {
	takers uint64

	mutex   sync.Mutex
	changed sync.Cond
	waiting []span
	// lent counts the spans that are being worked on, and so may yet come back.
	lent int
}

func newQueue(units uint64, takers int) *queue {
	q := &queue{takers: uint64(takers), waiting: []span{{0, units}}}
	q.changed.L = &q.mutex
	return q
}

// take returns a span, which must be settled. If none is waiting, it returns false: at once, or if
// patient, when none can come back.
func (q *queue) take(p *pace, patient bool) (span, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for patient && len(q.waiting) == 0 && q.lent > 0 {
		q.changed.Wait()
	}
	if len(q.waiting) == 0 {
		return span{}, false
	}
	rest := &q.waiting[len(q.waiting)-1]
	taken := span{rest.from, rest.from + min(p.size, rest.size(), max(p.least, rest.size()/q.takers))}
	if rest.from = taken.to; rest.size() == 0 {
		q.waiting = q.waiting[:len(q.waiting)-1]
	}
	q.lent++
	return taken, true
}

func (q *queue) settle(s span, done bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.lent--; !done {
		q.waiting = append(q.waiting, s)
	}
	q.changed.Broadcast()
}

// remaining returns the number of units that are waiting.
func (q *queue) remaining() (units uint64) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for _, s := range q.waiting {
		units += s.size()
	}
	return units
}
