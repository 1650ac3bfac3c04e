package graph

import (
	"strings"

	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tlaps"
	"github.com/lemmine/lemmine/internal/unbounded"
)

// Claims loads the module, and returns what it claims at every size: each conjunct but the derived
// bounds, with its support.
func (module *Module) Claims(m *model.Model) (*model.Model, []unbounded.Claim, error) {
	loaded, conjuncts, err := module.Load(m)
	if err != nil {
		return nil, nil, err
	}
	nameOf := map[string]string{}
	for _, conjunct := range conjuncts {
		if conjunct.Name != module.bounds {
			nameOf[module.lemmaOf[conjunct.Name]] = conjunct.Name
		}
	}
	var claims []unbounded.Claim
	for _, conjunct := range conjuncts {
		if conjunct.Name == module.bounds {
			continue
		}
		lemma := module.proof.Lemma(module.lemmaOf[conjunct.Name])
		claim := unbounded.Claim{Name: conjunct.Name, Expr: conjunct.Expr, Type: lemma.Role == proof.Type, Support: map[string][]string{}}
		for _, o := range module.proof.Obligations {
			for _, name := range o.Support {
				if o.Lemma == lemma.Name {
					claim.Support[o.Action] = append(claim.Support[o.Action], nameOf[name])
				}
			}
		}
		claims = append(claims, claim)
	}
	return loaded, claims, nil
}

// ProofsSuffix follows the name of a module in that of its TLAPS proof.
const ProofsSuffix = "_Proofs"

// TLAPS returns a proof module for the invariant. Where Z3 needed other support than the instance did,
// supports gives it, by claim and action.
func (module *Module) TLAPS(m *model.Model, supports []unbounded.Claim) (string, error) {
	loaded, claims, err := module.Claims(m)
	if err != nil {
		return "", err
	}
	for i := range min(len(supports), len(claims)) {
		if supports[i].Name == claims[i].Name {
			claims[i].Support, claims[i].Descents = supports[i].Support, supports[i].Descents
		}
	}
	text := tlaps.Export(loaded, module.Name+ProofsSuffix, module.Name, claims, module.proof.Assumptions)
	return strings.Replace(text, "\n", "\n"+Mark+"\n", 1), nil
}
