//go:build purego

package expr

// register is the index of a value in a frame.
type register uint32

func registerOf(value int32) register { return register(value) }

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
