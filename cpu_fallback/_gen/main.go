// Command gen writes the AVX-512 and AVX2 kernels. Both come from the same loops, so a test of one
// also exercises the logic of the other. tier.go, in the parent directory, gives their contract.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gen OUTPUT.s")
	}
	if err := generate(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func generate(output string) error {
	context := build.NewContext()
	for _, set := range []instructionSet{avx512, avx2} {
		for _, kernel := range []struct {
			name       string
			emit       func(*function)
			wideBlocks int
		}{
			{"sweepFlat", (*function).sweepFlat, set.flatBlocks},
			{"sweepNested", (*function).sweepNested, set.nestedBlocks},
			{"falsify", (*function).falsify, set.nestedBlocks},
			{"loadOnly", (*function).loadOnly, set.flatBlocks},
		} {
			for _, blocks := range []int{1, kernel.wideBlocks} {
				kernel.emit(newFunction(context, fmt.Sprintf("%s%sx%d", kernel.name, set.name, blocks), set, blocks))
			}
		}
	}
	file, err := context.Result()
	if err != nil {
		return err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		return err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "the generator in _gen"}).Print(file)
	if err != nil {
		return err
	}
	return os.WriteFile(output, text, 0o644)
}
