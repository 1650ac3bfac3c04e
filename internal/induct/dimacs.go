package induct

import (
	"io"

	"github.com/lemmine/lemmine/internal/circuit"
)

// WriteDIMACS writes a formula that is unsatisfiable just if the hypotheses suffice for an obligation.
func (s *System) WriteDIMACS(w io.Writer, o *Obligation, hypotheses []*Node) error {
	var assumptions []circuit.Wire
	if !o.Action.Initial {
		assumptions = append(wiresOf(hypotheses), s.within, s.Frame.Wire, o.Node.Wire)
	}
	return s.newSolver().WriteDIMACS(w, append([]circuit.Wire{circuit.False}, o.violations...), assumptions...)
}
