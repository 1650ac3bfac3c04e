package unbounded

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

type example struct {
	path   string
	lemmas []string
	// mutation replaces its first text by its second in the first lemma that has it.
	mutation    [2]string
	assumptions []string
}

var examples = []example{
	{"lock/Lock", []string{
		`\A c \in Client : c \in holding \/ Message("grant", c) \in network \/ Message("release", c) \in network => owner = c`,
		`\A c, d \in Client : Message("release", c) \in network => d \notin holding /\ Message("grant", d) \notin network`,
		`\A c, d \in Client : Message("grant", c) \in network => d \notin holding`,
	}, [2]string{`owner = c`, `owner # Nobody`}, nil},
	{"commit/Commit", []string{
		`\A s \in Shard : phase[s] = "committed" => decision = "commit"`,
		`\A s \in Shard : phase[s] \in {"working", "aborted"} => decision # "commit"`,
		`\A s \in counted \cup promises : decision = "none" => phase[s] = "prepared"`,
	}, [2]string{`counted \cup promises`, `counted \cap promises`}, nil},
	{"election/Election", []string{
		`\A n \in leaders : IsQuorum(tally[n])`,
		`\A n, p \in Node : n \in tally[p] => <<n, p>> \in ballots`,
		`\A n, p, q \in Node : <<n, p>> \in ballots /\ <<n, q>> \in ballots => p = q /\ n \in voted`,
	}, [2]string{`IsQuorum(tally[n])`, `Cardinality(tally[n]) >= 1`}, []string{"IsFiniteSet(Node)"}},
	{"parcels/Parcels", []string{
		`\A p \in receipts \cup posted : \E d \in Depot : p \in stock[d] \/ <<p, d>> \in vans`,
	}, [2]string{`\E d`, `\A d`}, nil},
	{"channel/Channel", []string{
		`Len(sent) = Len(received) + Len(wire)`,
		`\A i \in DOMAIN wire : Same(wire, i, sent, Len(received) + i)`,
	}, [2]string{`Len(received) + i`, `i`}, nil},
	{"cache/Cache", nil, [2]string{}, nil},
}

func (e example) load(t *testing.T) *model.Model {
	t.Helper()
	testenv.Tool(t, "z3")
	m, err := model.Load(model.Options{Path: filepath.Join("..", "..", "examples", e.path+".tla")})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// claimsOf returns the type invariant if there is one, then Safety, then the lemmas.
func claimsOf(t *testing.T, m *model.Model, lemmas ...string) []Claim {
	t.Helper()
	var claims []Claim
	if m.Type != nil {
		claims = append(claims, Claim{Name: m.Type.Name, Expr: m.Type.Expr, Type: true})
	}
	for _, text := range append([]string{"Safety"}, lemmas...) {
		e, err := m.Expr(source.New("lemma", text))
		if err != nil {
			t.Fatal(err)
		}
		claims = append(claims, Claim{Name: text, Expr: e})
	}
	return claims
}

func mustProve(t *testing.T, m *model.Model, claims []Claim, options Options) *Result {
	t.Helper()
	result, err := Prove(t.Context(), m, claims, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func cvc5Verdict(t *testing.T, file string, effort int) string {
	t.Helper()
	output, _ := exec.Command(testenv.Tool(t, "cvc5"), "--quiet", "--finite-model-find", fmt.Sprint("--rlimit-per=", effort), file).CombinedOutput()
	verdict := strings.TrimSpace(string(output))
	if !slices.Contains([]string{"sat", "unsat", "unknown"}, verdict) {
		t.Errorf("cvc5 says of %s: %s", file, verdict)
	}
	return verdict
}

func TestExamplesAreProvedAndCvc5FindsNoModel(t *testing.T) {
	for _, e := range examples {
		t.Run(e.path, func(t *testing.T) {
			t.Parallel()
			m, folder := e.load(t), t.TempDir()
			result := mustProve(t, m, claimsOf(t, m, e.lemmas...), Options{KeepDir: folder})
			if safe := e.lemmas != nil; result.Proved != safe || !slices.Equal(result.Assumptions, e.assumptions) {
				t.Fatalf("proved: %v, assuming %q, with open obligations %v", result.Proved, result.Assumptions, result.Open)
			}
			files, err := filepath.Glob(filepath.Join(folder, "*.smt2"))
			if err != nil || len(files) != result.Obligations {
				t.Fatalf("%d files for %d obligations: %v", len(files), result.Obligations, err)
			}
			models := 0
			for _, file := range files {
				if cvc5Verdict(t, file, 20_000) == "sat" {
					models++
				}
			}
			if (models == 0) != result.Proved || models > len(result.Open) {
				t.Errorf("cvc5 finds %d models for %d open obligations", models, len(result.Open))
			}
		})
	}
}

// circuitVerdicts decides each obligation on the instance, by SAT.
func circuitVerdicts(t *testing.T, m *model.Model, claims []Claim) map[[2]string]bool {
	t.Helper()
	var goal instance.Goal
	for _, claim := range claims[1:] {
		goal.Properties = append(goal.Properties, ir.Formula{Name: claim.Name, Expr: claim.Expr})
	}
	in, err := instance.Build(t.Context(), m.Spec, goal, instance.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	verdicts := map[[2]string]bool{}
	for i, node := range append([]*induct.Node{in.Frame}, in.Properties...) {
		for _, o := range in.Obligations(node) {
			holds, _, err := in.Holds(t.Context(), o, in.Properties)
			if err != nil {
				t.Fatal(err)
			}
			verdicts[[2]string{claims[i].Name, o.Action.Formula.Name}] = holds
		}
	}
	return verdicts
}

// pinnedVerdicts decides each obligation with Z3, assuming that every sort is that of the instance.
func pinnedVerdicts(ctx context.Context, m *model.Model, claims []Claim) (map[[2]string]bool, error) {
	claims = slices.Clone(claims)
	everything := map[string][]string{}
	for i := range claims {
		claims[i].Support = everything
		for _, action := range m.Actions {
			everything[action.Name] = append(everything[action.Name], claims[i].Name)
		}
	}
	p, err := newProof(ctx, m, claims, Options{Assume: m.Instance()})
	if err != nil {
		return nil, err
	}
	verdicts := map[[2]string]bool{}
	for _, o := range p.obligations {
		if o.proof == nil {
			if err := p.decide(ctx, o, brief); err != nil {
				return nil, err
			}
		}
		key := [2]string{o.claim, o.step.Name}
		if o.index < 0 {
			key[0] = claims[0].Name
		}
		soFar, seen := verdicts[key]
		verdicts[key] = o.proof != nil && (soFar || !seen)
	}
	return verdicts, nil
}

func TestPinnedSortsAgreeWithTheCircuit(t *testing.T) {
	for _, e := range examples {
		variants := [][]string{e.lemmas}
		if at := slices.IndexFunc(e.lemmas, func(lemma string) bool { return strings.Contains(lemma, e.mutation[0]) }); at >= 0 {
			mutated := slices.Clone(e.lemmas)
			mutated[at] = strings.Replace(mutated[at], e.mutation[0], e.mutation[1], 1)
			variants = append(variants, mutated, e.lemmas[:len(e.lemmas)-1])
		}
		for i, lemmas := range variants {
			t.Run(fmt.Sprint(e.path, i), func(t *testing.T) {
				t.Parallel()
				m := e.load(t)
				claims := claimsOf(t, m, lemmas...)
				want := circuitVerdicts(t, m, claims)
				got, err := pinnedVerdicts(t.Context(), m, claims)
				if err != nil || len(got) != len(want) {
					t.Fatalf("%d obligations against the circuit's %d: %v", len(got), len(want), err)
				}
				inductive := true
				for key, holds := range want {
					inductive = inductive && holds
					// Only the circuit may use a constraint.
					if got[key] != holds && (got[key] || len(m.Constraints) == 0) {
						t.Errorf("%q: Z3 says %v, the circuit %v", key, got[key], holds)
					}
				}
				if inductive != (i == 0 && lemmas != nil) {
					t.Errorf("inductive on the instance: %v", inductive)
				}
			})
		}
	}
}
