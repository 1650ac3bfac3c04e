package picture

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/proof"
)

// randomProof has cycles, lemmas that nothing needs, and a few open obligations.
func randomProof(seed uint64, lemmas, actions int) *proof.Proof {
	random, p := rand.New(rand.NewPCG(seed, 0)), &proof.Proof{Spec: "Random"}
	for i := range lemmas {
		name := fmt.Sprint("Lemma", i)
		p.Lemmas = append(p.Lemmas, proof.Lemma{Name: name, Role: proof.Mined, TLA: "TRUE"})
		for action := range actions {
			o := proof.Obligation{Lemma: name, Action: fmt.Sprint("Action", action), Status: proof.Proved}
			if i > 0 && random.IntN(200) == 0 {
				o.Status = proof.Open
			}
			for odds := 8; i > 0 && random.IntN(odds) == 0; odds = 4 {
				if other := fmt.Sprint("Lemma", 1+random.IntN(min(2*i+4, lemmas-1))); other != name && !slices.Contains(o.Support, other) {
					o.Support = append(o.Support, other)
				}
			}
			p.Obligations = append(p.Obligations, o)
		}
	}
	p.SetStatuses()
	return p
}

type group struct {
	Lemma   string   `xml:"data-lemma,attr"`
	Action  string   `xml:"data-action,attr"`
	Support string   `xml:"data-support,attr"`
	Title   string   `xml:"title"`
	Texts   []string `xml:"text"`
}

func groupsOf(t *testing.T, p *proof.Proof) []group {
	t.Helper()
	var picture struct {
		Groups []group `xml:"g>g"`
	}
	if err := xml.Unmarshal(SVG(p), &picture); err != nil {
		t.Fatal(err)
	}
	return picture.Groups
}

func TestAllThatMattersIsDrawn(t *testing.T) {
	for seed := range 60 {
		p := randomProof(uint64(seed), seed, 20)
		var want, got []string
		arrows := 0
		for _, lemma := range p.Lemmas {
			want = append(want, lemma.Name+"//")
		}
		for _, o := range p.Obligations {
			if o.Status == proof.Open || len(o.Support) > 0 {
				for _, name := range append([]string{""}, o.Support...) {
					want, arrows = append(want, o.Lemma+"/"+o.Action+"/"+name), arrows+1
				}
			}
		}
		for _, g := range groupsOf(t, p) {
			got = append(got, g.Lemma+"/"+g.Action+"/"+g.Support)
		}
		slices.Sort(want)
		slices.Sort(got)
		if !slices.Equal(got, want) || bytes.Count(DOT(p), []byte(" -> ")) != arrows {
			t.Fatalf("seed %d draws %v, want %v", seed, got, want)
		}
		if !bytes.Equal(SVG(p), SVG(p)) {
			t.Fatalf("seed %d is drawn in two ways", seed)
		}
	}
}

func TestNothingOverlaps(t *testing.T) {
	for seed := range 60 {
		l := arrange(cardsOf(randomProof(uint64(seed), seed, 20)))
		for i, a := range l.boxes {
			if a.x < 0 || a.y < 0 || a.x+a.width > l.width || a.y+a.height > l.height {
				t.Fatalf("seed %d: a box is outside the picture", seed)
			}
			for _, b := range l.boxes[:i] {
				if a.x <= b.x+b.width && b.x <= a.x+a.width && a.y <= b.y+b.height && b.y <= a.y+a.height {
					t.Fatalf("seed %d: two boxes overlap at %g, %g", seed, a.x, a.y)
				}
			}
		}
	}
}

func TestATreeHasNoCrossings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	cards := make([]card, 50)
	for i := 1; i < len(cards); i++ {
		parent := &cards[random.IntN(i)]
		parent.rows = append(parent.rows, row{support: []int{i}})
	}
	l := arrange(cards)
	if count := l.crossings(); count != 0 {
		t.Errorf("%d crossings", count)
	}
	slices.Reverse(l.ranks[2])
	settle(l.ranks[2], func(*box) float64 { return 0 })
	if l.crossings() == 0 {
		t.Error("turning a rank over crosses nothing")
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `"]; </text><a>&\N %s`
	p := &proof.Proof{Spec: text, Lemmas: []proof.Lemma{{Name: text, TLA: `x \in` + "\x00\xff", Origin: text}}}
	p.Obligations = []proof.Obligation{{Lemma: text, Action: text, Status: proof.Open, Support: []string{"Absent"}}, {Lemma: "Absent"}}
	groups := groupsOf(t, p)
	if len(groups) != 2 || !slices.Equal(groups[0].Texts, []string{text, "from " + text}) || groups[1].Action != text ||
		!strings.Contains(groups[0].Title, `x \in`) {
		t.Errorf("the picture holds %+v", groups)
	}
	if dot := string(DOT(p)); !strings.Contains(dot, `n0_0 [label="\"]; </text><a>&amp;\\N %s", `) || strings.Contains(dot, "\x00") {
		t.Errorf("the DOT is\n%s", dot)
	}
}

func BenchmarkSVG(b *testing.B) {
	p := randomProof(1, 50, 20)
	for b.Loop() {
		SVG(p)
	}
}
