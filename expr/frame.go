//go:build !purego

package expr

import "unsafe"

// register is the offset of a value in a frame, in bytes. Offsets come from the listing that sized
// the frame, so they need no check; frame_purego.go checks them all the same.
type register uint32

func registerOf(value int32) register { return register(value) * 8 }

type frame struct{ base unsafe.Pointer }

func frameOf(values []float64) frame { return frame{unsafe.Pointer(unsafe.SliceData(values))} }

func (f frame) at(r register) *float64 { return (*float64)(unsafe.Add(f.base, r)) }
