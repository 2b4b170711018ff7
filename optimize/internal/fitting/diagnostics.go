package fitting

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/cordon-sim/cordon/optimize/internal/nuts"
)

func column(rows []float64, width, index int) []float64 {
	values := make([]float64, len(rows)/width)
	for i := range values {
		values[i] = rows[i*width+index]
	}
	return values
}

func summarise(chains []chain, size int) *Posterior {
	p := &Posterior{}
	transitions := 0
	for _, c := range chains {
		p.Draws = append(p.Draws, c.Draws...)
		p.Divergent += float64(c.Divergent)
		transitions += c.Transitions
	}
	p.Divergent /= float64(transitions)
	for unknown := range size {
		all := column(p.Draws, size, unknown)
		byChain := slices.Collect(slices.Chunk(all, len(all)/Chains))
		m := Marginal{RHat: nuts.RHat(byChain), ESS: nuts.BulkESS(byChain)}
		m.Mean, m.SD = stat.MeanStdDev(all, nil)
		slices.Sort(all)
		m.Q025, m.Median, m.Q975 = quantile(all, tail), quantile(all, 0.5), quantile(all, 1-tail)
		p.Marginals = append(p.Marginals, m)
	}
	return p
}

// tail is the share on either side of a central 95%.
const tail = 0.025

// quantile interpolates between sorted values, as NumPy and R do by default.
func quantile(sorted []float64, share float64) float64 {
	below, fraction := math.Modf(share * float64(len(sorted)-1))
	low, high := sorted[int(below)], sorted[min(int(below)+1, len(sorted)-1)]
	return low + float64(fraction*(high-low))
}

// diagnose returns what is wrong with the posterior, or nothing.
func (s *sampler) diagnose(p *Posterior, chains []chain) string {
	var faults []string
	worst, scarcest := 0, 0
	for i, m := range p.Marginals {
		if math.IsNaN(m.RHat) || m.RHat > p.Marginals[worst].RHat {
			worst = i
		}
		if math.IsNaN(m.ESS) || m.ESS < p.Marginals[scarcest].ESS {
			scarcest = i
		}
	}
	if rHat := p.Marginals[worst].RHat; !(rHat <= maxRHat) {
		faults = append(faults, fmt.Sprintf("the chains disagree on %s (R-hat %.3f, over %g)",
			s.axes[worst].Name, rHat, maxRHat))
	}
	if ess := p.Marginals[scarcest].ESS; !(ess >= leastESS) {
		faults = append(faults, fmt.Sprintf("the draws of %s are worth %.0f independent ones, under %d",
			s.axes[scarcest].Name, math.Floor(ess), leastESS))
	}
	const percent = 100
	if p.Divergent > maxDivergent {
		faults = append(faults, fmt.Sprintf("%.1f%% of the transitions diverged", percent*p.Divergent))
	}
	if slices.ContainsFunc(chains, func(c chain) bool { return c.parts == 0 }) {
		faults = append(faults, "the model cannot be integrated accurately at some draws")
	}
	if len(faults) == 0 {
		return ""
	}
	return "the posterior has not converged: " + strings.Join(faults, ", and ") +
		"; ask for more draws, or narrow the ranges of what the data leave open"
}
