package chebplot

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/chop"
)

// texts returns the text elements of an SVG file, which must be well formed.
func texts(t *testing.T, svg []byte) (found []string) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(svg))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return found
		}
		require.NoError(t, err)
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			var text string
			require.NoError(t, decoder.DecodeElement(&text, &start))
			found = append(found, text)
		}
	}
}

func encode(t *testing.T, f *Figure, format Format) []byte {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, f.Encode(&out, format))
	return out.Bytes()
}

func TestEveryPictureInEveryFormat(t *testing.T) {
	f, g := fun(math.Sin, 0, 6, nil), surface(func(x, y float64) float64 { return x * y })
	sol := &bvp.Solution{U: []*cheb.Fun{f}, Names: []string{"u"}, ConstantNames: []string{"λ"}}
	opts := &Options{Width: 2 * vg.Inch, Height: vg.Inch * 3 / 2, Title: "θ′ − 1"}
	for label, call := range map[string]func(file string) error{
		"6":           func(file string) error { return Functions(file, sol.U, opts) },
		"degree":      func(file string) error { return Coefficients(file, sol.U, opts) },
		"40":          func(file string) error { return Chopping(file, noisyDecay(0), chop.Explain(noisyDecay(0), 1e-9), opts) },
		"−0.5":        func(file string) error { return Phase(file, f, f.Derivative(), opts) },
		"Newton step": func(file string) error { return Convergence(file, make([]bvp.Iteration, 1), opts) },
		"max |u|": func(file string) error {
			return Branch(file, &bvp.Branch{Points: []bvp.BranchPoint{{Solution: sol}}}, nil, opts)
		},
		"2":  func(file string) error { return Contours(file, g, nil, opts) },
		"−1": func(file string) error { return HeatMap(file, g, opts) },
	} {
		written := func(name string) []byte {
			file := filepath.Join(t.TempDir(), name)
			require.NoError(t, call(file))
			return must(os.ReadFile(file))
		}
		require.Subset(t, texts(t, written("picture.svg")), []string{label, opts.Title})
		require.True(t, bytes.HasPrefix(written("picture.PDF"), []byte("%PDF-")))
		require.Equal(t, 320, must(png.DecodeConfig(bytes.NewReader(written("picture.png")))).Width)
	}
}

func TestNamesStayText(t *testing.T) {
	const markup = `</text><script>alert("x")</script> & $\frac$ 10^3`
	figure := NewFigure(&Options{Title: markup, XLabel: "bell\a", YLabel: "bad \xff byte"})
	figure.Add("<b>", must(NewCurve(fun(math.Exp, 0, 1, nil))))
	require.Subset(t, texts(t, encode(t, figure, SVG)), []string{markup, "bell ", "bad \ufffd byte", "<b>"})
}

func TestOutlinedTextHasItsLetters(t *testing.T) {
	var canvas recorder.Canvas
	outlinedText{recording{&canvas}}.FillString(*face(100), vg.Point{X: 10}, "λ−")
	ink := emptyExtent()
	for _, step := range canvas.Actions[0].(*recorder.Fill).Path {
		ink.include(float64(step.Pos.X))
	}
	require.InDelta(t, 10, ink.min, 8)
	require.InDelta(t, 10+float64(face(100).Width("λ−")), ink.max, 8)
}

type recording struct{ *recorder.Canvas }

func (recording) Size() (x, y vg.Length)           { return 200, 200 }
func (recording) WriteTo(io.Writer) (int64, error) { return 0, nil }

func TestPlottersCompose(t *testing.T) {
	curve, black := must(NewCurve(fun(math.Sin, -1, 1, nil))), must(NewCurve(fun(math.Cos, 0, 1, nil)))
	black.Color = color.Black
	figure := NewFigure(nil)
	for _, p := range []plot.Plotter{curve, black, curve, must(plotter.NewScatter(plotter.XYs{{X: 5, Y: 9}})), nil} {
		figure.Add("name", p)
	}
	require.Len(t, figure.legend, 4)
	require.Equal(t, 5.0, figure.scales().X.Max)
	for i, want := range []color.Color{palette[0], color.Black, palette[1]} {
		require.Equal(t, want, figure.plotters[i].(*Curve).Color)
	}
	require.Nil(t, curve.Color, "the figure colours a copy")
	require.Equal(t, encode(t, figure, SVG), encode(t, figure, SVG))

	// gonum's own log scale panics at values that are not positive, so they must not reach it.
	p := plot.New()
	p.Add(curve, must(NewSeries(fun(math.Sin, -1, 1, nil))))
	p.Legend.Add("sine", curve)
	p.Y.Min, p.Y.Scale = 1e-20, plot.LogScale{}
	require.NotPanics(t, func() { p.Draw(draw.NewCanvas(new(recorder.Canvas), 300, 300)) })
}

func TestTicks(t *testing.T) {
	for name, tc := range map[string]struct {
		ticks []plot.Tick
		want  []string
	}{
		"ends":          {linearTicks(-0.3, 0.3, 6), []string{"−0.3", "−0.2", "−0.1", "0", "0.1", "0.2", "0.3"}},
		"far from zero": {linearTicks(1000, 1000.2, 2), []string{"1000.0", "1000.1", "1000.2"}},
		"tiny":          {linearTicks(0, 1e-99, 2), []string{"0", "5×10^−100", "1×10^−99"}},
		"powers":        {logTicks(1e-16, 3, 4), []string{"10^−15", "10^−10", "10^−5", "10^0"}},
		"one decade":    {logTicks(2, 11, 2), []string{"5", "10"}},
		"counts":        {wholeTicks(linearTicks(0.9, 2.1, 8)), []string{"1", "2"}},
	} {
		var got []string
		for _, tick := range tc.ticks {
			got = append(got, tick.Label)
		}
		require.Equal(t, tc.want, got, name)
	}
}

func TestExtremeDataIsDrawn(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, data := range [][]float64{
		{0}, {7, 7}, {nan, nan}, {1, inf, -inf, 2}, {-1, -2}, {-1.7e308, 1.7e308}, {5e-324, 1e-320}, {1e-300, 1e300}, {1, 1 + 0x1p-52},
	} {
		for _, log := range []bool{false, true} {
			figure := NewFigure(&Options{LogX: log, LogY: log})
			figure.Add("data", must(NewTrace(data, data)))
			figure.Add("", must(NewCut(data, chop.Explain(data, 1e-9))))
			require.False(t, bytes.Contains(encode(t, figure, SVG), []byte("NaN")), "%v, log %v", data, log)
		}
	}
}

func TestWrongArgumentsLeaveTheFileAlone(t *testing.T) {
	file := filepath.Join(t.TempDir(), "kept.svg")
	require.NoError(t, os.WriteFile(file, []byte("precious"), 0o644))
	f := fun(math.Sin, 0, 1, nil)
	fs, nan := []*cheb.Fun{f}, math.NaN()
	_, traceErr := NewTrace([]float64{1}, nil)
	for name, err := range map[string]error{
		"extension":       Functions(file+".gif", fs, nil),
		"format":          NewFigure(nil).Encode(io.Discard, 7),
		"no functions":    Functions(file, nil, nil),
		"nil function":    Coefficients(file, []*cheb.Fun{f, nil}, nil),
		"zero function":   Functions(file, []*cheb.Fun{{}}, nil),
		"reversed range":  Functions(file, fs, &Options{XRange: [2]float64{1, 0}}),
		"NaN range":       Functions(file, fs, &Options{YRange: [2]float64{0, nan}}),
		"log range":       Functions(file, fs, &Options{LogY: true, YRange: [2]float64{0, 1}}),
		"NaN width":       Functions(file, fs, &Options{Width: vg.Length(nan)}),
		"huge height":     Functions(file, fs, &Options{Height: 1e9}),
		"no coefficients": Chopping(file, nil, chop.Decision{}, nil),
		"other decision":  Chopping(file, []float64{1}, chop.Explain(noisyDecay(0), 1e-9), nil),
		"two intervals":   Phase(file, f, fun(math.Sin, 0, 2, nil), nil),
		"nil in phase":    Phase(file, f, nil, nil),
		"no history":      Convergence(file, nil, nil),
		"nil branch":      Branch(file, nil, nil, nil),
		"no solution":     Branch(file, &bvp.Branch{Points: make([]bvp.BranchPoint, 1)}, nil, nil),
		"nil surface":     HeatMap(file, nil, nil),
		"zero surface":    HeatMap(file, &cheb2.Fun{}, nil),
		"NaN level":       Contours(file, surface(func(x, _ float64) float64 { return x }), []float64{nan}, nil),
		"no figures":      SaveGrid(file, [][]*Figure{{}}, nil),
		"nil figure":      (*Figure)(nil).Save(file),
		"ragged trace":    traceErr,
	} {
		require.ErrorIs(t, err, ErrInvalid, name)
	}
	require.Equal(t, "precious", string(must(os.ReadFile(file))))
	require.ErrorIs(t, Functions(filepath.Join(filepath.Dir(file), "missing", "u.svg"), fs, nil), os.ErrNotExist)
}
