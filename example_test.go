package lemmine_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/lemmine/lemmine"
)

func Example() {
	model, err := lemmine.Load("examples/channel/Channel.tla", lemmine.Config{NoGrammar: true})
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Infer(context.Background(), lemmine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, "on the", result.Scope)
	for _, lemma := range result.Lemmas {
		fmt.Println(lemma.TLA)
	}
	// Output:
	// proved on the instance
	// sent = received \o wire
}

func ExampleModel_Check() {
	model, err := lemmine.Load("examples/cache/Cache.tla", lemmine.Config{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Check(context.Background(), lemmine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, "by", result.Trace[len(result.Trace)-1].Action, "in state", len(result.Trace))
	// Output: violated by Fill in state 6
}

func ExampleModel_Verify() {
	model, err := lemmine.Load("examples/lock/Lock.tla", lemmine.Config{Constants: []string{"Client={a,b}"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Verify(context.Background(), "Safety", lemmine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, "-", result.Message)
	// Output: not_inductive - Enter does not keep Safety
}

func ExampleError() {
	_, err := lemmine.Load("examples/lock/Lock.tla", lemmine.Config{Constants: []string{"Client={a,"}})
	if fault, ok := errors.AsType[*lemmine.Error](err); ok {
		fmt.Println(fault.File, fault.Line)
	}
	// Output: --const 1
}
