package query

import (
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// The columns of Sensitivity that hold names, beside Study. In other tables these are the model's to use.
const (
	Metric    = "metric"
	Parameter = "parameter"
)

// ofSensitivity leaves out the run's parameters and metrics, whose nominal values say nothing of a study.
func ofSensitivity(Outline) []string {
	return []string{Run, "first", "first_low", "first_high", "total", "total_low", "total_high"}
}

// IndexedStudies lists the studies that give Sobol indices and that where picks, in natural order.
func IndexedStudies(spec *schema.Experiment, where schema.Where) []string {
	return slices.DeleteFunc(words.Sorted(spec.Perturb), func(study string) bool {
		return len(spec.Perturb[study].Sensitivity) == 0 || !Picks(where, Study, study)
	})
}

// Picks reports whether where leaves a column of text open, or accepts name in it.
func Picks(where schema.Where, column, name string) bool {
	match, narrowed := where[column]
	return !narrowed || slices.Contains(match.Names, name)
}

const askForIndices = `list the metrics in a study with samples, as in perturb: NAME: sensitivity: ["METRIC"]`

func withoutIndices(e *experiment) (message, hint string) {
	if len(IndexedStudies(&e.Experiment, nil)) > 0 {
		return "", ""
	}
	return fmt.Sprintf("no study of the experiment %q asks for Sobol indices", e.name), askForIndices
}

func (v *vetter) indexedStudies(e *experiment, at path, where schema.Where) {
	names := where[Study].Names
	for i, study := range names {
		here := item(at, i, len(names))
		if v.known(here, Study, study, words.Sorted(e.Perturb)) && len(e.Perturb[study].Sensitivity) == 0 {
			v.report(here, fmt.Sprintf("the study %q asks for no Sobol indices", study), askForIndices)
		}
	}
}

func (v *vetter) indexedMetrics(e *experiment, at path, where schema.Where) {
	names := where[Metric].Names
	for i, metric := range names {
		here := item(at, i, len(names))
		asks := func(study schema.Perturb) bool { return slices.Contains(study.Sensitivity, metric) }
		if v.known(here, Metric, metric, e.outline.Metrics) && e.noIndexedStudy(where, asks) {
			v.report(here, fmt.Sprintf("no study that the claim picks gives Sobol indices of %q", metric),
				"add it to the study's sensitivity")
		}
	}
}

func (v *vetter) indexedParameters(e *experiment, at path, where schema.Where) {
	names := where[Parameter].Names
	for i, parameter := range names {
		here := item(at, i, len(names))
		varies := func(study schema.Perturb) bool {
			_, uncertain := study.Ranges[parameter]
			return uncertain
		}
		if v.known(here, Parameter, parameter, e.outline.Parameters) && e.noIndexedStudy(where, varies) {
			v.report(here, fmt.Sprintf("no study that the claim picks has a range for %q", parameter),
				"only the parameters in a study's ranges have Sobol indices")
		}
	}
}

// noIndexedStudy reports whether where picks studies, and none of them fits. Picking none is reported apart.
func (e *experiment) noIndexedStudy(where schema.Where, fits func(schema.Perturb) bool) bool {
	picked := IndexedStudies(&e.Experiment, where)
	return len(picked) > 0 && !slices.ContainsFunc(picked, func(study string) bool { return fits(e.Perturb[study]) })
}
