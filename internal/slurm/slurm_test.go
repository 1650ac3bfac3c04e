package slurm

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/testenv"
)

// fakeSbatch numbers its jobs, records its arguments, and runs each task at once.
const fakeSbatch = `#!/bin/sh
echo >>"$RECORD/jobs"
job=$(($(wc -l <"$RECORD/jobs")))
[ $job != "${REFUSE-}" ] || { echo "sbatch: error: invalid partition" >&2; exit 1; }
printf '%s\0' "$@" >"$RECORD/$job.arguments"
cat >"$RECORD/script"
last=0
for argument; do case $argument in --array=0-*) last=${argument#*0-} ;; esac; done
for task in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$task sh "$RECORD/script" >>"$RECORD/output"; done
echo "$job;cluster"
`

// fakeCluster returns a folder, and what reads the words of a file in it.
func fakeCluster(t *testing.T) (dir string, words func(name string) []string) {
	testenv.Tool(t, "sh")
	dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "sbatch"), []byte(fakeSbatch), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("RECORD", dir)
	return dir, func(name string) []string {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return strings.Split(strings.TrimSuffix(string(data), "\x00"), "\x00")
	}
}

func TestEachShardRunsOnceWithItsWordsIntact(t *testing.T) {
	dir, words := fakeCluster(t)
	const awkward = "it's \"$HOME\" `date` \\ %s *\nEND\nEND_\n#SBATCH --hold"
	job := Job{
		Resources: Resources{Partition: awkward, Time: "8:00:00", GPUs: "a100:2", CPUs: 4, Options: []string{"--comment=" + awkward}},
		Folder:    dir, Logs: filepath.Join(dir, "my 100% logs"),
		Command: []string{"printf", `%s\0`, awkward, ""}, Last: []string{"printf", `%s\0`, "last"},
		Shards: []int{2, 3, 5, 700, 2000}, Count: 2000, ArrayLimit: 3,
	}
	jobs, err := job.Submit(t.Context())
	if err != nil || !slices.Equal(jobs, []string{"1", "2", "3"}) {
		t.Fatalf("got %v, %v from\n%s", jobs, err, job.Script())
	}
	var want []string
	for _, shard := range []string{"2", "3", "5", "700", "2000"} {
		want = append(want, awkward, "", "--shard="+shard+"/2000")
	}
	if got := words("output"); !slices.Equal(got, append(want, "last")) {
		t.Errorf("the tasks were given %q", got)
	}
	common := []string{"--partition=" + awkward, "--time=8:00:00", "--cpus-per-task=4", "--comment=" + awkward, "--requeue"}
	for number, own := range map[string][]string{
		"1": {"--array=0-2", "--gres=gpu:a100:2"}, "2": {"--array=0-1", "--gres=gpu:a100:2"},
		"3": {"--dependency=afterany:1:2", "--output=" + dir + "/my 100%% logs/merge-%j.log"},
	} {
		for _, argument := range slices.Concat(common, own) {
			if got := words(number + ".arguments"); !slices.Contains(got, argument) {
				t.Errorf("job %s lacks %q among %q", number, argument, got)
			}
		}
	}
	if job.Check() != nil || (Job{Logs: `/a\b`}).Check() == nil {
		t.Error("only a backslash should be refused")
	}
	if slices.Contains(words("3.arguments"), "--gres=gpu:a100:2") {
		t.Error("the last step asks for GPUs")
	}
}

func TestWithNoShardsTheLastStepWaitsForNothing(t *testing.T) {
	dir, words := fakeCluster(t)
	jobs, err := Job{Folder: dir, Logs: dir, Last: []string{"true"}, ArrayLimit: 1}.Submit(t.Context())
	if got := strings.Join(words("1.arguments"), " "); err != nil || len(jobs) != 1 || strings.Contains(got, "--dependency") {
		t.Errorf("got %v, %v, %s", jobs, err, got)
	}
}

func TestARefusalSaysWhatWasSubmitted(t *testing.T) {
	for refused, want := range map[string]string{"1": "nothing was submitted", "3": "only jobs 1, 2 were submitted"} {
		dir, _ := fakeCluster(t)
		t.Setenv("REFUSE", refused)
		_, err := Job{Folder: dir, Logs: dir, Command: []string{"true"}, Last: []string{"true"}, Shards: []int{1, 2}, Count: 2, ArrayLimit: 1}.Submit(t.Context())
		if err == nil || err.Error() != want+": sbatch: error: invalid partition" {
			t.Errorf("got %v", err)
		}
	}
}

func TestTheArrayLimitIsTheLeastThatIsSet(t *testing.T) {
	for config, want := range map[string]int{
		"":                                     DefaultArrayLimit,
		"A = 1\nMaxArraySize            = 4\n": 4,
		"MaxArraySize = 5000\nSchedulerParameters     = defer,max_array_tasks=200,x=1\n": 200,
		"MaxArraySize = 0\n": 0,
	} {
		if got, err := arrayLimitOf(config); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gave %d, %v", config, got, err)
		}
	}
}
