package expr

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// TextError is a mistake at a known place in a problem's text. It matches [ErrInvalid].
type TextError struct {
	Line, Column int    // from 1; columns count characters
	Source       string // the line, without its end
	Message      string // what is wrong
	Hint         string // the likely mend, if there is one
}

// Error returns the place, message and hint on one line, then the source with a caret under it.
func (e *TextError) Error() string {
	excerpt, indent := e.excerpt()
	return fmt.Sprintf("expr: line %d, column %d: %s\n    %s\n    %s^",
		e.Line, e.Column, withHint(e.Message, e.Hint), excerpt, strings.Repeat(" ", indent))
}

// Unwrap returns [ErrInvalid].
func (e *TextError) Unwrap() error { return ErrInvalid }

// excerptReach is how many characters of a long line are shown on each side of the caret.
const excerptReach = 60

// excerpt returns the source near the column, made safe for a terminal, and the width of the part
// before the column.
func (e *TextError) excerpt() (text string, indent int) {
	line := []rune(e.Source)
	at := min(max(e.Column-1, 0), len(line))
	lo, hi := max(at-excerptReach, 0), min(at+excerptReach, len(line))
	if lo > 0 {
		line[lo] = '…'
	}
	if hi < len(line) {
		line[hi-1] = '…'
	}
	for i := lo; i < hi; i++ {
		if !unicode.IsPrint(line[i]) {
			line[i] = ' '
		}
		if i < at && !unicode.Is(unicode.Mn, line[i]) {
			indent++
		}
	}
	return strings.TrimRight(string(line[lo:hi]), " "), indent
}

// errorAt returns the error for a mistake at a byte offset in text.
func errorAt(text string, offset int, message, hint string) error {
	e := &TextError{Line: 1, Message: message, Hint: hint}
	start := 0
	for i, r := range text[:offset] {
		if plain(r) == '\n' {
			start = i + utf8.RuneLen(r)
			if !strings.HasPrefix(text[i:], "\r\n") {
				e.Line++
			}
		}
	}
	e.Source = text[start:]
	if end := strings.IndexFunc(e.Source, func(r rune) bool { return plain(r) == '\n' }); end >= 0 {
		e.Source = e.Source[:end]
	}
	e.Column = 1 + utf8.RuneCountInString(text[start:offset])
	return e
}

func withHint(message, hint string) string {
	if hint == "" {
		return message
	}
	return message + "; " + hint
}

// maxQuoted is the most characters of a name or number that a message repeats.
const maxQuoted = 40

func clip(s string) string {
	if utf8.RuneCountInString(s) <= maxQuoted {
		return s
	}
	return string([]rune(s)[:maxQuoted]) + "…"
}

// maxListed is the most names that a message lists.
const maxListed = 12

func listNames(names []string) string {
	var shown []string
	for _, name := range names[:min(len(names), maxListed)] {
		shown = append(shown, clip(name))
	}
	if len(names) > maxListed {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-maxListed))
	}
	return strings.Join(shown, ", ")
}

// counted returns "1 equation" or "2 equations".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
