package ground

import (
	"cmp"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/kernels"
)

// maxPlanes limits the bindings under an existential that has a universal inside it.
const maxPlanes = 256

// maxRowsPerState limits the bindings of a template that the user did not ask for.
const maxRowsPerState = 1 << 14

// A Template is the candidates that use exactly one set of quantifiers. Each has a table of its own:
// under a quantifier that a clause does not use, one empty domain would make everything true.
type Template struct {
	Uses Mask
	// Weight grows with the number of quantifiers, and faster with those that are hard to read.
	Weight int
	// Literals are those of the Space that need no other quantifier. A table numbers them in this order.
	Literals []Literal
	Format   enumerate.RowFormat
	// Candidates describes Literals to the enumerator.
	Candidates enumerate.Space
	// TooWide says that a row would have too many planes, or a state too many rows, so the template cannot be searched.
	TooWide bool

	space *Space
	// The leading universals make rows, the trailing existentials are folded into the literals, and
	// the quantifiers between them make planes.
	leading, middle, trailing []int
	// exchangeable lists the pairs of leading quantifiers under which Literals is closed.
	exchangeable [][2]int
}

func (q *quantifier) weight() int {
	weight := 1
	if q.Exists {
		weight++
	}
	if q.reads != 0 {
		weight += 2
	}
	return weight
}

// Weight returns that of the template with every quantifier.
func (s *Space) Weight() int {
	total := 0
	for _, q := range s.quantifiers {
		total += q.weight()
	}
	return total
}

// Templates returns the templates up to a weight, lightest first. It leaves out one whose candidates
// are all renamings of another's.
func (s *Space) Templates(maxWeight int) []*Template {
	var templates []*Template
	var choose func(next int, uses Mask, weight int)
	choose = func(next int, uses Mask, weight int) {
		template, known := s.templates[uses]
		if !known {
			template = s.newTemplate(uses, weight)
			s.templates[uses] = template
		}
		if template != nil {
			templates = append(templates, template)
		}
		for index := next; index < len(s.quantifiers); index++ {
			q, with := s.quantifiers[index], uses|1<<index
			if q.needs&^with == 0 && weight+q.weight() <= maxWeight && !s.hasEarlierTwin(index, uses) {
				choose(index+1, with, weight+q.weight())
			}
		}
	}
	choose(0, 0, 0)
	slices.SortFunc(templates, func(a, b *Template) int {
		return cmp.Or(cmp.Compare(a.Weight, b.Weight), cmp.Compare(a.Uses, b.Uses))
	})
	return templates
}

// hasEarlierTwin reports whether an unused, earlier quantifier can stand for this one in every atom.
func (s *Space) hasEarlierTwin(index int, uses Mask) bool {
	for earlier := range index {
		if uses.has(earlier) || !s.interchangeable(earlier, index, uses) {
			continue
		}
		image, covered := s.image(earlier, index), true
		for i, atom := range s.Atoms {
			covered = covered && (image[2*i] >= 0 || atom.Uses.has(earlier))
		}
		if covered {
			return true
		}
	}
	return false
}

// interchangeable reports whether two quantifiers have one kind and one domain, with no quantifier of
// the other kind between them among uses, and no domain that mentions either.
func (s *Space) interchangeable(a, b int, uses Mask) bool {
	p, q := s.quantifiers[a], s.quantifiers[b]
	if p.Exists != q.Exists || p.needs&^(1<<a) != q.needs&^(1<<b) || (p.guard == nil) != (q.guard == nil) ||
		!slices.EqualFunc(p.members, q.members, value.Equal) ||
		p.guard != nil && !slices.Equal(p.guard.wires, q.guard.wires) {
		return false
	}
	for index, other := range s.quantifiers {
		if index != a && index != b && (other.needs.has(a) || other.needs.has(b)) ||
			a < index && index < b && uses.has(index) && other.Exists != p.Exists {
			return false
		}
	}
	return true
}

// newTemplate returns nil if no clause uses exactly these quantifiers.
func (s *Space) newTemplate(uses Mask, weight int) *Template {
	t := &Template{Uses: uses, Weight: weight, space: s}
	var used Mask
	for i, atom := range s.Atoms {
		if atom.Uses&^uses == 0 {
			t.Literals = append(t.Literals, Literal(2*i), Literal(2*i+1))
			used |= atom.Uses
		}
	}
	if used != uses || len(t.Literals) == 0 {
		return nil
	}
	t.arrange()
	t.findRenamings()
	return t
}

// arrange splits the quantifiers into rows, planes and folds.
func (t *Template) arrange() {
	quantifiers, all := t.space.quantifiers, t.Uses.list()
	start, end := 0, len(all)
	for start < end && !quantifiers[all[start]].Exists {
		start++
	}
	for end > start && quantifiers[all[end-1]].Exists {
		end--
	}
	t.leading, t.middle, t.trailing = all[:start], all[start:end], all[end:]
	t.Format.Literals = len(t.Literals)
	bindings := 1
	for _, index := range all {
		if q := quantifiers[index]; q.reads == 0 {
			bindings = min(bindings*len(q.members), maxRowsPerState+1)
		}
	}
	t.TooWide = t.space.closed && bindings > maxRowsPerState
	if len(t.middle) == 0 {
		return
	}
	shape, planes := kernels.Shape{1}, 1
	for _, index := range t.middle {
		q := quantifiers[index]
		if q.Exists != (len(shape)%2 == 0) {
			shape = append(shape, 1)
		}
		shape[len(shape)-1] *= len(q.members)
		planes = min(planes*len(q.members), maxPlanes+1)
	}
	t.Format.Shape, t.TooWide = shape, t.TooWide || planes > maxPlanes
}

func (t *Template) findRenamings() {
	t.Candidates.Literals = len(t.Literals)
	all := t.Uses.list()
	for i, a := range all {
		for _, b := range all[i+1:] {
			if !t.space.interchangeable(a, b, t.Uses) {
				continue
			}
			image, renaming := t.space.image(a, b), make([]int, len(t.Literals))
			for at, literal := range t.Literals {
				renaming[at] = -1
				if place, found := slices.BinarySearch(t.Literals, Literal(image[literal])); found && image[literal] >= 0 {
					renaming[at] = place
				}
			}
			t.Candidates.Renamings = append(t.Candidates.Renamings, renaming)
			if slices.Contains(t.leading, b) && !slices.Contains(renaming, -1) {
				t.exchangeable = append(t.exchangeable, [2]int{a, b})
			}
		}
	}
}

// Atom returns the atom of a literal of the template's table.
func (t *Template) Atom(literal kernels.Literal) *Atom {
	return t.space.Atoms[t.Literals[literal]/2]
}

// UsesAll reports whether a clause of the table needs every quantifier, and so belongs to the template.
func (t *Template) UsesAll(clause kernels.Clause) bool {
	var used Mask
	for _, literal := range clause {
		used |= t.Atom(literal).Uses
	}
	return used == t.Uses
}

// Select returns a plane with a bit for each literal whose atom passes the test.
func (t *Template) Select(test func(*Atom) bool) []uint64 {
	plane := make([]uint64, bitset.WordsFor(len(t.Literals)))
	for literal := 0; literal < len(t.Literals); literal += 2 {
		if test(t.Atom(kernels.Literal(literal))) {
			plane[literal/64] |= 3 << (literal % 64)
		}
	}
	return plane
}

// UsageRows returns a row for each quantifier, in which just the clauses that use it hold.
func (t *Template) UsageRows() []uint64 {
	var rows []uint64
	for _, index := range t.Uses.list() {
		plane := t.Select(func(atom *Atom) bool { return atom.Uses.has(index) })
		rows = append(rows, slices.Repeat(plane, t.Format.Planes())...)
	}
	return rows
}
