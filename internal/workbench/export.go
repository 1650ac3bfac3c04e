package workbench

import (
	"context"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/picture"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tlaps"
	"github.com/lemmine/lemmine/internal/unbounded"
)

// A download is a file for the browser to save. The server writes none but the proof.
type download struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

func (b *Bench) export(_ context.Context, r request) (any, error) {
	p := b.describe()
	module := graph.NewModule(b.model, p)
	switch r.Format {
	case "tla":
		return download{module.Name + ".tla", module.Text}, nil
	case "cfg":
		return download{module.Name + ".cfg", module.Config}, nil
	case "svg":
		return download{module.Name + ".svg", string(picture.SVG(p))}, nil
	case "html":
		page, err := HTML(p, Actions(b.model))
		return download{module.Name + ".html", string(page)}, err
	case "tlaps":
		return outline(b.model, p, module)
	}
	return nil, fmt.Errorf("there is no format `%s`", r.Format)
}

// outline returns the module for TLAPS, which extends that of the invariant.
func outline(m *model.Model, p *proof.Proof, module *graph.Module) (download, error) {
	loaded, conjuncts, err := module.Load(m)
	if err != nil {
		return download{}, err
	}
	// The type invariant and the bounds come first, and then a conjunct for each other lemma.
	lemmas := slices.DeleteFunc(slices.Clone(p.Lemmas[1:]), func(l proof.Lemma) bool { return l.TLA == "TRUE" })
	types, conjunctOf := len(conjuncts)-len(lemmas), map[string]ir.Formula{}
	for i, lemma := range lemmas {
		conjunctOf[lemma.Name] = conjuncts[types+i]
	}
	var claims []unbounded.Claim
	for i, conjunct := range conjuncts {
		claim, name := unbounded.Claim{Name: conjunct.Name, Expr: conjunct.Expr, Type: i < types, Support: map[string][]string{}}, p.Lemmas[0].Name
		if !claim.Type {
			name = lemmas[i-types].Name
		}
		for _, o := range p.Obligations {
			if o.Lemma != name || o.Status != proof.Proved {
				continue
			}
			claim.Support[o.Action] = []string{}
			for _, supporter := range o.Support {
				claim.Support[o.Action] = append(claim.Support[o.Action], conjunctOf[supporter].Name)
			}
		}
		claims = append(claims, claim)
	}
	name := module.Name + "_Proofs"
	return download{name + ".tla", tlaps.Export(loaded, name, module.Name, claims, nil)}, nil
}
