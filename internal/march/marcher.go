package march

import (
	"math"

	"github.com/chebgo/chebgo/internal/fault"
)

// Method names a way to march. Package ivp exports the same values.
type Method int

// Auto starts with Adams, and changes to a stiff method and back as the problem asks.
const (
	Auto Method = iota
	Adams
	BDF
	Spectral
)

// Settings are the checked options of a march.
type Settings struct {
	Method Method
	// RelTol applies to every component. AbsTol is nil or has an entry for each; where there is none
	// or it is zero, the absolute tolerance is OwnTol times the component's own size.
	RelTol, OwnTol float64
	AbsTol         []float64
	Span           float64 // the length of the whole problem
	MaxStep        float64
	MaxSteps       int
	// Linear, if not nil, marks the components that F holds and drives only linearly, with constant
	// coefficients. Once one has decayed below rounding it cannot grow back by itself.
	Linear []bool
	// Wanted lists the components that pieces must hold.
	Wanted []int
	// Alarm, if not nil, is called after each step of a multistep method. If it returns true, the
	// steps so far become pieces before another is taken.
	Alarm func(t float64, y []float64) bool
}

const (
	// With F quiet, steps would grow without bound and miss what comes later. These shares of the
	// span bound them, so that F is looked at about equally often by every method.
	multistepShare, spectralShare = 1. / 64, 1. / 4
	// segmentShare does the same between two restarts, which may enclose a narrow pulse.
	segmentShare = 1. / 16
	// adamsStride divides handOver and stiffnessPeriod, so that no change of method is delayed.
	adamsStride = 4
	// So many steps of that many least steps on average are chatter, from which there is no way out.
	crawlPeriod, crawlStep = 4096, 16
)

// Marcher delivers the pieces of a solution one after another.
type Marcher struct {
	state
	settings  Settings
	trail     trail
	piece     Piece
	converter converter
	adams     *adams
	bdf       *bdf
	spectral  *spectral

	running  Method // Auto until the next step has chosen and started one
	next     Method
	singular bool    // F is not finite where the march stands
	h        float64 // with which the next method starts; zero after a restart
	draining bool    // the trail must be emptied before the next step
	patience int     // grows with each change of method, so that changes cannot be endless
	steps    int
	lenient  int
	place    float64 // where the lenient steps began
	// Where the march stood at the last check for crawling.
	milestone      float64
	milestoneSteps int
	err            error
}

// New returns a Marcher, which must be started.
func New(system System, settings Settings) *Marcher {
	m := &Marcher{settings: settings, piece: newPiece(system.N), next: max(settings.Method, Adams), patience: 1}
	m.System, m.span = system, settings.Span
	m.setTolerance(settings)
	m.trail.blocks = blocks(system.N)
	m.converter = newConverter(&m.state, &m.trail, &m.piece, settings.Wanted)
	return m
}

// Start forgets the past and aims from (t, y) at end. F is evaluated only from first to last.
func (m *Marcher) Start(t float64, y []float64, end, first, last float64) {
	m.t, m.end, m.first, m.last = t, end, first, last
	copy(m.y, y)
	clear(m.speck)
	m.smoothen()
	m.running, m.h, m.draining, m.trail.pending, m.err = Auto, 0, false, 0, nil
}

// Next returns the next piece, or nil at the end. After a failure it first returns all the pieces
// up to that point. It gives up when done is closed.
func (m *Marcher) Next(done <-chan struct{}) (*Piece, error) {
	for {
		if m.trail.pending >= m.converter.window || m.draining && m.trail.pending > 0 {
			m.converter.convert(m.tolerated())
			return &m.piece, nil
		}
		if m.err != nil || m.t >= m.end {
			return nil, m.err
		}
		if done != nil {
			select {
			case <-done:
				m.err, m.draining = ErrCancelled, true
				continue
			default:
			}
		}
		method := m.advance()
		if method == Spectral && m.err == nil {
			return &m.piece, nil
		}
		m.draining = m.err != nil || m.t >= m.end || m.running != method ||
			m.settings.Alarm != nil && m.settings.Alarm(m.t, m.y[:m.N])
	}
}

// tolerated returns the error that noise was allowed to cause in each of the steps on the trail.
func (m *Marcher) tolerated() []float64 {
	last := m.trail.records[m.trail.pending]
	if last.method == BDF {
		return m.bdf.blur
	}
	for i, noise := range m.adams.Noise {
		m.work[3][i] = last.h * noise
	}
	return m.work[3]
}

// advance takes a stride and returns its method. A failure is left in m.err.
func (m *Marcher) advance() Method {
	if m.running == Auto {
		if m.err = m.begin(); m.err != nil {
			return Auto
		}
	}
	method := m.running
	if m.steps >= m.settings.MaxSteps {
		m.err = ErrSteps
	} else if m.steps >= m.milestoneSteps+crawlPeriod && m.crawls() {
		m.err = ErrStalled
	} else if m.err = m.stride(); m.err == ErrStalled {
		m.err = m.stepLeniently()
	}
	switch {
	case m.err == ErrStalled && m.settings.Method == Auto && method == Adams && m.adams.steps < handOver:
		// Far from t = 0 a first-order step may be too short to exist. Collocation needs none.
		m.err, m.running, m.next, m.h, m.lenient = nil, Auto, Spectral, 0, 0
		m.Switches++
	case m.err != nil:
	case m.singular:
		m.running, m.h = Auto, 0
	case m.settings.Method == Auto:
		m.considerSwitch()
	}
	return method
}

// crawls reports whether the steps since the last call were hardly longer than the least.
func (m *Marcher) crawls() bool {
	from, first := m.milestone, m.milestoneSteps == 0
	m.milestone, m.milestoneSteps = m.t, m.steps
	return !first && m.t-from < crawlPeriod*crawlStep*m.minStep()
}

// stride takes a step. Those of Adams are so quick that it takes a few, if nothing is watched.
func (m *Marcher) stride() error {
	if m.steps++; m.running != Adams || m.settings.Alarm != nil {
		return m.step()
	}
	for a := m.adams; ; m.steps++ {
		if err := a.step(); err != nil || a.steps%adamsStride == 0 || m.t >= m.end || m.steps >= m.settings.MaxSteps {
			return err
		}
	}
}

func (m *Marcher) step() error {
	switch m.running {
	case Adams:
		return m.adams.step()
	case BDF:
		return m.bdf.step()
	}
	return m.spectral.step(m.singular)
}

// begin starts the next method where the march stands.
func (m *Marcher) begin() error {
	tau, f := m.scout(), m.work[3]
	m.eval(f, m.t, m.y)
	method := m.next
	if m.singular = !allFinite(f); m.singular {
		if method, m.h = Spectral, m.span*spectralShare; m.N > maxSingular {
			return fault.ErrNotFinite
		}
	}
	m.running, m.maxStep = method, min(m.span*multistepShare, (m.last-m.first)*segmentShare, m.settings.MaxStep)
	switch method {
	case Adams:
		if m.adams == nil {
			m.adams = newAdams(&m.state, &m.trail)
		}
		m.adams.start(f, m.firstStep(f, tau))
	case BDF:
		if err := m.needJacobian(); err != nil {
			return err
		}
		if m.bdf == nil {
			m.bdf = newBDF(&m.state, &m.trail)
		}
		m.bdf.start(f, m.firstStep(f, tau))
	default:
		m.maxStep = min(m.span*spectralShare, m.settings.MaxStep)
		h := larger(m.h, 128*tau)
		if m.h == 0 && m.collocation().steps > 0 {
			h = m.spectral.previous // a switch seldom changes the time scale, and errs on the long side
		}
		m.collocation().start(f, min(h, m.maxStep))
	}
	return nil
}

func (m *Marcher) collocation() *spectral {
	if m.spectral == nil {
		m.spectral = newSpectral(&m.state, &m.piece)
	}
	return m.spectral
}

// firstStep returns the step at which Euler's method about meets the tolerance, from the change of
// F over a time tau that scout found to be short.
func (m *Marcher) firstStep(f []float64, tau float64) float64 {
	z, later := m.work[0], m.work[1]
	for i, y := range m.y {
		z[i] = y + tau*f[i]
	}
	m.eval(later, m.t+tau, z)
	worst := 0.0
	for i := range m.N {
		worst = larger(worst, tau*math.Abs(later[i]-f[i])/m.allowed(i, math.Abs(m.y[i])))
	}
	return larger(min(tau*min(0.25/math.Sqrt(worst), 0x1p8), m.maxStep), m.minStep())
}
