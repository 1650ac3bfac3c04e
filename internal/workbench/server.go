package workbench

// Any site that the user has open can send requests to a port on loopback, and can point a name of its
// own at that address. So a request must carry the token, name this server as its Host, and come from no
// other Origin. No request names a file.

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"time"
)

const (
	maxRequestBytes = 64 << 10
	maxHeaderBytes  = 64 << 10
	tokenHeader     = "X-Lemmine-Token"
	// longestWait is how long a request for the next view is held.
	longestWait = 25 * time.Second
)

// A Server serves the page of a Bench on loopback.
type Server struct {
	bench       *Bench
	listener    net.Listener
	port, token string
	page        []byte
}

// Listen takes a port, or any free one if that is zero.
func Listen(bench *Bench, port uint16) (*Server, error) {
	page, err := assemble(nil)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: int(port)})
	if err != nil {
		return nil, err
	}
	_, taken, err := net.SplitHostPort(listener.Addr().String())
	return &Server{bench, listener, taken, rand.Text(), page}, err
}

// URL is the address of the page, with the token.
func (s *Server) URL() string { return fmt.Sprintf("http://%s/?token=%s", s.listener.Addr(), s.token) }

// Serve answers requests until the context of the bench ends.
func (s *Server) Serve() error {
	server := &http.Server{
		Handler: http.HandlerFunc(s.handle), ReadHeaderTimeout: 10 * time.Second, MaxHeaderBytes: maxHeaderBytes,
		BaseContext: func(net.Listener) context.Context { return s.bench.ctx },
	}
	defer context.AfterFunc(s.bench.ctx, func() { _ = server.Close() })() // Serve reports what matters
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (s *Server) handle(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Cache-Control", "no-store")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Content-Security-Policy", "frame-ancestors 'none'")
	name, isCall := strings.CutPrefix(r.URL.Path, "/api/")
	token, origin := r.Header.Get(tokenHeader), r.Header.Get("Origin")
	if !isCall {
		token = r.URL.Query().Get("token")
	}
	switch {
	case r.Host != "127.0.0.1:"+s.port && r.Host != "localhost:"+s.port:
		http.Error(w, "this server answers only to its loopback address", http.StatusForbidden)
	case origin != "" && origin != "http://"+r.Host:
		http.Error(w, "this server answers only to its own page", http.StatusForbidden)
	case subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1:
		http.Error(w, "the token is missing or out of date: open the whole address that lemmine explore printed", http.StatusForbidden)
	case r.URL.Path == "/" && r.Method == http.MethodGet:
		header.Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(s.page) // a browser that has gone needs no answer
	case isCall && r.Method == http.MethodPost && (name == "view" || callOf(name) != nil):
		s.answer(w, r, name)
	default:
		http.NotFound(w, r)
	}
}

func (s *Server) answer(w http.ResponseWriter, r *http.Request, name string) {
	var arguments request
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequestBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		http.Error(w, fmt.Sprintf("a request may have %d bytes", maxRequestBytes), http.StatusRequestEntityTooLarge)
		return
	}
	if err = errors.Join(err, json.Unmarshal(body, &arguments)); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	result, err := s.bench.call(r.Context(), name, arguments)
	if err != nil {
		http.Error(w, render(err), http.StatusUnprocessableEntity)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(result) // as above
}

func (b *Bench) call(ctx context.Context, name string, r request) (any, error) {
	if name == "view" {
		ctx, cancel := context.WithTimeout(ctx, longestWait)
		defer cancel()
		return b.viewAfter(ctx, r.After).drawn(), nil
	}
	if err := b.acquire(ctx); err != nil {
		return nil, err
	}
	defer b.release()
	return callOf(name)(b, ctx, r)
}
