//go:build purego

package expr

// register is the index of a value in a frame.
type register uint32

func registerOf(value int32) register { return register(value) }

type frame []float64

func frameOf(values []float64) frame { return values }

func (f frame) at(r register) *float64 { return &f[r] }
