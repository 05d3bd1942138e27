//go:build purego

package expr

// registerSize makes Point's registers plain indices.
const registerSize = 1

type frame []float64

func frameOf(values []float64) frame { return values }

func (f frame) get(r register) float64 { return f[r] }

func (f frame) set(r register, x float64) { f[r] = x }

// cursor walks through code, which ends in doReturn.
type cursor struct {
	*instruction
	rest []instruction
}

func startOf(code []instruction) cursor { return cursor{&code[0], code[1:]} }

func (c cursor) next() cursor { return startOf(c.rest) }
