package syntax

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// shape prints a tree without its places, so that a test can state how text must group.
func shape(value any) string {
	switch x := value.(type) {
	case nil:
		return ""
	case Name:
		return x.Text
	case *Ref:
		if x.Args == nil {
			return x.Name.Text
		}
	case *Number:
		if x.Base == 10 {
			return x.Digits
		}
	case *Infix:
		return "(" + shape(x.Left) + " " + x.Op.Text + " " + shape(x.Right) + ")"
	case *Prefix:
		return "(" + x.Op.Text + " " + shape(x.X) + ")"
	case *BulletList:
		return x.Op.Text + "{" + shape(x.Items) + "}"
	}
	v := reflect.Indirect(reflect.ValueOf(value))
	var parts []string
	switch v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, shape(v.Index(i).Interface()))
		}
		return strings.Join(parts, ", ")
	case reflect.Struct:
		for i := 1; i < v.NumField(); i++ {
			if field := v.Field(i); field.Kind() == reflect.Bool && field.Bool() {
				parts = append(parts, v.Type().Field(i).Name)
			} else if !field.IsZero() && v.Type().Field(i).Name != "Reading" {
				parts = append(parts, shape(field.Interface()))
			}
		}
		return v.Type().Name() + "(" + strings.Join(parts, "; ") + ")"
	}
	return fmt.Sprint(value)
}

// checkSpans fails unless every node covers some text, within that of its parent.
func checkSpans(t *testing.T, v reflect.Value, parent source.Span) {
	t.Helper()
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		checkSpans(t, v.Elem(), parent)
	case reflect.Slice:
		for i := range v.Len() {
			checkSpans(t, v.Index(i), parent)
		}
	case reflect.Struct:
		if v.IsZero() {
			return
		}
		span := v.Interface().(Node).Where()
		if span.File != parent.File || span.Start >= span.End || span.Start < parent.Start || span.End > parent.End {
			t.Fatalf("%s has the span %d-%d within %d-%d", v.Type(), span.Start, span.End, parent.Start, parent.End)
		}
		for i := 1; i < v.NumField(); i++ {
			if name := v.Type().Field(i).Name; name != "Siblings" && name != "Reading" {
				checkSpans(t, v.Field(i), span)
			}
		}
	}
}

func whole(file *source.File) source.Span {
	return source.Span{File: file, End: int32(len(file.Text))}
}

func inModule(body string) string { return "---- MODULE M ----\n" + body + "\n====" }
