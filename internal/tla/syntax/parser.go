package syntax

import "github.com/lemmine/lemmine/internal/tla/source"

// ParseFile parses the module in a file.
func ParseFile(file *source.File) (*Module, error) {
	return nil, source.Errorf(source.Span{File: file}, "modules cannot be parsed yet")
}

// ParseExpr parses a file that holds one expression.
func ParseExpr(file *source.File) (Expr, error) {
	return nil, source.Errorf(source.Span{File: file}, "expressions cannot be parsed yet")
}

// ParsePrefix parses a file that holds zero or more quantifiers without a body.
func ParsePrefix(file *source.File) ([]Binder, error) {
	return nil, source.Errorf(source.Span{File: file}, "prefixes cannot be parsed yet")
}
