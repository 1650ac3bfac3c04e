// Package examples holds the example specs, so that tests and the program can read them anywhere.
package examples

import "embed"

// Files has a folder for each example, with NAME.tla, NAME.cfg and, but for bank and paxos, NAME.config.json.
//
//go:embed */*.tla */*.cfg */*.config.json
var Files embed.FS
