package bench

import (
	_ "embed"
	"encoding/json"
)

//go:embed published.json
var publishedJSON []byte

// A publication is what endive's authors measured. It is only shown: no run and no ratio depends on it.
type publication struct {
	Source   string                     `json:"source"`
	Hardware string                     `json:"hardware"`
	Specs    map[string]publishedResult `json:"specs,omitempty"`
}

type publishedResult struct {
	Seconds   float64 `json:"seconds"`
	Conjuncts int     `json:"conjuncts"`
}

func readPublication() (p publication, err error) {
	err = json.Unmarshal(publishedJSON, &p)
	return p, err
}
