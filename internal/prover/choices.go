package prover

import (
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/report"
)

// warnOfChoices names each CHOOSE or fold on whose answer a proof of the instance may rest. Z3 assumes none.
func (r *run) warnOfChoices(in *instance.Instance) {
	if r.Scope == report.Unbounded {
		return
	}
	for _, place := range in.Machine.OpenChoices() {
		r.warn("if the order of the candidates at %s matters, the proof is for that of lemmine, and your TLC may have another", place)
	}
}
