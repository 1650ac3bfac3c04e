package main

import (
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"lemmine": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits CODE ARGS... runs lemmine, and wants that exit code.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			got := 0
			if err := ts.Exec("lemmine", args[1:]...); err != nil {
				exit, ok := err.(interface{ ExitCode() int })
				if !ok {
					ts.Fatalf("%v", err)
				}
				got = exit.ExitCode()
			}
			if strconv.Itoa(got) != args[0] {
				ts.Fatalf("the exit code is %d", got)
			}
		},
	}})
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]byteSize{"512": 512, "1k": 1024, "1.5GiB": 3 << 29, "16 MB": 16 << 20, "": 0, "G": 0, "-1M": 0, "NaN": 0, "1e30T": 0} {
		var got byteSize
		if err := got.Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q is %d, %v", text, got, err)
		}
	}
}
