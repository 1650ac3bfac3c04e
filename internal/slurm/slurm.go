// Package slurm submits the shards of a job as arrays, and a last step that waits for them.
//
// It does so by a shell script, so what a user can print and edit is exactly what would have run.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Resources are what each task asks for. An empty field leaves the cluster's default.
type Resources struct {
	Partition, Time string
	// GPUs is a count, or TYPE:COUNT. The last step asks for none.
	GPUs string
	CPUs int
	// Options are further arguments of sbatch, for every job.
	Options []string
}

// A Job is a command to run once for each shard, and one to run after them all.
type Job struct {
	Resources
	// Folder is where the commands run, and Logs where their output goes. Both are absolute.
	Folder, Logs string
	// Command gets `--shard=I/N` after it for each I of Shards, with Count as N.
	Command []string
	Shards  []int
	Count   int
	// Last runs however the shards end, so that it can say which are missing.
	Last []string
	// ArrayLimit is the most tasks in one array.
	ArrayLimit int
}

// DefaultArrayLimit is the MaxArraySize of a cluster that does not set it.
const DefaultArrayLimit = 1001

var arrayLimits = regexp.MustCompile(`(?mi)(?:^MaxArraySize\s*=\s*|^SchedulerParameters\s*=.*\bmax_array_tasks=)(\d+)`)

// ArrayLimit asks the cluster for the most tasks in one array.
func ArrayLimit(ctx context.Context) (int, error) {
	config, err := output(exec.CommandContext(ctx, "scontrol", "show", "config"))
	if err != nil {
		return 0, fmt.Errorf("cannot ask Slurm for its limits: %w", err)
	}
	return arrayLimitOf(config)
}

func arrayLimitOf(config string) (int, error) {
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			limits = append(limits, limit)
		}
	}
	if len(limits) == 0 {
		return DefaultArrayLimit, nil
	}
	if slices.Min(limits) == 0 {
		return 0, errors.New("this cluster allows no job arrays: run each shard with --shard I/N")
	}
	return slices.Min(limits), nil
}

// Script returns a POSIX shell script that submits the job, and prints the number of each array and
// then of the last step.
func (j Job) Script() string {
	var script strings.Builder
	fmt.Fprintf(&script, "#!/bin/sh\nset -eu\nmkdir -p %s\nafter=\n", quote(j.Logs))
	// A task's number is a place in its array's list of shards, so the numbers stay below the limit
	// whichever shards are left to do.
	for shards := range slices.Chunk(j.Shards, j.ArrayLimit) {
		options := []string{"--job-name=lemmine-sweep", fmt.Sprintf("--array=0-%d", len(shards)-1), j.output("shard-%A_%a.log")}
		if j.GPUs != "" {
			options = append(options, "--gres=gpu:"+j.GPUs)
		}
		j.writeSubmission(&script, quote(options...), fmt.Sprintf("set -- %s\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec %s --shard=\"$1\"/%d",
			strings.Trim(fmt.Sprint(shards), "[]"), quote(j.Command...), j.Count))
		script.WriteString("after=$after:${job%%;*}\n")
	}
	options := quote("--job-name=lemmine-merge", j.output("merge-%j.log")) + ` ${after:+"--dependency=afterany$after"}`
	j.writeSubmission(&script, options, "exec "+quote(j.Last...))
	return script.String()
}

// output returns the option that names a log. Slurm reads its whole path as a pattern.
func (j Job) output(pattern string) string {
	return "--output=" + strings.ReplaceAll(j.Logs, "%", "%%") + "/" + pattern
}

// Check reports why Slurm could not run the job.
func (j Job) Check() error {
	if strings.Contains(j.Logs, `\`) {
		return fmt.Errorf("no log of Slurm can be written under %s, as the path has a backslash", j.Logs)
	}
	return nil
}

// writeSubmission writes a call of sbatch with a body. Its options are quoted already.
func (j Job) writeSubmission(script *strings.Builder, options, body string) {
	common := []string{"--parsable", "--requeue", "--open-mode=append", "--nodes=1", "--ntasks=1"}
	if j.Partition != "" {
		common = append(common, "--partition="+j.Partition)
	}
	if j.Time != "" {
		common = append(common, "--time="+j.Time)
	}
	if j.CPUs > 0 {
		common = append(common, "--cpus-per-task="+strconv.Itoa(j.CPUs))
	}
	body = fmt.Sprintf("#!/bin/sh\nset -eu\ncd %s\n%s", quote(j.Folder), body)
	end := "END"
	for strings.Contains(body, end) {
		end += "_"
	}
	// Some shells misread a here-document inside $(), so it stands in a function.
	fmt.Fprintf(script, "\nsubmit() {\n\tsbatch %s \\\n\t\t%s <<'%s'\n%s\n%s\n}\njob=$(submit)\necho \"${job%%%%;*}\"\n",
		quote(common...), strings.TrimSpace(options+" "+quote(j.Options...)), end, body, end)
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_%+=:,./-]+$`)

// quote returns words as a shell must be given them.
func quote(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Submit runs the script, and returns the numbers of the jobs. After an error, those that it returns
// are still queued.
func (j Job) Submit(ctx context.Context) ([]string, error) {
	shell := exec.CommandContext(ctx, "sh", "-s")
	shell.Stdin = strings.NewReader(j.Script())
	printed, err := output(shell)
	jobs := strings.Fields(printed)
	switch {
	case err != nil && len(jobs) > 0:
		err = fmt.Errorf("only jobs %s were submitted: %w", strings.Join(jobs, ", "), err)
	case err != nil:
		err = fmt.Errorf("nothing was submitted: %w", err)
	}
	return jobs, err
}

// output runs a command. Its error is what the command said, if anything.
func output(command *exec.Cmd) (string, error) {
	var complaint bytes.Buffer
	command.Stderr = &complaint
	printed, err := command.Output()
	if err != nil && complaint.Len() > 0 {
		err = errors.New(strings.TrimSpace(complaint.String()))
	}
	return string(printed), err
}
