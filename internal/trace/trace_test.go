package trace

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// Neither its initial states nor the successors under Pick can be listed.
const counter = `
VARIABLES n, chosen
Init == n = 0 /\ chosen \subseteq 1..40
Count == n' = n + 1 /\ UNCHANGED chosen
Pick == chosen' \subseteq 1..40 /\ UNCHANGED n
Next == Count \/ Pick`

func step(action string, n, chosen int64) Step {
	return Step{action, value.State{value.Int(n), value.Range(39, chosen)}}
}

func TestReplay(t *testing.T) {
	spec := spectest.Load(t, counter, "")
	first := step("Init", 0, 40)
	if err := Replay(t.Context(), spec, Trace{first, step("Count", 1, 40), step("Pick", 1, 39)}); err != nil {
		t.Error(err)
	}
	for want, wrong := range map[string]Trace{
		"is empty":                          nil,
		"not an initial state":              {step("Init", 0, 41)},
		"its action is `Count`":             {step("Count", 0, 40)},
		"state 2 of the trace: `Pick` does": {first, step("Pick", 1, 40)},
		"state 3 of the trace: `Count`":     {first, step("Count", 1, 40), step("Count", 3, 40)},
		"no action `Jump`":                  {first, step("Jump", 1, 40)},
		"state 2 of the trace does not":     {first, {"Count", value.State{value.Int(1)}}},
		"state 1 of the trace does not":     {{"Init", make(value.State, 2)}},
	} {
		spectest.WantError(t, Replay(t.Context(), spec, wrong), want)
	}
}

func TestFormat(t *testing.T) {
	got := Format(spectest.Load(t, counter, ""), Trace{step("Init", 0, 40), step("Count", 1, 40)}, Marks{"(", ")"})
	want := `State 1: <Initial predicate>
/\ n = 0
/\ chosen = {39, 40}

State 2: <Count>
/\ n = (1)
/\ chosen = {39, 40}
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

var oneVariable = &ir.Spec{Name: "One", Variables: []*ir.Variable{{Name: "v"}}}

func TestFormatKeepsControlCharactersFromTheTerminal(t *testing.T) {
	got := Format(oneVariable, Trace{{"Init", value.State{value.String("\x1b[2J")}}}, ColourMarks)
	if !strings.HasSuffix(got, ">\nv = \"\uFFFD[2J\"\n") {
		t.Errorf("got %q", got)
	}
}

func TestWriteITF(t *testing.T) {
	yes := []value.Value{value.True}
	v := value.Tuple(value.Int(-1<<60), value.String(`"`), value.Set(value.Model("m")), value.EmptySet, value.EmptyTuple,
		value.Record([]string{"a"}, yes), value.Record([]string{"#set"}, yes), value.Function([]value.Value{value.Tuple(yes...)}, yes))
	var written bytes.Buffer
	if err := WriteITF(&written, oneVariable, Trace{{"Init", value.State{value.False}}, {"Go", value.State{v}}}); err != nil {
		t.Fatal(err)
	}
	decode := func(text string) (decoded any) {
		if err := json.Unmarshal([]byte(text), &decoded); err != nil {
			t.Fatal(err)
		}
		return decoded
	}
	want := `{"#meta": {"format": "ITF", "source": "One.tla"}, "vars": ["v"], "states": [
		{"#meta": {"index": 0, "action": "Init"}, "v": false},
		{"#meta": {"index": 1, "action": "Go"}, "v": [{"#bigint": "-1152921504606846976"}, "\"", {"#set": ["m"]}, {"#set": []}, [],
			{"a": true}, {"#map": [["#set", true]]}, {"#map": [[[true], true]]}]}]}`
	if !reflect.DeepEqual(decode(written.String()), decode(want)) {
		t.Errorf("got %s", &written)
	}
}
