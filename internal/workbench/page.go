package workbench

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"io/fs"
	"strings"

	"github.com/lemmine/lemmine/internal/picture"
	"github.com/lemmine/lemmine/internal/proof"
)

//go:embed page/index.html page/style.css page/*.js
var pageFiles embed.FS

// scripts are the modules of the page, each after those that it uses as it loads. They are joined into
// one, without their imports, so that the page is a single file with no step to build it.
var scripts = []string{"dom", "store", "graph", "states", "editor", "inspector", "sidebar", "main"}

// HTML returns a page that shows a proof and needs no server. Actions gives the TLA+ of each action by
// its name, as the function Actions does.
func HTML(p *proof.Proof, actions map[string]string) ([]byte, error) {
	v := viewOf(p, map[string]string{})
	for name, text := range actions {
		v.Actions[name] = text
	}
	for i, lemma := range p.Lemmas {
		if lemma.Name == lemma.TLA {
			v.Lemmas[i].Definition = actions[lemma.Name]
		}
	}
	for i, o := range p.Obligations {
		if o.CTI != nil {
			v.Obligations[i].CTI = new(storedView(o.CTI))
		}
	}
	return assemble(v.drawn())
}

func (v view) drawn() *view {
	v.SVG = string(picture.SVG(v.proof))
	return &v
}

// assemble returns the page, which shows a fixed view or, if that is nil, asks its server.
func assemble(fixed *view) ([]byte, error) {
	var err error
	read := func(name string) string {
		data, failure := fs.ReadFile(pageFiles, "page/"+name)
		if failure != nil {
			err = failure
		}
		// A browser hashes a script after it has made its line ends plain.
		return strings.ReplaceAll(string(data), "\r\n", "\n")
	}
	var script strings.Builder
	for _, name := range scripts {
		for line := range strings.Lines(read(name + ".js")) {
			if !strings.HasPrefix(line, "import ") {
				script.WriteString(line)
			}
		}
	}
	frame, style := read("index.html"), read("style.css")
	if err != nil {
		return nil, err
	}
	// Marshal writes <, > and & as escapes, so no text can end the element that holds it.
	data, err := json.Marshal(fixed)
	hash := sha256.Sum256([]byte(script.String()))
	policy := "default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-" +
		base64.StdEncoding.EncodeToString(hash[:]) + "'"
	if fixed == nil {
		policy += "; connect-src 'self'"
	}
	return []byte(strings.NewReplacer("{{policy}}", policy, "{{style}}", style, "{{view}}", string(data), "{{script}}", script.String()).Replace(frame)), err
}
