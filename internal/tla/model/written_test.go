package model

import (
	"slices"
	"testing"
)

func TestAsWrittenKeepsOnlyTheConstants(t *testing.T) {
	m, err := FromText("---- MODULE M ----\nEXTENDS Naturals\nCONSTANT N\nFew == 0..N\nTop == 9\n====", "CONSTANTS N = 2 Nat <- Few Top = 1")
	if err != nil {
		t.Fatal(err)
	}
	written, err := m.AsWritten()
	if err != nil {
		t.Fatal(err)
	}
	if got := written.Instance(); !slices.Equal(got, []string{"N = 2"}) {
		t.Errorf("the instance is %q", got)
	}
	if again, err := written.AsWritten(); again != written || err != nil {
		t.Errorf("a model that replaces nothing was loaded again: %v", err)
	}
}
