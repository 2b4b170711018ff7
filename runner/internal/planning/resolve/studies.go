package resolve

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

func (s *scope) vetStudies() {
	for _, name := range words.Sorted(s.Spec.Perturb) {
		if s.faulty("perturb", name) {
			continue
		}
		study := &Study{Name: name, Spec: s.Spec.Perturb[name]}
		at := s.root.to("perturb", name)
		for i, strategy := range study.Spec.Strategies {
			s.known(at.to("strategies", strconv.Itoa(i)), "strategy", strategy, s.StrategyNames())
		}
		for i, metric := range study.Spec.Sensitivity {
			s.known(at.to("sensitivity", strconv.Itoa(i)), "metric", metric, s.Metrics)
		}
		s.vetRanges(study.Spec.Ranges, at.to("ranges"), false)
		if study.Spec.Posterior && !s.vetPosteriorStudy(study, at) {
			continue
		}
		if s.affordStudy(study, at) && s.affordWorlds(study, at) {
			s.Studies = append(s.Studies, study)
		}
	}
}

// Sensitive lists the metrics whose Sobol indices the study asks for, in natural order.
func (e *Experiment) Sensitive(study *Study) []string {
	return slices.DeleteFunc(slices.Clone(e.Metrics), func(metric string) bool {
		return !slices.Contains(study.Spec.Sensitivity, metric)
	})
}

func (s *scope) vetRanges(ranges map[string]schema.Range, at path, mustEnd bool) {
	if len(ranges) > maxUncertain {
		s.report(at, fmt.Sprintf("%d parameters are uncertain, over the limit of %d", len(ranges), maxUncertain),
			"vary fewer at once")
		return
	}
	ok := true
	for _, name := range words.Sorted(ranges) {
		sound := s.known(at.to(name), "parameter", name, s.Parameters)
		if sound {
			sound = s.vetRange(name, ranges[name], at.to(name), mustEnd)
		}
		ok = ok && sound
	}
	if ok {
		s.vetCorners(ranges, at)
	}
}

func (s *scope) vetRange(name string, r schema.Range, at path, mustEnd bool) bool {
	b := s.boundsOf(name)
	show := s.showIn(name, r)
	var lastLow, lastHigh float64
	for i, point := range s.Points {
		low, high := b.at(point.Values)
		if i > 0 && low == lastLow && high == lastHigh {
			continue
		}
		lastLow, lastHigh = low, high
		distribution := distributionOf(r, low, high)
		if hasEnds(r) {
			distribution = uncut(r)
		}
		from, to := distribution.Support()
		const remedy = "narrow the range, or widen the parameter's bounds"
		switch err := distribution.Validate(); {
		case err != nil:
			s.report(at, fmt.Sprintf("the range of %q cannot be sampled: %v", name, err), "")
		case !simulate.Within(from, low, math.Inf(1)):
			s.report(at.to("min"),
				fmt.Sprintf("the range of %q starts at %s, below the parameter's min of %s", name, show(from),
					show(low)), remedy)
		case !simulate.Within(to, math.Inf(-1), high):
			s.report(at.to("max"),
				fmt.Sprintf("the range of %q ends at %s, above the parameter's max of %s", name, show(to),
					show(high)), remedy)
		case mustEnd && !(model.Finite(from) && model.Finite(to)):
			s.report(at, fmt.Sprintf("the range of %q is unbounded, so no limit can hold everywhere in it", name),
				"say how sure the limits must be: confidence: 0.95 beside ranges keeps them in 19 of 20 draws")
		default:
			continue
		}
		return false
	}
	return true
}

func uncut(r schema.Range) sampling.Distribution { return distributionOf(r, math.Inf(-1), math.Inf(1)) }

// showIn prints the values of a parameter as its range is written.
func (e *Experiment) showIn(name string, r schema.Range) func(float64) string {
	if r.Dates != nil {
		return func(x float64) string { return e.Calendar.Show(x, words.Sorted(r.Dates)...) }
	}
	return func(x float64) string { return e.Show(name, x) }
}

// vetCorners checks that derived parameters keep their own bounds at the corners of the
// ranges. It is a net for slips, and so looks at a bounded number of corners and points.
func (s *scope) vetCorners(ranges map[string]schema.Range, at path) {
	const mostPoints = 64
	var bounded []bounds
	for _, name := range s.Parameters {
		if b := s.boundsOf(name); b.min != nil || b.max != nil {
			bounded = append(bounded, b)
		}
	}
	values := make([]float64, len(s.Parameters))
	for p := 0; p < len(s.Points) && len(bounded) > 0; p += 1 + len(s.Points)/mostPoints {
		point := s.Points[p]
		variation := s.Vary(point, ranges, s.Parameters, nil)
		follow, err := variation.Follow(s.Parameters)
		if err != nil {
			return
		}
		for _, corner := range corners(variation.Axes, writtenEnd) {
			follow(values, corner)
			for _, b := range bounded {
				if message, hint := b.check(values); message != "" {
					s.report(at, "at "+s.describeCorner(variation.Names, corner)+", "+message+s.where(point), hint)
					return
				}
			}
		}
	}
}

// corners takes every combination of the ends of the first few axes. Later axes move with one of those.
func corners(axes []sampling.Distribution, end func(axis sampling.Distribution, share float64) float64) [][]float64 {
	const mostAxes = 8
	all := make([][]float64, 1<<min(len(axes), mostAxes))
	for ends := range all {
		for i, axis := range axes {
			share := float64(ends >> (i % mostAxes) & 1)
			all[ends] = append(all[ends], end(axis, share))
		}
	}
	return all
}

// writtenEnd is the median of a bell, which has no corner that the user wrote.
func writtenEnd(axis sampling.Distribution, share float64) float64 {
	if !hasEnds(schema.Range{Kind: axis.Kind}) {
		share = 0.5
	}
	return axis.Quantile(share)
}

func (e *Experiment) describeCorner(names []string, values []float64) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = name + " = " + e.Show(name, values[i])
	}
	return strings.Join(parts, " and ")
}
