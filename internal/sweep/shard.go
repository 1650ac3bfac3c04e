package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// MaxShards is the most parts into which a run can be divided.
const MaxShards = mostPieces

// A Shard is part Index of Count, from 1. It takes every Count-th piece: the cost of a piece depends on
// where it lies in the space, and so each shard gets some of every kind. The zero Shard is the whole run.
type Shard struct{ Index, Count int }

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > MaxShards {
		return Shard{}, fmt.Errorf("a shard is I/N, with I from 1 to N and N at most %d, such as 3/8; not %q", MaxShards, text)
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

func (s Shard) owns(piece int) bool { return s.Count == 0 || piece%s.Count == s.Index-1 }

func (s Shard) lockName() string {
	if s.Count == 0 {
		return "whole"
	}
	return fmt.Sprintf("%d-of-%d", s.Index, s.Count)
}

// shardsOf returns the ascending indices of the shards, out of count, that own some of the pieces.
func shardsOf(pieces []int, count int) []int {
	indices := make([]int, len(pieces))
	for i, piece := range pieces {
		indices[i] = piece%count + 1
	}
	slices.Sort(indices)
	return slices.Compact(indices)
}

// Ranges writes ascending numbers as "1-3, 7".
func Ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		last := 0
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := strconv.Itoa(numbers[0])
		if last > 0 {
			part += "-" + strconv.Itoa(numbers[last])
		}
		parts, numbers = append(parts, part), numbers[last+1:]
	}
	return strings.Join(parts, ", ")
}
