package workbench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/verify"
)

// A tab is a page in Chromium, at the size of a laptop's screen.
type tab struct {
	*testing.T
	ctx context.Context
}

func openTab(t *testing.T, url string) tab {
	t.Helper()
	program := testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")
	// The sandbox does not start as root, or in most containers. Only the test's own page is opened.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.NoSandbox)
	ctx, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	ctx, cancel := chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	page := tab{t, ctx}
	page.do(chromedp.EmulateViewport(1366, 768), chromedp.Navigate(url))
	return page
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

func (p tab) eventually(what func() string, reached func() bool) {
	p.Helper()
	for deadline := time.Now().Add(hang); !reached(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatal("never saw " + what())
		}
	}
}

// text returns that of the visible elements which a selector finds.
func (p tab) text(selector string) string {
	script := fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.textContent).join("\n")`, selector)
	return must(chromedp.Run(p.ctx, chromedp.Evaluate[string](script)))
}

func (p tab) see(selector, want string) {
	p.Helper()
	p.eventually(func() string {
		return fmt.Sprintf("%q in %s, on this page:\n%s", want, selector, p.text("header, #problems, nav, aside"))
	},
		func() bool { return strings.Contains(p.text(selector), want) })
}

// click presses the mouse on the middle of an element, which must be uncovered and enabled.
func (p tab) click(selector string) {
	p.Helper()
	script := fmt.Sprintf(`{
		const e = document.querySelector(%q);
		if (e instanceof HTMLElement) e.scrollIntoView({block: "nearest"});
		const box = e?.getBoundingClientRect(), at = box && [box.x + box.width / 2, box.y + box.height / 2];
		at && !e.disabled && e.contains(document.elementFromPoint(...at)) ? at : [];
	}`, selector)
	var at []float64
	p.eventually(func() string { return selector + " ready for a click" }, func() bool {
		at = must(chromedp.Run(p.ctx, chromedp.Evaluate[[]float64](script)))
		return len(at) == 2
	})
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (p tab) typeIn(selector, text string) {
	p.Helper()
	p.click(selector)
	p.do(chromedp.KeyEvent("a", chromedp.KeyModifiers(chromedp.ModifierCtrl)), chromedp.KeyEvent(text))
}

// photograph saves the page, light and dark, if LEMMINE_SCREENSHOTS names a folder.
func (p tab) photograph(name string) {
	folder := os.Getenv("LEMMINE_SCREENSHOTS")
	if folder == "" {
		return
	}
	for _, scheme := range []string{"dark", "light"} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
		must(chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}))
		write(p, filepath.Join(folder, name+"-"+scheme+".png"), string(must(chromedp.Run(p.ctx, chromedp.CaptureScreenshot()))))
	}
}

func TestANewUserFinishesAProof(t *testing.T) {
	config, spec := commitWithout(t, "PromiseIsKept")
	page, folder := openTab(t, serve(start(t, config)).URL()), filepath.Dir(spec)

	page.see("#phase", "1 open obligation")
	page.see("#open", gap().Lemma)
	page.see("#inspector", `counted' = counted \cup {s}`)
	page.see("#inspector tr.changed th", "counted")
	page.see("#inspector tr.changed mark", "s")
	page.photograph("cti")

	page.typeIn("#formula", `countedd = {}`)
	page.see("#underlay mark", "countedd")
	page.see("#trial", "did you mean `counted`")
	page.photograph("mistake")
	page.typeIn("#formula", `\A s \in promises : phase[s] = "prepared"`)
	page.see("#trial", "False after")
	page.see("#trial .trace", "Obey")
	page.see("#submit:disabled", "Add")
	page.photograph("refuted")
	page.typeIn("#formula", `\A s \in promises : phase[s] # "working"`)
	page.see("#trial", "Holds in all 288 reachable states")
	page.see("#inspector summary", "your lemma excludes")
	page.photograph("explore")

	page.click("#infer")
	page.see("#phase", "Proof complete")
	page.click("#undo")
	page.see("#phase", "1 open obligation")
	page.see("#trial", "Holds in all")

	page.click("#suggest")
	page.see(".suggestion:first-child", "closes this obligation")
	page.photograph("suggestions")
	page.click(".suggestion:first-child button")
	page.see("#phase", "Proof complete")
	page.see("#canvas", "Lemma1")

	page.do(chromedp.Reload())
	page.see("#phase", "Proof complete")
	page.click("#fit")
	page.click(`#canvas [data-lemma="Lemma1"]:not([data-action])`)
	page.see("#inspector h2", "Lemma1")
	page.photograph("complete")
	page.typeIn("#search", "promises")
	if listed := page.text("#lemmas"); !strings.Contains(listed, "Lemma1") || strings.Contains(listed, "Safety") {
		t.Errorf("the search lists %q", listed)
	}

	must(chromedp.CallBrowser(page.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}))
	for _, format := range []string{"tla", "cfg"} {
		page.click("#export summary")
		page.click(`[data-format="` + format + `"]`)
		page.eventually(func() string { return "the download" }, func() bool {
			info, err := os.Stat(filepath.Join(folder, "Commit_Ind."+format))
			return err == nil && info.Size() > 0
		})
	}
	exported := must(model.Load(model.Options{Path: filepath.Join(folder, "Commit_Ind.tla"), Safety: []string{"Safety"}}))
	result := must(verify.Run(t.Context(), exported.Spec, verify.Conjuncts(must(exported.Formula("IndAuto"))), config.Options))
	if result.Verdict != verify.Proved || must(proof.Read(config.Path)).Lemma("Lemma1") == nil {
		t.Errorf("the verdict is %d, and the file holds\n%s", result.Verdict, read(config.Path))
	}
}

func TestTextStaysText(t *testing.T) {
	const markup = `</script></title><!--<img src=x class=injected>{{script}}&amp;`
	config, spec := commitWithout(t, "PromiseIsKept")
	write(t, spec, strings.ReplaceAll(read(spec), `"none"`, `"`+markup+`"`))
	config.Model = must(config.Reload())
	p := must(proof.Read(config.Path))
	for i := range p.Lemmas {
		p.Lemmas[i].TLA = strings.ReplaceAll(p.Lemmas[i].TLA, "none", markup)
	}
	p.Lemmas[4].Name, p.Lemmas[4].Origin = `"'`+markup+`"`, markup
	write(t, config.Path, string(p.Encode()))
	u := start(t, config)
	page := openTab(t, serve(u).URL())

	shown := *u.expect(unfinished).proof
	shown.Obligations = []proof.Obligation{{
		Lemma: p.Lemmas[4].Name, Action: "DecideAbort", Status: proof.Open,
		CTI: &proof.CTI{Before: map[string]string{"decision": markup}, After: map[string]string{"decision": "1"}},
	}}
	file := filepath.Join(t.TempDir(), "proof.html")
	write(t, file, string(must(HTML(&shown, Actions(config.Model)))))
	look := func() {
		t.Helper()
		for _, selector := range []string{"#lemmas", "#open", "#inspector h2", "#inspector pre", "#inspector td", "#canvas"} {
			page.see(selector, markup)
		}
		if must(chromedp.Run(page.ctx, chromedp.Evaluate[bool](`document.querySelector("img, .injected, parsererror") !== null`))) {
			t.Error("text became an element")
		}
	}
	look()
	page.do(chromedp.Navigate("file://" + filepath.ToSlash(file)))
	look()
	if controls := page.text("header button, #editor"); controls != "" {
		t.Errorf("the read-only page offers %q", controls)
	}
}
