package results

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

func (s *stored) run(number int) *plan.Run { return &s.Runs[number-plan.FirstRun] }

// present returns a Missing if any of the steps has no result.
func (s *stored) present(nodes ...*execute.Node) error {
	for _, node := range nodes {
		if outcome := s.engine.Outcome(node); !outcome.Usable() {
			return Missing(outcome.Verdict.Reason)
		}
	}
	return nil
}

// load returns a step's whole result.
func load[R step.Result](s *stored, node *execute.Node) (result R, err error) {
	if err := s.present(node); err != nil {
		return result, err
	}
	loaded, err := s.engine.Load(s.ctx, node)
	if err != nil {
		return result, err
	}
	return loaded.(R), nil
}

// Trajectory implements Source.
func (s *stored) Trajectory(run int) (Trajectory, error) {
	return s.trajectory(s.run(run).Simulate)
}

func (s *stored) trajectory(node *execute.Node) (Trajectory, error) {
	result, err := load[*simulate.Result](s, node)
	if err != nil {
		return Trajectory{}, err
	}
	return Trajectory{States: result.States, Controls: result.Controls, Outputs: result.Outputs}, nil
}

// Alternative implements Source.
func (s *stored) Alternative(run, index int) (Trajectory, error) {
	if s.runs[run-plan.FirstRun].Alternatives[index].Kind == nominal {
		return s.trajectory(s.run(run).Nominal)
	}
	result, err := load[*simulate.Result](s, s.run(run).Simulate)
	if err != nil {
		return Trajectory{}, err
	}
	return Trajectory{States: result.SecondStates, Controls: result.SecondControls, Outputs: result.SecondOutputs}, nil
}

func (s *stored) study(run int, name string) (*resolve.Study, plan.Study, error) {
	i := slices.IndexFunc(s.Studies, func(study *resolve.Study) bool { return study.Name == name })
	if i < 0 || s.run(run).Studies[i].Bands == nil {
		return nil, plan.Study{}, Missing(fmt.Sprintf("the study %q leaves this strategy out", name))
	}
	return s.Studies[i], s.run(run).Studies[i], nil
}

// Chunks implements Source.
func (s *stored) Chunks(run int, study string, each func(first, count int, chunk *perturb.Result) error) error {
	_, steps, err := s.study(run, study)
	if err != nil {
		return err
	}
	return s.chunks(steps.Samples, each)
}

func (s *stored) chunks(nodes []*execute.Node, each func(first, count int, chunk *perturb.Result) error) error {
	if err := s.present(nodes...); err != nil {
		return err
	}
	for _, node := range nodes {
		chunk, err := load[*perturb.Result](s, node)
		if err != nil {
			return err
		}
		part := node.Settings.(*perturb.Settings).Study
		if err := each(part.First, part.Count, chunk); err != nil {
			return err
		}
	}
	return nil
}

// Samples implements Source.
func (s *stored) Samples(run int, name string, each func(Batch) error) error {
	_, steps, err := s.study(run, name)
	if err != nil {
		return err
	}
	return s.batches(run, name, steps.Samples, each)
}

// batches passes on the samples that some perturb steps measured in a run's study.
func (s *stored) batches(run int, name string, nodes []*execute.Node, each func(Batch) error) error {
	study, _, err := s.study(run, name)
	if err != nil {
		return err
	}
	point := s.run(run).Point
	uncertain := s.Uncertain(point, study)
	if err := s.present(s.run(run).Simulate); err != nil {
		return err // and the point may have no values
	}
	follow, err := s.Vary(point, uncertain, s.Parameters, nil).Follow(s.Parameters)
	if err != nil {
		return err
	}
	bounds, err := s.bounds()
	if err != nil {
		return err
	}
	axes, metrics := len(uncertain), len(s.Metrics)
	row := make([]float64, metrics+len(s.Parameters))
	parameters := row[metrics:]
	var batch Batch
	return s.chunks(nodes, func(first, count int, chunk *perturb.Result) error {
		batch = Batch{
			First:      first,
			Count:      count,
			Metrics:    chunk.Samples,
			Failures:   map[int]string{},
			Parameters: slices.Grow(batch.Parameters[:0], count*len(parameters)),
			Objectives: batch.Objectives[:0],
			Bounds:     batch.Bounds[:0],
		}
		for _, sample := range chunk.FailedSamples {
			batch.Failures[sample] = chunk.Reason
		}
		for i := range count {
			follow(parameters, chunk.Points[i*axes:(i+1)*axes])
			batch.Parameters = append(batch.Parameters, parameters...)
			if s.objective != nil {
				copy(row, chunk.Samples[i*metrics:(i+1)*metrics])
				batch.Objectives = append(batch.Objectives, s.objective.Eval(row))
			}
			for _, bound := range bounds {
				batch.Bounds = append(batch.Bounds, bound.Eval(parameters))
			}
		}
		return each(batch)
	})
}

func (s *stored) bounds() (formulas []*model.Formula, err error) {
	for _, limit := range s.limits {
		formula, err := s.Formula(limit.Bound)
		if err != nil {
			return nil, err
		}
		formulas = append(formulas, formula)
	}
	return formulas, nil
}

// Envelope implements Source.
func (s *stored) Envelope(run int, study string) (Envelope, error) {
	_, steps, err := s.study(run, study)
	if err != nil {
		return Envelope{}, err
	}
	bands, err := load[*perturb.Result](s, steps.Bands)
	if err != nil {
		return Envelope{}, err
	}
	if bands.States == nil {
		return Envelope{}, Missing(bands.Reason)
	}
	envelope := Envelope{Levels: perturb.BandLevels}
	states := len(bands.States) / len(envelope.Levels)
	controls := len(bands.Controls) / len(envelope.Levels)
	outputs := len(bands.Outputs) / len(envelope.Levels)
	for l := range envelope.Levels {
		envelope.Quantiles = append(envelope.Quantiles, Trajectory{
			States:   bands.States[l*states : (l+1)*states],
			Controls: bands.Controls[l*controls : (l+1)*controls],
			Outputs:  bands.Outputs[l*outputs : (l+1)*outputs],
		})
	}
	return envelope, nil
}

// Sensitivity implements Source.
func (s *stored) Sensitivity(run int, name string) ([]reports.Sensitivity, error) {
	study, steps, err := s.study(run, name)
	if err != nil || len(steps.Sobol) == 0 {
		return nil, err
	}
	parameters := words.Sorted(study.Spec.Ranges)
	var found []reports.Sensitivity
	for _, metric := range s.Sensitive(study) {
		indices := sampling.Indices(len(parameters), func(yield func([]float64) bool) {
			err = cmp.Or(err, s.sobolRows(steps.Sobol, metric, len(parameters), yield))
		})
		for i, index := range indices {
			found = append(found, reports.Sensitivity{
				Metric: metric, Parameter: parameters[i],
				First: index.First, FirstLow: index.FirstLow, FirstHigh: index.FirstHigh,
				Total: index.Total, TotalLow: index.TotalLow, TotalHigh: index.TotalHigh,
			})
		}
	}
	return found, err
}

// sobolRows yields, for each sample, a metric at its axes+2 points.
func (s *stored) sobolRows(nodes []*execute.Node, metric string, axes int, yield func([]float64) bool) error {
	measured := words.Sorted(nodes[0].System.Definition.Metrics)
	column := slices.Index(measured, metric)
	row := make([]float64, axes+2)
	for _, node := range nodes {
		chunk, err := load[*perturb.Result](s, node)
		if err != nil {
			return err
		}
		for sample := range slices.Chunk(chunk.Samples, len(row)*len(measured)) {
			for i := range row {
				row[i] = sample[i*len(measured)+column]
			}
			if !yield(row) {
				return nil
			}
		}
	}
	return nil
}
