package enumerate

// A clause that is false in a target row uses only literals that are false there, and holds in the
// table only if it has a true literal in every row. So the clauses sought are small hitting sets.
//
// The search takes a row that the clause does not yet satisfy and branches on the literals that could
// help it. Rows that are nearly the target have few such literals, so they come first. A literal that
// has been tried is closed to its later siblings, so no set is reached twice. The last literal is not
// searched for: it is the intersection of the rows that remain, which is nearly always empty after a few.
//
// A branch that finds nothing has needed only some rows to show that. A literal that is true in none of
// them would fail in the same way, so it is closed with the branch.
//
// With quantifiers inside a row the same search runs on the tree of planes. A universal block needs help
// in every false child, so it offers the narrowest one. An existential block offers all of its children.

import (
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// An Aim asks for clauses that hold in a table and are false in Target.
type Aim struct {
	// Target is one row.
	Target []uint64
	// Allowed has a bit for each literal that a clause may use.
	Allowed []uint64
	// MaxLength is the most literals in a clause, and MaxClauses the most clauses to return.
	MaxLength, MaxClauses int
	// Effort limits the search, counted in rows visited.
	Effort int
}

// Mined is the answer to an Aim.
type Mined struct {
	Clauses []kernels.Clause
	// Exhaustive says that no limit cut the search short: every minimal clause is among Clauses.
	Exhaustive bool
	// Hopeless says that no clause of any length would do: some row has no literal that the target lacks.
	Hopeless bool
	// Effort is the number of rows visited.
	Effort int
}

// A Miner holds the working memory of aimed searches. The zero value is ready, for one goroutine.
type Miner struct {
	format          RowFormat
	rows            []uint64
	width, rowWords int // the words of a plane and of a row
	aim             Aim
	mined           Mined

	clause  kernels.Clause
	open    [][]int32  // by depth: the offsets of the rows that the clause does not satisfy
	usable  [][]uint64 // by depth: the literals that may still be added
	branch  [][]uint64 // by depth
	helpful [][]uint64 // by depth: the literals that are true in some row that the search has consulted
	partial [][]uint64 // by level of the shape
	words   []int32    // those of a set of literals that are not zero
	weights []uint8
}

// rowsConsidered is how many open rows compete to be branched on.
const rowsConsidered = 24

// Mine searches the rows, which lie end to end, for the clauses that an Aim describes. A clause may
// contain a shorter answer, unless a search with a smaller MaxLength found none.
func (m *Miner) Mine(format RowFormat, rows []uint64, aim Aim) Mined {
	m.format, m.rows, m.aim = format, rows, aim
	m.width, m.rowWords = bitset.WordsFor(format.Literals), format.Words()
	m.mined, m.clause = Mined{Exhaustive: true}, m.clause[:0]
	m.usable = resized(m.usable, aim.MaxLength+1, m.width)
	m.branch = resized(m.branch, aim.MaxLength+1, m.width)
	m.helpful = resized(m.helpful, aim.MaxLength+1, m.width)
	m.words = slices.Grow(m.words[:0], m.width)[:m.width]
	m.partial = resized(m.partial, len(format.Shape)+2, m.width)
	for len(m.open) <= aim.MaxLength {
		m.open = append(m.open, nil)
	}
	copy(m.usable[0], aim.Allowed)
	m.keepTargetFalse(m.usable[0])
	if m.mined.Hopeless = !m.sortRows(); aim.MaxLength > 0 && !m.mined.Hopeless {
		m.search(m.open[0], 0)
	}
	return m.mined
}

func resized(masks [][]uint64, count, width int) [][]uint64 {
	for len(masks) < count {
		masks = append(masks, nil)
	}
	for i := range count {
		masks[i] = slices.Grow(masks[i][:0], width)[:width]
	}
	return masks
}

func (m *Miner) row(offset int32) []uint64 {
	return m.rows[offset : int(offset)+m.rowWords]
}

// sortRows orders the rows by the number of literals that can help them. It reports false if a row has none.
func (m *Miner) sortRows() bool {
	count := len(m.rows) / m.rowWords
	m.weights = slices.Grow(m.weights[:0], count)[:count]
	var starts [257]int32
	// The latest rows are the likeliest to end the search at once.
	for i := count - 1; i >= 0; i-- {
		weight := countCommon(m.helpers(m.row(int32(i*m.rowWords))), m.usable[0])
		m.mined.Effort += 1 + m.rowWords/2
		if weight == 0 {
			return false
		}
		m.weights[i] = uint8(min(weight, 255))
		starts[int(m.weights[i])+1]++
	}
	for weight := range 256 {
		starts[weight+1] += starts[weight]
	}
	m.open[0] = slices.Grow(m.open[0][:0], count)[:count]
	for i, weight := range m.weights {
		m.open[0][starts[weight]] = int32(i * m.rowWords)
		starts[weight]++
	}
	return true
}

// search extends the clause, which has depth literals, until it satisfies the open rows.
func (m *Miner) search(open []int32, depth int) {
	usable, branch, helpful := m.usable[depth], m.branch[depth], m.helpful[depth]
	if depth == m.aim.MaxLength-1 {
		m.finish(open, usable, helpful)
		return
	}
	if len(open) == 0 && depth > 0 {
		m.report()
		return
	}
	m.chooseBranch(open, usable, branch)
	copy(helpful, branch)
	for word := range branch {
		for set := branch[word] & usable[word]; set != 0; set = branch[word] & usable[word] {
			if m.mined.Effort > m.aim.Effort || len(m.mined.Clauses) >= m.aim.MaxClauses {
				m.mined.Exhaustive = false
				return
			}
			usable[word] &^= set & -set
			m.clause = append(m.clause, kernels.Literal(64*word+bits.TrailingZeros64(set)))
			copy(m.usable[depth+1], usable)
			if len(m.format.Shape) > 0 {
				m.keepTargetFalse(m.usable[depth+1])
			}
			found, below := len(m.mined.Clauses), m.helpful[depth+1]
			if depth+2 == m.aim.MaxLength {
				m.finish(open, m.usable[depth+1], below)
			} else {
				m.search(m.stillOpen(open, depth+1), depth+1)
			}
			m.clause = m.clause[:depth]
			if len(m.mined.Clauses) == found && len(m.format.Shape) == 0 {
				for i, word := range below {
					usable[i], helpful[i] = usable[i]&word, helpful[i]|word
				}
			}
		}
	}
}

// chooseBranch sets branch to the literals that help the hardest of the first open rows.
func (m *Miner) chooseBranch(open []int32, usable, branch []uint64) {
	copy(branch, usable)
	fewest := m.format.Literals + 1
	for _, offset := range open[:min(len(open), rowsConsidered)] {
		helpers := m.helpers(m.row(offset))
		m.mined.Effort++
		if count := countCommon(helpers, usable); count < fewest {
			fewest = count
			copy(branch, helpers)
		}
	}
}

// stillOpen returns the rows that stay false now that the clause has grown to depth literals.
func (m *Miner) stillOpen(open []int32, depth int) []int32 {
	kept := slices.Grow(m.open[depth][:0], len(open))[:len(open)]
	count := 0
	if len(m.format.Shape) == 0 {
		last := m.clause[depth-1]
		words, shift := m.rows[last>>6:], last&63
		for _, offset := range open {
			kept[count] = offset
			count += int(^words[offset] >> shift & 1)
		}
	} else {
		for _, offset := range open {
			if !m.format.Holds(m.clause, m.row(offset)) {
				kept[count] = offset
				count++
			}
		}
	}
	m.mined.Effort += len(open)
	m.open[depth] = kept
	return kept[:count]
}

// finish reports the clause with each one literal that completes it. The rows may include some that
// the clause's newest literal satisfies. It overwrites usable.
func (m *Miner) finish(rows []int32, usable, helpful []uint64) {
	flat, needed := len(m.format.Shape) == 0, len(m.clause) == 0
	clear(helpful)
	words := m.words
	for i := range words {
		words[i] = int32(i)
	}
	for visited, offset := range rows {
		if flat && len(m.clause) > 0 && hasLiteral(m.rows[offset:], m.clause[len(m.clause)-1]) {
			continue
		}
		completing := m.row(offset)
		if !flat {
			if completing = m.completing(completing, 0); completing == nil {
				continue
			}
		}
		needed = true
		var lost uint64
		kept := 0
		for _, i := range words {
			lost |= usable[i] &^ completing[i]
			usable[i] &= completing[i]
			if words[kept] = i; usable[i] != 0 {
				kept++
			}
		}
		if words = words[:kept]; lost != 0 {
			for i, word := range completing[:len(helpful)] {
				helpful[i] |= word
			}
		}
		if kept == 0 {
			m.mined.Effort += visited + 1
			return
		}
	}
	m.mined.Effort += len(rows)
	if !needed {
		m.report()
		return
	}
	for word, set := range usable {
		for ; set != 0; set &= set - 1 {
			m.clause = append(m.clause, kernels.Literal(64*word+bits.TrailingZeros64(set)))
			m.report()
			m.clause = m.clause[:len(m.clause)-1]
		}
	}
}

func (m *Miner) report() {
	if len(m.mined.Clauses) >= m.aim.MaxClauses {
		m.mined.Exhaustive = false
		return
	}
	clause := slices.Clone(m.clause)
	slices.Sort(clause)
	m.mined.Clauses = append(m.mined.Clauses, clause)
}

// keepTargetFalse removes the literals that would make the clause true in the target.
func (m *Miner) keepTargetFalse(usable []uint64) {
	for i, word := range m.completing(m.aim.Target, 0) {
		usable[i] &^= word
	}
}

// completing returns the literals of which any one would make the clause true on these planes, or nil
// if it is true already. The result is valid until the next call.
func (m *Miner) completing(planes []uint64, level int) []uint64 {
	return m.reduce(planes, level, func(result, child []uint64) {
		for i := range result {
			result[i] &= child[i]
		}
	})
}

// helpers returns literals of which the clause must take at least one to become true in a row where
// it is false. The result is valid until the next call.
func (m *Miner) helpers(row []uint64) []uint64 {
	if len(m.format.Shape) == 0 {
		return row
	}
	usable := m.usable[len(m.clause)]
	return m.reduce(row, 0, func(result, child []uint64) {
		if countCommon(child, usable) < countCommon(result, usable) {
			copy(result, child)
		}
	})
}

// reduce combines the planes in which the clause is false: by union under an existential block, and
// by forAll under a universal one. It returns nil where the clause is true.
func (m *Miner) reduce(planes []uint64, level int, forAll func(result, child []uint64)) []uint64 {
	shape := m.format.Shape
	if level == len(shape) {
		if holdsFrom(shape, level, m.clause, planes) {
			return nil
		}
		return planes
	}
	var result []uint64
	exists, size := level%2 == 1, len(planes)/shape[level]
	for start := 0; start < len(planes); start += size {
		child := m.reduce(planes[start:start+size], level+1, forAll)
		switch {
		case child == nil && exists:
			return nil
		case child == nil:
		case result == nil:
			result = m.partial[level]
			copy(result, child)
		case exists:
			for i := range result {
				result[i] |= child[i]
			}
		default:
			forAll(result, child)
		}
	}
	return result
}

func countCommon(a, b []uint64) int {
	count := 0
	for i, word := range b {
		count += bits.OnesCount64(word & a[i])
	}
	return count
}
