package sweep

import (
	"bufio"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// victimVariable makes the test program sweep into the folder that it names.
const victimVariable = "LEMMINE_TEST_SWEEP_INTO"

func TestMain(m *testing.M) {
	dir := os.Getenv(victimVariable)
	if dir == "" {
		os.Exit(m.Run())
	}
	// The victim says when it takes a step, and waits for leave to go on, so it cannot outrun its test.
	settings := settingsFor(dir)
	settings.Meter = &progress.Meter{OnStatus: func(line string) {
		fmt.Println(line)
		_, _ = os.Stdin.Read(make([]byte, 1)) // with no test left to wait for, it goes on
	}}
	spec, err := model.Load(model.Options{Path: batonPath})
	if err == nil {
		_, err = Run(context.Background(), spec, settings)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// kill starts a sweep, and kills it a moment after a number of steps, which may be in the middle of any
// write. It returns the last step, and whether the sweep died of it or had finished.
func kill(t *testing.T, dir string, steps int, moment time.Duration) (last string, killed bool) {
	victim := exec.CommandContext(t.Context(), os.Args[0])
	victim.Env, victim.Stderr = append(os.Environ(), victimVariable+"="+dir), os.Stderr
	leave, err := victim.StdinPipe()
	must(t, err)
	out, err := victim.StdoutPipe()
	must(t, err)
	must(t, victim.Start())
	for lines := bufio.NewScanner(out); steps > 0 && lines.Scan(); steps-- {
		last = lines.Text()
		fmt.Fprint(leave, "\n")
	}
	if steps > 0 {
		must(t, victim.Wait())
		return last, false
	}
	time.Sleep(moment)
	_ = victim.Process.Kill() // it may have just finished
	return last, victim.Wait() != nil
}

func TestFiftyKillsLoseNothing(t *testing.T) {
	want, random := reference(t), rand.New(rand.NewPCG(8, 50))
	phases := map[string]bool{}
	for kills := 0; kills < 50; {
		dir := t.TempDir()
		for attempt := 0; ; attempt++ {
			last, killed := kill(t, dir, 1+random.IntN(12+8*attempt), time.Duration(random.IntN(1500))*time.Microsecond)
			if !killed {
				break
			}
			kills++
			if phase := last[:5]; phase[0] > '9' {
				phases[phase] = true
			} else {
				phases["sweep"] = true
			}
			if status, err := Inspect(t.Context(), dir); err == nil && len(status.Damaged) > 0 {
				t.Fatalf("a kill after %q damaged pieces %v", last, status.Damaged)
			}
		}
		expectFiles(t, dir, want)
	}
	if !phases["build"] || !phases["sweep"] || !phases["mergi"] {
		t.Errorf("the kills came only in %v", phases)
	}
}
