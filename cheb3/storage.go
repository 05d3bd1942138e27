package cheb3

import (
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/lowrank"
)

var storage = lowrank.Storage{Dims: 3}

// MarshalBinary returns a compact form of f that is exact to the bit.
func (f *Fun) MarshalBinary() ([]byte, error) { return storage.Binary(f.held()) }

// MarshalJSON returns a readable form of f that is exact to the bit.
func (f *Fun) MarshalJSON() ([]byte, error) { return storage.JSON(f.held()) }

// UnmarshalBinary sets f, which nobody else may be using, from the output of MarshalBinary. Data that
// is damaged, over 256 MiB or of a newer version gives ErrInvalid and leaves f as it was.
func (f *Fun) UnmarshalBinary(data []byte) error { return f.set(storage.FromBinary(data)) }

// UnmarshalJSON is UnmarshalBinary for the output of MarshalJSON.
func (f *Fun) UnmarshalJSON(data []byte) error { return f.set(storage.FromJSON(data)) }

func (f *Fun) set(form *lowrank.Tucker, err error) error {
	if f == nil {
		return named(fault.Invalid("cannot unmarshal into a nil function"))
	}
	if err == nil {
		f.form = form
	}
	return err
}
