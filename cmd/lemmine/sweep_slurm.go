package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/slurm"
	"github.com/lemmine/lemmine/internal/sweep"
)

type slurmFlags struct {
	slurm.Resources
	submit, printScript bool
	shards, arrayLimit  int
	// own has the flags that are for Slurm, and not for its tasks.
	own *pflag.FlagSet
}

const defaultShards = 16

func (s *slurmFlags) add(flags *pflag.FlagSet) {
	s.own = pflag.NewFlagSet("slurm", pflag.ContinueOnError)
	s.own.BoolVar(&s.submit, "slurm", false, "submit the unfinished shards as a job array, and a job that merges them")
	s.own.BoolVar(&s.printScript, "print-script", false, "with --slurm, print the script that submits the jobs, and do nothing else")
	s.own.IntVar(&s.shards, "shards", defaultShards, "with --slurm, the number of shards")
	s.own.StringVar(&s.Partition, "partition", "", "with --slurm, the `partition`")
	s.own.StringVar(&s.Time, "time", "", "with --slurm, the time `limit` of each task, such as 8:00:00")
	s.own.StringVar(&s.GPUs, "gpus", "", "with --slurm, the GPUs of each shard, as `[TYPE:]COUNT`")
	s.own.IntVar(&s.CPUs, "cpus", 0, "with --slurm, the cores of each task")
	s.own.StringArrayVar(&s.Options, "sbatch", nil, "with --slurm, a further `option` of sbatch, such as --sbatch=--mem=4G; repeatable")
	flags.AddFlagSet(s.own)
}

func (s *slurmFlags) check(flags *pflag.FlagSet, backendName string) (err error) {
	flags.Visit(func(flag *pflag.Flag) {
		if !s.submit && flag.Name != "slurm" && s.own.Lookup(flag.Name) != nil {
			err = fmt.Errorf("--%s needs --slurm", flag.Name)
		}
	})
	switch {
	case err != nil || !s.submit:
		return err
	case s.shards < 1 || s.shards > sweep.MaxShards:
		return fmt.Errorf("--shards must be from 1 to %d", sweep.MaxShards)
	case s.CPUs < 0:
		return errors.New("--cpus cannot be negative")
	case !slices.Contains(backend.Names(), backendName):
		return fmt.Errorf("unknown back end %q: choose from %s", backendName, strings.Join(backend.Names(), ", "))
	case slices.ContainsFunc(s.Options, func(option string) bool { return !strings.HasPrefix(option, "-") }):
		return errors.New("give each option of sbatch as one word, such as --sbatch=--mem=4G")
	}
	return nil
}

// askLimit learns the cluster's limit on arrays. If nothing is to be submitted, Slurm may be absent.
func (s *slurmFlags) askLimit(ctx context.Context, optional bool) (err error) {
	if s.arrayLimit, err = slurm.ArrayLimit(ctx); optional && errors.Is(err, exec.ErrNotFound) {
		s.arrayLimit, err = slurm.DefaultArrayLimit, nil
	}
	return err
}

// job returns the user's own command, as tasks for some of the shards and a merge.
func (f *sweepFlags) job(cmd *cobra.Command, path string, shards []int) (slurm.Job, error) {
	program, programErr := os.Executable()
	folder, folderErr := os.Getwd()
	logs, logsErr := filepath.Abs(filepath.Join(f.sweep.Out, "logs"))
	spec, specErr := filepath.Abs(path)
	command := []string{program, cmd.Name(), spec}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if f.cluster.own.Lookup(flag.Name) != nil || cmd.Root().PersistentFlags().Lookup(flag.Name) != nil && flag.Name != "timeout" {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			command = append(command, "--"+flag.Name+"="+value)
		}
	})
	job := slurm.Job{
		Resources: f.cluster.Resources, Folder: folder, Logs: filepath.ToSlash(logs), ArrayLimit: f.cluster.arrayLimit,
		Command: command, Shards: shards, Count: f.cluster.shards,
		// The merge has no GPU, and evaluates no candidate.
		Last: slices.Concat(command, []string{"--backend=portable", "--merge"}),
	}
	return job, errors.Join(programErr, folderErr, logsErr, specErr, job.Check())
}

func (f *sweepFlags) submit(cmd *cobra.Command, path string, shards []int) ([]string, error) {
	job, err := f.job(cmd, path, shards)
	if err != nil {
		return nil, err
	}
	return job.Submit(cmd.Context())
}

// printScript prints a script for every shard. The first of its tasks to start builds the columns.
func (f *sweepFlags) printScript(a *app, cmd *cobra.Command, path string) error {
	if err := f.cluster.askLimit(cmd.Context(), true); err != nil {
		return err
	}
	shards := make([]int, f.cluster.shards)
	for i := range shards {
		shards[i] = i + 1
	}
	job, err := f.job(cmd, path, shards)
	if err != nil {
		return err
	}
	script := job.Script()
	a.print(map[string]any{"format": report.Format, "status": report.OK, "script": script}, script)
	return nil
}
