package main

import (
	"errors"
	"strconv"
	"strings"
)

// A byteSize is a flag such as 500M or 16GiB. The units are powers of 1024.
type byteSize int64

// String is exact, because Slurm's tasks are given it.
func (b *byteSize) String() string {
	if *b%(1<<30) == 0 {
		return strconv.FormatInt(int64(*b>>30), 10) + "G"
	}
	return strconv.FormatInt(int64(*b), 10)
}

func (b *byteSize) Type() string { return "size" }

func (b *byteSize) Set(text string) error {
	text = strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	unit := 1.0
	if at := strings.IndexAny(text, "KMGT"); at >= 0 && at == len(text)-1 {
		unit, text = float64(int64(1)<<(10*(1+strings.IndexByte("KMGT", text[at])))), text[:at]
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if size := number * unit; err != nil || !(size >= 1 && size < 1<<62) {
		return errors.New("give a size such as 500M or 16G")
	}
	*b = byteSize(number * unit)
	return nil
}
