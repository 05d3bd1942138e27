package chebplot

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSolversLinkNeitherPlotNorCobra(t *testing.T) {
	linked := func(pkg string) string {
		modules, err := exec.Command("go", "list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", "../"+pkg).Output()
		require.NoError(t, err)
		return string(modules)
	}
	heavy := []string{"gonum.org/v1/plot", "github.com/spf13/cobra"}
	require.Subset(t, strings.Fields(linked("cmd/chebgo")), heavy, "the command links both, so the names are right")
	for _, pkg := range []string{"bvp", "ivp", "cheb3"} { // which between them import the rest of the library
		for _, module := range heavy {
			require.NotContains(t, linked(pkg), module, pkg)
		}
	}
}
