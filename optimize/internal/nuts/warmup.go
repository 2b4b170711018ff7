package nuts

import "math"

// Warm-up learns the metric in windows that grow, and then only the step size, for the last metric.
const (
	// The first windows are short, since a poor metric makes each transition dear.
	firstWindow, windowGrowth = 8, 1.4
	// lastShare of warm-up comes after the last window.
	lastShare = 0.3
)

type warmup struct {
	sampler *sampler
	length  int
	// windowEnds holds the numbers of the transitions that close the windows yet to come.
	windowEnds []int
	window     window
	step       dualAveraging
}

func newWarmup(s *sampler, settings Settings) *warmup {
	w := &warmup{sampler: s, length: settings.Warmup, windowEnds: windowEnds(settings.Warmup)}
	w.step.target = settings.Accept
	w.restartStep()
	return w
}

func windowEnds(length int) (ends []int) {
	last := length - int(lastShare*float64(length))
	for end, size := firstWindow, firstWindow; end <= last; end += size {
		size = int(windowGrowth * float64(size))
		if end+size > last {
			return append(ends, last)
		}
		ends = append(ends, end)
	}
	return ends
}

// learn tunes the sampler after a transition, of which done have been made.
func (w *warmup) learn(done int, o outcome) {
	s := w.sampler
	if done > w.length/2 {
		w.heedNearDivergence(o)
	}
	s.stepSize = w.step.next(o.acceptance())
	if done == w.length {
		s.stepSize = math.Exp(w.step.average)
	}
	if len(w.windowEnds) == 0 {
		return
	}
	w.window.add(s.metric, &s.current)
	if done == w.windowEnds[0] {
		s.metric = s.metric.learn(&w.window)
		w.window.draws, w.window.gradients = w.window.draws[:0], w.window.gradients[:0]
		w.windowEnds = w.windowEnds[1:]
		w.restartStep()
	}
}

// heedNearDivergence asks for a higher acceptance after a trajectory that came near to diverging at a usual step
// size. So a curved target gets the short steps that it needs, and a nearly normal one does not pay for them.
func (w *warmup) heedNearDivergence(o outcome) {
	const alarmingGain, usualSwing, rejectionKept, greatestAccept = 6, 1.2, 0.7, 0.95
	usual := w.step.count > delay && w.sampler.stepSize < usualSwing*math.Exp(w.step.average)
	// No step is short enough for a wall of rejected points.
	if usual && o.worstGain > alarmingGain && !math.IsInf(o.worstGain, 1) {
		raised := 1 - float64(rejectionKept*(1-w.step.target))
		w.step.target = max(w.step.target, min(raised, greatestAccept))
	}
}

// restartStep doubles or halves the step size, to the greatest at which one step is likely to be accepted.
func (w *warmup) restartStep() {
	// mostDoublings ends the search on a plain, or at a point that rejects every step.
	const mostDoublings = 100
	s := w.sampler
	likely := func(step float64) bool {
		s.launch(&s.ends[0])
		return s.leapfrog(&s.ends[0], step) < math.Ln2
	}
	if likely(s.stepSize) {
		for i := 0; i < mostDoublings && likely(2*s.stepSize); i++ {
			s.stepSize *= 2
		}
	} else {
		s.stepSize /= 2
		for i := 0; i < mostDoublings && !likely(s.stepSize); i++ {
			s.stepSize /= 2
		}
	}
	w.step = dualAveraging{target: w.step.target, centre: math.Log(s.stepSize)}
}

// dualAveraging steers the logarithm of the step size to a mean acceptance (Hoffman and Gelman 2014, section 3.2).
type dualAveraging struct {
	target, centre            float64
	count, shortfall, average float64
}

// These are the paper's γ, t₀ and κ. Its γ of 0.05 and its centre of ten times the first step make the step size
// swing so widely that its average ends well below the one asked for.
const shrinkage, delay, forgetting = 0.15, 10.0, 0.75

func (d *dualAveraging) next(acceptance float64) (stepSize float64) {
	d.count++
	d.shortfall += (d.target - acceptance - d.shortfall) / (d.count + delay)
	logStep := d.centre - float64(math.Sqrt(d.count)/shrinkage*d.shortfall)
	d.average += float64((logStep - d.average) * math.Pow(d.count, -forgetting))
	return math.Exp(logStep)
}
