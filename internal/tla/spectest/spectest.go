// Package spectest lets a test write a spec in a few lines.
package spectest

import (
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// Load returns the spec of a module with that body, which defines Init and Next and may use the standard
// modules. Cfg holds the rest of its configuration.
func Load(t testing.TB, body, cfg string) *ir.Spec {
	t.Helper()
	module := "---- MODULE Test ----\nEXTENDS Integers, Sequences, FiniteSets, TLC, Randomization\n" + body + "\n====\n"
	loaded, err := model.FromText(module, "INIT Init\nNEXT Next\n"+cfg)
	if err != nil {
		t.Fatalf("%v\n%s", err, module)
	}
	return loaded.Spec
}

// Body returns what spec defines name to be.
func Body(t testing.TB, spec *ir.Spec, name string) *ir.Expr {
	t.Helper()
	for _, def := range spec.Definitions {
		if def.Name == name {
			return def.Body
		}
	}
	t.Fatalf("the spec does not define %s", name)
	return nil
}

// WantError fails the test unless err has those words.
func WantError(t testing.TB, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}
