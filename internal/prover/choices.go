package prover

import (
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/report"
)

// warnOfChoices names each CHOOSE on whose answer a proof of the instance may rest. Z3 assumes none.
func (r *run) warnOfChoices(in *instance.Instance) {
	if r.Scope == report.Unbounded {
		return
	}
	for _, place := range in.Machine.OpenChoices() {
		r.warn("if the CHOOSE at %s has several candidates, the proof is for the one that lemmine takes, and TLC may take another", place)
	}
}
