package resolve

import (
	"maps"

	"github.com/cordon-sim/cordon/schema"
)

// Uncertain returns the parameters that a study varies at a point. Those that it draws from the posterior
// have their priors as ranges, which are not sampled.
func (e *Experiment) Uncertain(point Point, study *Study) map[string]schema.Range {
	if !study.Spec.Posterior {
		return study.Spec.Ranges
	}
	ranges := map[string]schema.Range{}
	maps.Copy(ranges, study.Spec.Ranges)
	maps.Copy(ranges, e.Priors(point))
	return ranges
}
