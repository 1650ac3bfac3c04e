package enumerate

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/kernels"
)

// Sample draws candidates of one length, uniformly and with replacement, and visits the least renaming
// of each that is a minimal survivor. It makes the draws numbered [from, to). A draw depends only on
// its number and the seed, so a sample can be split freely, and a survivor may come more than once.
func (s *Search) Sample(ctx context.Context, length int, seed, from, to uint64, visit Visitor) error {
	draws := kernels.Subsets{Literals: s.Space.Literals, Length: length, Sampled: true, Seed: seed}
	mesh := newMesh(&s.Sieve, s.Space.Literals, length)
	var clause, holding kernels.Clause
	for draws.From = from; draws.From < to; draws.From = draws.To {
		draws.To = draws.From + min(to-draws.From, searchCandidates)
		numbers, err := s.Table.SweepSubsets(ctx, draws)
		if err != nil {
			return err
		}
		holding = holding[:0]
		for _, number := range numbers {
			clause = draws.AppendClause(clause[:0], number)
			if mesh.passes(clause) && !slices.ContainsFunc(s.Needs, func(need []uint64) bool { return !meets(clause, need) }) {
				holding = append(holding, s.Space.leastRenaming(clause)...)
			}
		}
		if err := s.visitMinimal(ctx, holding, length, visit); err != nil {
			return err
		}
	}
	return nil
}
