package sweep

import (
	"context"

	"github.com/lemmine/lemmine/internal/sweep/sealed"
)

// The states of a run.
const (
	Merged   = "merged"
	Running  = "running"
	Unmerged = "unmerged"
	Stopped  = "stopped"
)

// A Status is where a run stands.
type Status struct {
	Outcome
	State string `json:"state"`
	// Swept counts the candidates of the pieces that are done, and Found their survivors.
	Swept   uint64 `json:"swept"`
	Found   uint64 `json:"found"`
	Damaged []int  `json:"damaged_pieces,omitempty"`
	// Shards is the count with which the run was last divided, or zero.
	Shards  int   `json:"shards,omitempty"`
	Running []int `json:"running_shards,omitempty"`
}

// Inspect checks every piece of a run, and changes nothing.
func Inspect(ctx context.Context, dir string) (*Status, error) {
	s, err := openStore(dir)
	if err != nil && directory(dir).isLocked(sharedFiles) {
		return &Status{State: Running}, nil // the first process is building the columns
	}
	if err != nil {
		return nil, err
	}
	found, err := s.survey(ctx, Shard{})
	if err != nil {
		return nil, err
	}
	status := &Status{
		Outcome: Outcome{Facts: s.Facts, Pieces: s.pieces(), Done: s.pieces() - len(found.missing), Warnings: s.Warnings},
		Swept:   found.done.Candidates, Found: found.done.Found, Damaged: found.damaged, Shards: s.shardCount(),
	}
	if status.Totals, err = s.readResult(nil); err != nil && !sealed.Lost(err) {
		return nil, err
	}
	if status.Shards > 0 {
		status.Missing = shardsOf(found.missing, status.Shards)
	}
	for _, index := range status.Missing {
		if s.isLocked(Shard{index, status.Shards}.lockName()) {
			status.Running = append(status.Running, index)
		}
	}
	switch {
	case status.Totals != nil:
		status.State = Merged
	case len(status.Running) > 0 || s.isLocked(Shard{}.lockName()) || s.isLocked(sharedFiles):
		status.State = Running
	case len(found.missing) == 0:
		status.State = Unmerged
	default:
		status.State = Stopped
	}
	return status, nil
}
