package sizes

import (
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/model"
)

// load returns a spec whose initial predicate uses the given names.
func load(t *testing.T, head, used, constants string) *model.Model {
	t.Helper()
	m, err := model.FromText("---- MODULE Sized ----\nEXTENDS Naturals, FiniteSets\nVARIABLE x\n"+head+
		"\nInit == x = <<"+used+">>\nNext == x' = x\n====\n", "CONSTANTS "+constants)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestLarger(t *testing.T) {
	const quorums = "CONSTANTS Node, Quorum"
	for _, c := range []struct {
		name, head, used, constants string
		options                     Options
		want                        []string
		skipped                     int
	}{
		{name: "each dimension alone", head: "CONSTANTS Node, N, Nil, Idle", used: "Node, N, Nil", constants: "Node = {n1, n2} N = 3 Nil = Nil Idle = 1",
			want: []string{"Node={n1, n2, n3}", "N=4"}},
		{name: "strings and numbers", head: "CONSTANTS A, B", used: "A, B", constants: `A = {"a"} B = {1, 2}`,
			want: []string{`A={"a", "a2"}`, "B={1, 2, 3}"}},
		{name: "a name that is taken", head: "CONSTANTS A, B\nv3 == 0", used: "A, B", constants: "A = {v1} B = {v2}",
			want: []string{"A={v1, v4}", "B={v2, v4}"}},
		{name: "smallest majorities", head: quorums, used: "Node, Quorum", constants: "Node = {n1, n2} Quorum = {{n1, n2}}",
			want: []string{"Node={n1, n2, n3} Quorum={{n1, n2}, {n1, n3}, {n2, n3}}"}},
		{name: "all majorities", head: quorums, used: "Node, Quorum", constants: "Node = {a1, a2, a3} Quorum = {{a1, a2}, {a1, a3}, {a2, a3}, {a1, a2, a3}}",
			want: []string{"Node={a1, a2, a3, a4} Quorum={{a1, a2, a3}, {a1, a2, a4}, {a1, a3, a4}, {a2, a3, a4}, {a1, a2, a3, a4}}"}},
		{name: "other quorums", head: quorums, used: "Node, Quorum", constants: "Node = {n1, n2} Quorum = {{n1}}",
			want: []string{"Node={n1, n2, n3} Quorum={{n1}, {n1, n3}}"}},
		{name: "majorities that would miss a second system", head: "CONSTANTS Node, P, Q\nASSUME \\A p \\in P, q \\in Q : p \\cap q # {}",
			used: "Node, P, Q", constants: "Node = {n1, n2} P = {{n1, n2}} Q = {{n1}}",
			want: []string{"Node={n1, n2, n3} P={{n1, n2}, {n1, n2, n3}} Q={{n1}, {n1, n3}}"}},
		{name: "a formula follows by itself", head: quorums + "\nAll == {Node}", used: "Quorum", constants: "Node = {n1} Quorum <- All",
			want: []string{"Node={n1, n2}"}},
		{name: "a subset stays", head: "CONSTANTS Node, Faulty", used: "Node, Faulty", constants: "Node = {n1, n2} Faulty = {n2}",
			want: []string{"Node={n1, n2, n3}"}},
		{name: "a range follows its bound", head: "CONSTANT Max\nFew == 0..2", used: "Max, Nat", constants: "Max = 2 Nat <- Few",
			want: []string{"Max=3 Nat={0, 1, 2, 3}", "Nat={0, 1, 2, 3}"}},
		{name: "only odd sizes", head: "CONSTANT N\nASSUME N % 2 = 1", used: "N", constants: "N = 3", want: []string{"N=5"}, skipped: 1},
		{name: "the user's assumption", head: "CONSTANT N", used: "N", constants: "N = 3", options: Options{Assume: []string{"N < 4"}}, skipped: 2},
		{name: "a pinned dimension", head: "CONSTANTS M, N", used: "M, N", constants: "M = 1 N = 3", options: Options{Pinned: []string{"M"}},
			want: []string{"N=4"}},
		{name: "everything pinned", head: "CONSTANT N", used: "N", constants: "N = 3", options: Options{Pinned: []string{"N"}}, want: []string{"N=4"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			larger, skipped, err := Larger(t.Context(), load(t, c.head, c.used, c.constants), c.options)
			var got []string
			for _, instance := range larger {
				got = append(got, strings.Join(instance.Constants, " "))
			}
			if err != nil || !slices.Equal(got, c.want) || len(skipped) != c.skipped {
				t.Errorf("got %q, want %q; skipped %q; error %v", got, c.want, skipped, err)
			}
		})
	}
}

func TestOneNameInTwoModulesGrowsAsOne(t *testing.T) {
	m := load(t, "---- MODULE Inner ----\nRound == Nat\n====\nI == INSTANCE Inner\nRound == Nat", "Round, I!Round", "Round = {0}")
	m, err := m.WithConstants([]string{"I!Round={0}"})
	if err != nil {
		t.Fatal(err)
	}
	larger, _, err := Larger(t.Context(), m, Options{})
	if want := []string{"Round={0, 1}", "I!Round={0, 1}"}; err != nil || len(larger) != 1 || !slices.Equal(larger[0].Constants, want) {
		t.Errorf("got %q and %v", larger, err)
	}
}

func TestAnInstanceGrowsAgain(t *testing.T) {
	m := load(t, "CONSTANTS Node, Quorum, Rank\nOnes == [n \\in {\"n1\"} |-> 1]", "Node, Quorum, Rank", `Node = {"n1"} Quorum = {{"n1"}} Rank <- Ones`)
	var description string
	for range 3 {
		larger, _, err := Larger(t.Context(), m, Options{})
		if err != nil || len(larger) != 1 {
			t.Fatalf("got %q and %v", larger, err)
		}
		if m, err = m.WithConstants(larger[0].Constants); err != nil {
			t.Fatal(err)
		}
		description = larger[0].Description
	}
	if want := "Node has 4 members; Quorum is the smallest majorities of Node; Rank repeats its last entry for the new member of Node"; description != want {
		t.Errorf("got %q", description)
	}
}
