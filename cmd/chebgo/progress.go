package main

import (
	"fmt"
	"io"
	"sync"
	"time"
)

const (
	progressDelay    = 400 * time.Millisecond // work that ends sooner shows nothing
	progressInterval = 100 * time.Millisecond
	eraseLine        = "\r\x1b[K"
)

// A progress keeps one line on the terminal up to date. A nil progress shows nothing.
type progress struct {
	terminal io.Writer
	started  time.Time

	mu      sync.Mutex
	timer   *time.Timer // nil once stopped
	visible bool
	format  string // with args, formatted only when drawn, since solvers report far more often
	args    []any
}

// startProgress returns nil unless a person is watching.
func startProgress(con console) *progress {
	if !con.terminal {
		return nil
	}
	p := &progress{terminal: con.err, started: time.Now(), format: "working"}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.timer = time.AfterFunc(progressDelay, p.redraw)
	return p
}

func (p *progress) redraw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer == nil {
		return
	}
	fmt.Fprintf(p.terminal, "%s%5.1f s  %s", eraseLine, time.Since(p.started).Seconds(), fmt.Sprintf(p.format, p.args...))
	p.visible = true
	p.timer.Reset(progressInterval)
}

// show sets the line's text.
func (p *progress) show(format string, args ...any) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.format, p.args = format, args
}

// aside runs write with the line out of the way.
func (p *progress) aside(write func() error) error {
	if p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.erase()
	}
	return write()
}

func (p *progress) stop() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.timer.Stop()
	p.timer = nil
	p.erase()
}

func (p *progress) erase() {
	if p.visible {
		fmt.Fprint(p.terminal, eraseLine)
		p.visible = false
	}
}
