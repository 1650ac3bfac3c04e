package workbench

import (
	"context"
	"fmt"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/picture"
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
		text, err := module.TLAPS(b.model, nil)
		return download{module.Name + graph.ProofsSuffix + ".tla", text}, err
	}
	return nil, fmt.Errorf("there is no format `%s`", r.Format)
}
