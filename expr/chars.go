package expr

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// plain returns the ASCII character that r is a typeset form of, or else r.
func plain(r rune) rune {
	switch r {
	case '\r', '\v', '\f', '\u0085', '\u2028', '\u2029':
		return '\n'
	case '\t', '\x1a': // DOS ends a file with 0x1a
		return ' '
	case '`', '′', '’', '‘', '´', 'ʹ', 'ʼ':
		return '\''
	}
	if r < utf8.RuneSelf {
		return r
	}
	switch r {
	case '−', '–', '—', '‐', '‑', '‒', '﹣':
		return '-'
	case '×', '·', '⋅', '∙', '∗', '•':
		return '*'
	case '÷', '∕', '⁄':
		return '/'
	case '″', '”', '“', 'ʺ':
		return '"'
	case '\u00ad': // a soft hyphen is invisible, but may have been a minus in a PDF
		return r
	case 'ˆ':
		return '^'
	}
	switch {
	case '！' <= r && r <= '～': // the full-width forms
		return r - '！' + '!'
	case unicode.In(r, unicode.Zs, unicode.Cf):
		return ' '
	}
	return r
}

// primesIn returns how many primes the plain character r stands for.
func primesIn(r rune) int {
	switch r {
	case '\'':
		return 1
	case '"':
		return 2
	case '‴':
		return 3
	case '⁗':
		return 4
	}
	return 0
}

// lowered returns the digit or sign that r is a superscript of, or 0.
func lowered(r rune) byte {
	for i, raised := range []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺") {
		if r == raised {
			return "0123456789-+"[i]
		}
	}
	return 0
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// startsName leaves out the modifier letters, which are raised: xⁿ is not a name.
func startsName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) && (r < utf8.RuneSelf || !unicode.Is(unicode.Lm, r))
}

func continuesName(r rune) bool {
	return startsName(r) || isDigit(r) || r >= utf8.RuneSelf && ('₀' <= r && r <= '₉' || unicode.IsMark(r))
}

// canonicalName makes one name of those that look alike: y₁ and y1, the micro sign and μ, a
// mathematical italic and its letter.
func canonicalName(name string) string { return norm.NFKC.String(name) }

func isName(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return startsName(first) && strings.IndexFunc(s, func(r rune) bool { return !continuesName(r) }) < 0
}
