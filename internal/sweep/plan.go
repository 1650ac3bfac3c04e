package sweep

import (
	"fmt"
	"iter"
	"math/big"
)

// A plan fixes the candidates of a run, their order, and their cut into pieces.
type plan struct {
	Inputs inputs `json:"inputs"`
	Facts
	// Vocabulary and Columns are hashes of what was made from the inputs.
	Vocabulary string `json:"vocabulary"`
	Columns    string `json:"columns"`
	// Sections lie end to end, by length and then by table.
	Sections  []section `json:"sections"`
	PieceSize uint64    `json:"piece_size"`
	Warnings  []string  `json:"warnings"`
}

// Facts describe the space of a run.
type Facts struct {
	Spec      string   `json:"spec"`
	Variables []string `json:"variables"`
	// AllStates says that States are all the reachable states of the instance, and not a sample.
	States     int    `json:"states"`
	AllStates  bool   `json:"all_states"`
	Atoms      int    `json:"atoms"`
	Rows       int    `json:"rows"`
	Candidates uint64 `json:"candidates"`
}

// A section is the candidates of one table and one length: all of them by rank, or Size draws.
type section struct {
	Table   int    `json:"table"`
	Length  int    `json:"length"`
	Size    uint64 `json:"size"`
	Sampled bool   `json:"sampled,omitempty"`
}

// maxCandidates keeps every sum of counts within a uint64.
const maxCandidates = 1 << 62

// sectionsOf lays out the candidates of tables with these numbers of literals.
func sectionsOf(literals []int, extent Extent) (sections []section, total uint64, err error) {
	sum, unspent := new(big.Int), extent.Sample
	for length := 1; length <= extent.MaxLiterals; length++ {
		var counts []*big.Int
		ofLength := new(big.Int)
		for _, n := range literals {
			counts = append(counts, new(big.Int).Binomial(int64(n), int64(length)))
			ofLength.Add(ofLength, counts[len(counts)-1])
		}
		sampled := false
		if length > extent.ExhaustiveLiterals {
			// The lengths share the sample equally. One that its share covers is swept whole.
			share := new(big.Int).SetUint64(unspent / uint64(extent.MaxLiterals-length+1))
			if sampled = share.Cmp(ofLength) < 0; sampled {
				apportion(counts, ofLength, share)
				ofLength = share
			}
			unspent -= ofLength.Uint64()
		}
		sum.Add(sum, ofLength)
		for table, count := range counts {
			if count.Sign() > 0 {
				sections = append(sections, section{table, length, count.Uint64(), sampled})
			}
		}
	}
	if sum.Cmp(big.NewInt(maxCandidates)) > 0 {
		return nil, 0, fmt.Errorf("%.2g candidates are too many: lower --max-literals, or draw some with --sample", new(big.Float).SetInt(sum))
	}
	return sections, sum.Uint64(), nil
}

// apportion scales counts that add up to total so that they add up to share exactly.
func apportion(counts []*big.Int, total, share *big.Int) {
	reached, given := new(big.Int), new(big.Int)
	for _, count := range counts {
		due := new(big.Int).Mul(reached.Add(reached, count), share)
		count.Sub(due.Quo(due, total), given)
		given = due
	}
}

// A piece is small enough that little is lost with it and that shards get several each, and large
// enough to repay a file.
const (
	smallestPiece = 1 << 16
	usualPiece    = 1 << 23
	fewestPieces  = 1 << 8
	mostPieces    = 1 << 16
)

// pieceSizeFor returns the size that was asked for, or the usual one for zero, unless that makes too many pieces.
func pieceSizeFor(candidates, asked uint64) uint64 {
	if asked == 0 {
		asked = min(max(candidates/fewestPieces, smallestPiece), usualPiece)
	}
	return max(min(asked, maxCandidates), candidates/mostPieces+1)
}

func (p *plan) pieces() int { return int((p.Candidates + p.PieceSize - 1) / p.PieceSize) }

// bounds returns the candidates of a piece, numbered through all the sections.
func (p *plan) bounds(piece int) (from, to uint64) {
	from = uint64(piece) * p.PieceSize
	return from, min(from+p.PieceSize, p.Candidates)
}

// A stretch is the candidates [from, to) of one section.
type stretch struct {
	section  int
	from, to uint64
}

func (p *plan) stretches(from, to uint64) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		var start uint64
		for index, s := range p.Sections {
			end := start + s.Size
			if from < end && start < to && !yield(stretch{index, max(from, start) - start, min(to, end) - start}) {
				return
			}
			start = end
		}
	}
}

// resultStamp is in the result, and pieceStamp in each piece, so that no file of another run is taken.
func (p *plan) resultStamp() string {
	return hashOf(p.Inputs.Spec, p.Inputs.Instance, p.Inputs.Grammar, p.Vocabulary, p.Columns,
		fmt.Sprint(p.Inputs.Seed, p.Sections))
}

func (p *plan) pieceStamp(resultStamp string, piece int) string {
	return hashOf(resultStamp, fmt.Sprint(p.PieceSize, piece)) + "\n"
}
