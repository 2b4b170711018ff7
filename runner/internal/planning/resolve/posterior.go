package resolve

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/cordon-sim/cordon/runner/internal/words"
)

// vetPosteriorStudy also gives the study its default number of samples.
func (s *scope) vetPosteriorStudy(study *Study, at path) bool {
	spec, fit := &study.Spec, s.Spec.Fit
	before := len(s.problems)
	switch {
	case s.faulty("fit"):
		return false
	case fit == nil:
		s.reportName(at.to("posterior"), fmt.Sprintf("the study %q is of the posterior, but nothing is fitted",
			study.Name), "give the experiment a fit, with posterior: {}")
		return false
	case fit.Draws == 0:
		s.reportName(at.to("posterior"), fmt.Sprintf("the study %q is of the posterior, which the fit does not sample",
			study.Name), "add fit: posterior: {}")
		return false
	}
	if spec.Grid > 0 {
		s.reportName(at.to("grid"), "a study of the posterior takes its draws, which lie on no grid",
			"give samples in its place, or leave it out for all the draws")
	}
	if len(spec.Sensitivity) > 0 {
		s.reportName(at.to("sensitivity"),
			"Sobol indices need independent parameters, and the draws of a posterior are correlated",
			"ask for sensitivity in a study of ranges alone")
	}
	for _, name := range words.Sorted(spec.Ranges) {
		if has(fit.Estimate, name) {
			s.reportName(at.to("ranges", name), fmt.Sprintf("%q is estimated, so the posterior gives its values", name),
				"remove this range, or vary the parameter in a study without posterior")
		}
	}
	if spec.Samples > fit.Draws && len(spec.Ranges) == 0 {
		s.warn(at.to("samples"), fmt.Sprintf("the study %q has %s samples of only %s draws, so it repeats some",
			study.Name, words.Grouped(float64(spec.Samples)), words.Grouped(float64(fit.Draws))),
			"leave samples out, or raise the draws of the fit's posterior")
	}
	spec.Samples = cmp.Or(spec.Samples, fit.Draws)
	s.Spec.Perturb = maps.Clone(s.Spec.Perturb)
	s.Spec.Perturb[study.Name] = *spec
	return len(s.problems) == before
}
