package resolve

import (
	"fmt"
	"maps"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// Unknowns lists the parameters that the fit estimates at a point, in natural order. It leaves out those that a case,
// a sweep or --set holds, and those that such values cut off from the data. There may be none.
func (e *Experiment) Unknowns(point Point) []string { return slices.Clone(e.unknowns[point.Case]) }

// Priors has the range of each of the Unknowns. Vary cuts them off at the parameters' own bounds.
func (e *Experiment) Priors(point Point) map[string]schema.Range {
	priors := map[string]schema.Range{}
	for _, name := range e.unknowns[point.Case] {
		priors[name] = e.Fit.Estimate[name]
	}
	return priors
}

func (e *Experiment) holds(label, name string) bool {
	return has(e.Spec.Cases[label], name) || has(e.Spec.Sweep, name) || has(e.overridden, name)
}

// vetEstimatedNames reports whether all are parameters. It takes all that are not held for unknowns.
func (s *scope) vetEstimatedNames(at path) bool {
	names := words.Sorted(s.Spec.Fit.Estimate)
	if len(names) > maxUnknowns {
		s.reportName(at, fmt.Sprintf("%d parameters are estimated, over the limit of %d", len(names), maxUnknowns),
			"derive them from fewer, such as one factor for all members of a group")
		return false
	}
	ok := true
	for _, name := range names {
		ok = s.settable(at.to(name), name) && ok
		if s.Spec.Fit.Draws > 0 && slices.Contains(posteriorColumns, name) {
			s.reportName(at.to(name), fmt.Sprintf("%q is a column of the posterior table already", name),
				"give the parameter another name")
		}
	}
	s.unknowns = map[string][]string{}
	for _, label := range s.Cases {
		isHeld := func(name string) bool { return s.holds(label, name) }
		s.unknowns[label] = slices.DeleteFunc(slices.Clone(names), isHeld)
	}
	return ok
}

// vetInfluence refuses an estimated parameter that nothing observed depends on.
// Where only a case, a sweep or --set cuts it off from the data, it is no unknown there.
func (s *scope) vetInfluence(at path) {
	observed, _, err := s.observedBy(fittedRows)
	if !s.reportAt(err, at) {
		return
	}
	read := observed.Parameters
	for _, o := range s.Fit.Observations {
		if isFitted(o) {
			read = slices.Concat(read, namesIn(o.Spread))
		}
	}
	asWritten := reach(read, s.writtenUses)
	byCase := map[string]map[string]bool{}
	for _, label := range s.Cases {
		byCase[label] = reach(read, func(name string) []string { return s.usesIn(label, name) })
	}
	for _, name := range words.Sorted(s.Fit.Estimate) {
		if !asWritten[name] && !slices.ContainsFunc(s.Cases, func(label string) bool { return byCase[label][name] }) {
			s.reportName(at.to(name),
				fmt.Sprintf("nothing that is fitted depends on %q, so it cannot be estimated", name),
				s.explainIdle(name, asWritten))
			continue
		}
		for _, label := range s.Cases {
			if i := slices.Index(s.unknowns[label], name); i >= 0 && !byCase[label][name] {
				s.unknowns[label] = slices.Delete(s.unknowns[label], i, i+1)
				s.warnOfIdle(label, name, at.to(name))
			}
		}
	}
}

// reach gathers some parameters, and all that those are derived from.
func reach(names []string, uses func(name string) []string) map[string]bool {
	reached := map[string]bool{}
	for pending := slices.Clone(names); len(pending) > 0; pending = pending[1:] {
		if name := pending[0]; !reached[name] {
			reached[name] = true
			pending = append(pending, uses(name)...)
		}
	}
	return reached
}

// writtenUses lists what a parameter is derived from before cases, sweeps and --set. An estimate replaces that.
func (s *scope) writtenUses(name string) []string {
	if has(s.Fit.Estimate, name) {
		return nil
	}
	return namesIn(overlay(s.base.Parameters[name], s.Spec.Parameters[name]).Value)
}

// usesIn lists what a parameter follows in the fit of a case.
func (s *scope) usesIn(label, name string) []string {
	if has(s.Fit.Estimate, name) && !s.holds(label, name) || !s.hasParameter(name) {
		return nil
	}
	_, uses := s.derivation(label, name)
	return uses
}

func (s *scope) explainIdle(name string, influential map[string]bool) string {
	derives := func(parameter string) []string { return namesIn(s.Model.Parameters[parameter].Value) }
	for _, other := range words.Sorted(s.Fit.Estimate) {
		if influential[other] && reach(derives(other), derives)[name] {
			return fmt.Sprintf("estimating %q replaces its definition, which uses %q; estimate one of the two",
				other, name)
		}
	}
	if i := slices.IndexFunc(derives(name), func(used string) bool { return influential[used] }); i >= 0 {
		return fmt.Sprintf("it is derived from %[1]q, not the other way round; estimate %[1]q, or define that by %[2]q",
			derives(name)[i], name)
	}
	return "remove it from estimate, or observe something that it changes before the last fitted row"
}

func (s *scope) warnOfIdle(label, name string, at path) {
	given := "with the values that the sweep or --set gives"
	if label != "" {
		given = fmt.Sprintf("in the case %q", label)
	}
	s.warn(at, fmt.Sprintf("%s, nothing that is fitted depends on %q, so it keeps its first guess", given, name),
		"give it a value there too")
}

// vetPriors checks the range of each unknown at every point.
func (s *scope) vetPriors(at path) {
	for _, name := range words.Sorted(s.Fit.Estimate) {
		b := s.boundsOf(name)
		for _, point := range s.Points {
			if slices.Contains(s.unknowns[point.Case], name) && !s.vetPrior(b, point, at.to(name)) {
				break
			}
		}
	}
}

func (s *scope) vetPrior(b bounds, point Point, at path) bool {
	r := s.Fit.Estimate[b.name]
	show := s.showIn(b.name, r)
	low, high := b.at(point.Values)
	prior := distributionOf(r, low, high)
	from, to := prior.Support()
	switch guess, err := point.Values[b.position], prior.Validate(); {
	case hasEnds(r) && r.Min == r.Max:
		s.reportName(at, fmt.Sprintf("the range of %q is the one value %s, which leaves nothing to estimate",
			b.name, show(r.Min)), "widen it, or remove it and give the parameter that value")
	case low == high || hasEnds(r) && (r.Min >= high || r.Max <= low):
		s.reportName(at, fmt.Sprintf("nothing is left of the range of %q within the parameter's own bounds, %s to %s%s",
			b.name, show(low), show(high), s.where(point)), "move the range, or widen the parameter's bounds")
	case err != nil:
		s.reportName(at, fmt.Sprintf("the range of %q cannot be used: %v", b.name, err),
			"move the range, or widen the parameter's bounds")
	case !simulate.Within(guess, from, to):
		side := "above the end of its range, " + show(to)
		if guess < from {
			side = "below the start of its range, " + show(from)
		}
		s.reportName(at, fmt.Sprintf("the first guess of %q is %s, %s%s", b.name, show(guess), side, s.where(point)),
			"the parameter's value is the first guess: give it one inside the range, or widen the range")
	default:
		return s.vetMovingBounds(b, point, at)
	}
	return false
}

// vetMovingBounds refuses a bound that follows other unknowns into a range, since a prior is cut off at fixed values.
func (s *scope) vetMovingBounds(b bounds, point Point, at path) bool {
	var uses []string
	for _, side := range []*model.Formula{b.min, b.max} {
		if side != nil {
			uses = append(uses, side.Uses()...)
		}
	}
	if uses == nil {
		return true
	}
	reached := reach(uses, func(name string) []string { return s.usesIn(point.Case, name) })
	leaders := s.Priors(point)
	maps.DeleteFunc(leaders, func(name string, _ schema.Range) bool { return !reached[name] })
	if len(leaders) == 0 {
		return true
	}
	variation := s.Vary(point, leaders, s.Parameters, nil)
	follow, err := variation.Follow(s.Parameters)
	if err != nil {
		return true
	}
	r, values := s.Fit.Estimate[b.name], make([]float64, len(s.Parameters))
	support := func(values []float64) (from, to float64) {
		low, high := b.at(values)
		return distributionOf(r, low, high).Support()
	}
	from, to := support(point.Values)
	for _, corner := range corners(variation.Axes, sampling.Distribution.Quantile) {
		follow(values, corner)
		if otherFrom, otherTo := support(values); otherFrom != from || otherTo != to {
			s.reportName(at, fmt.Sprintf("the bounds of %q follow %q, which is estimated too, and reach into its range",
				b.name, variation.Names[0]),
				"estimate their difference or their ratio in its place, or give ranges that do not overlap")
			return false
		}
	}
	return true
}
