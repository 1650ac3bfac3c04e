// Package pool finds lemmas that hold in the known states and exclude given CTIs.
//
// A table with every row of every known state would cost more to build than the rest of a proof. So a
// table starts from a few states. A survivor that is about to be used is run, as a circuit, on all of
// them, and a state that refutes it adds its rows to the table. The tables so come to hold the rare
// rows that matter.
package pool

import (
	"context"
	"encoding/binary"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/kernels"
)

// A Range is the part of a grammar that is searched, and how hard.
type Range struct {
	// Length is the most literals in a clause, and Weight that of the heaviest template.
	Length, Weight int
	// Stretch is how many more literals a clause may have if all its atoms are light.
	Stretch int
	// Swept is the weight of the heaviest template whose short clauses are all listed. The rest are mined.
	Swept int
	// Effort limits the aimed searches for clauses of one cost, in rows visited.
	Effort int
	// Stamina, unless zero, limits the effort of a whole hunt. One that needs more is piling up accidents.
	Stamina int
}

// A Lemma is a candidate that held in all the evidence when it was last returned.
type Lemma struct {
	Claim
	Template *ground.Template
	Clause   kernels.Clause

	judged, vetoed bool
}

// Cost grows with the length of a lemma, the weight of its quantifiers and the cost of its atoms.
func (l *Lemma) Cost() int { return costOf(l.Template, l.Clause) }

func costOf(t *ground.Template, clause kernels.Clause) int {
	total := cost(len(clause), t.Weight)
	for _, literal := range clause {
		total += t.Atom(literal).Cost
	}
	return total
}

func cost(length, weight int) int { return 2*length + weight }

// Statistics counts the work of a pool.
type Statistics struct {
	// Swept is the candidates that sweeps decided, and Survivors those that held and were minimal.
	Swept, Survivors uint64
	// Refuted is the survivors that a state outside their table falsified.
	Refuted int
}

// A Pool is the candidates of one grammar.
type Pool struct {
	Space      *ground.Space
	Statistics *Statistics
	// Veto, if not nil, may refuse a lemma that holds in the evidence. It is asked once about each.
	Veto func(*Lemma) bool

	evidence  *Evidence
	evaluator kernels.Evaluator
	workers   int
	epoch     int
	seeds     []*ground.Values
	within    Range
	// complete says that every template is within range, and can be searched.
	complete bool
	// active is the tables within range, lightest first.
	active []*table
	tables map[ground.Mask]*table
	lemmas map[string]*Lemma
}

// seedBytes limits the memory of the atoms' values in the states from which tables start.
const seedBytes = 64 << 20

// New returns the pool of a grammar, which adds to statistics. It searches nothing until it is given a Range.
func New(space *ground.Space, evidence *Evidence, evaluator kernels.Evaluator, workers int, statistics *Statistics) *Pool {
	p := &Pool{
		Space: space, workers: max(workers, 1), Statistics: statistics, evidence: evidence, evaluator: evaluator, epoch: evidence.epoch,
		tables: map[ground.Mask]*table{}, lemmas: map[string]*Lemma{},
	}
	for _, block := range evidence.blocks(min(max(seedBytes/(circuit.BlockRows/8*(space.Wires()+1)), 1), 4)) {
		p.seeds = append(p.seeds, space.Evaluate(block))
	}
	return p
}

// SetRange chooses what later hunts search.
func (p *Pool) SetRange(ctx context.Context, within Range) error {
	p.within, p.active, p.complete = within, nil, within.Weight >= p.Space.Weight()
	for _, template := range p.Space.Templates(within.Weight) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if template.TooWide {
			p.complete = false
			continue
		}
		if p.tables[template.Uses] == nil {
			p.tables[template.Uses] = newTable(template, p.seeds)
		}
		p.active = append(p.active, p.tables[template.Uses])
	}
	return nil
}

const (
	// sweepCandidates is about the most candidates that are swept ahead of a hunt, in all tables.
	// Longer clauses are mined for one CTI at a time.
	sweepCandidates = 8 << 20
	maxSweptLength  = 3
)

// refresh brings the tables up to date with the evidence, and their survivors with their rows.
func (p *Pool) refresh(ctx context.Context) error {
	if p.epoch != p.evidence.epoch {
		p.epoch = p.evidence.epoch
		for _, t := range p.tables {
			t.withdraw()
		}
	}
	for _, t := range p.active {
		length := min(p.within.Length, maxSweptLength)
		for length > 1 && t.Candidates.Count(length)*uint64(t.Format.Planes()) > sweepCandidates/uint64(len(p.active)) {
			length--
		}
		if t.Weight > p.within.Swept {
			continue
		}
		first := t.swept != length
		if err := t.sweep(ctx, p.evaluator, length); err != nil {
			return err
		}
		if first {
			p.Statistics.Survivors += uint64(len(t.survivors))
			for ; length > 0; length-- {
				p.Statistics.Swept += t.Candidates.Count(length)
			}
		}
	}
	return nil
}

func keyOf(t *table, clause kernels.Clause) string {
	key := binary.LittleEndian.AppendUint64(nil, uint64(t.Uses))
	for _, literal := range clause {
		key = binary.LittleEndian.AppendUint16(key, literal)
	}
	return string(key)
}

// confirm returns a clause as a lemma if it holds in all the evidence. If not, the table learns why.
func (p *Pool) confirm(t *table, clause kernels.Clause) *Lemma {
	key := keyOf(t, clause)
	lemma := p.lemmas[key]
	if lemma == nil {
		lemma = &Lemma{Claim: Claim{Wire: t.Wire(clause)}, Template: t.Template, Clause: clause}
		p.lemmas[key] = lemma
	}
	refutation := p.evidence.Refute(&lemma.Claim)
	if refutation == nil && p.Veto != nil && !lemma.judged {
		lemma.judged, lemma.vetoed = true, p.Veto(lemma)
	}
	if lemma.vetoed {
		return nil
	}
	if refutation == nil {
		return lemma
	}
	p.Statistics.Refuted++
	t.learn(p.Space.Evaluate(refutation.States), clause, refutation.Provisional)
	return nil
}

func readsOf(t *table, clause kernels.Clause) slicing.Set {
	var reads slicing.Set
	for _, literal := range clause {
		reads |= t.Atom(literal).Reads
	}
	return reads
}
