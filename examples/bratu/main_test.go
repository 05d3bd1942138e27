package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	exampletest.Run(t, run, "bratu.png").Shows("fold at λ =", 3.513830719, 2e-9)
}
