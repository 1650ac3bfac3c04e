package workbench

import (
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestGuards(t *testing.T) {
	config, _ := commitWithout(t)
	u := start(t, config)
	u.expect(complete)
	s := serve(u)
	own, removal := "127.0.0.1:"+s.port, `{"lemma": "PromiseIsKept"}`
	if !strings.HasPrefix(s.URL(), "http://"+own+"/?token=") || s.token == serve(u).token {
		t.Fatalf("the address is %s", s.URL())
	}
	for _, c := range []struct {
		name, method, path, host, origin, token, body string
		want                                          int
	}{
		{"the page", "GET", "/?token=" + s.token, own, "", "", "", 200},
		{"the page by name", "GET", "/?token=" + s.token, "localhost:" + s.port, "", "", "", 200},
		{"a view", "POST", "/api/view", own, "http://" + own, s.token, "{}", 200},
		{"the page with no token", "GET", "/", own, "", "", "", 403},
		{"the page of another host", "GET", "/?token=" + s.token, "other.example:" + s.port, "", "", "", 403},
		{"no token", "POST", "/api/remove", own, "", "", removal, 403},
		{"a wrong token", "POST", "/api/remove", own, "", s.token[1:] + "x", removal, 403},
		{"the token in the query", "POST", "/api/remove?token=" + s.token, own, "", "", removal, 403},
		{"another host", "POST", "/api/remove", "other.example:" + s.port, "http://other.example:" + s.port, s.token, removal, 403},
		{"another origin", "POST", "/api/remove", own, "http://other.example", s.token, removal, 403},
		{"another port's origin", "POST", "/api/remove", own, "http://127.0.0.1:1", s.token, removal, 403},
		{"an opaque origin", "POST", "/api/remove", own, "null", s.token, removal, 403},
		{"an edit by GET", "GET", "/api/remove", own, "", s.token, removal, 404},
		{"a file", "GET", "/Commit.tla?token=" + s.token, own, "", "", "", 404},
		{"an unknown call", "POST", "/api/absent", own, "", s.token, "{}", 404},
		{"bad JSON", "POST", "/api/remove", own, "", s.token, removal + "}", 400},
		{"a large body", "POST", "/api/remove", own, "", s.token, removal + strings.Repeat(" ", maxRequestBytes), 413},
		{"a large header", "POST", "/api/remove", own, "", strings.Repeat("x", 2*maxHeaderBytes), removal, 431},
	} {
		r := must(http.NewRequestWithContext(t.Context(), c.method, "http://"+own+c.path, strings.NewReader(c.body)))
		r.Host = c.host
		r.Header.Set(tokenHeader, c.token)
		if c.origin != "" {
			r.Header.Set("Origin", c.origin)
		}
		response := must(http.DefaultClient.Do(r))
		body, _ := io.ReadAll(response.Body) // the server hangs up on what is too large
		_ = response.Body.Close()
		if response.StatusCode != c.want || c.want != 200 && strings.Contains(string(body), "Commit") {
			t.Errorf("%s: status %d, want %d: %.80s", c.name, response.StatusCode, c.want, body)
		}
	}
	if u.expect(complete).CanUndo {
		t.Error("a refused request made an edit")
	}
}
