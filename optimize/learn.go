package optimize

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/optimize/internal/fitting"
)

// A learner is a planner's knowledge of one world, where that comes from observations.
type learner interface {
	// believe fits what was reported up to the step seen, which never falls from one call to the next.
	// Levels has a row for each step of the grid; those before the review were applied, the past's included.
	// It returns all the parameters of the Problem, and the unknowns.
	believe(ctx context.Context, levels []float64, seen int) (parameters, estimates []float64, err error)
}

// A syllabus is what the learners of all worlds share. Its problems have every row of the Schedule.
type syllabus struct {
	once sync.Once
	err  error
	// belief has the unknowns of the fit. In truth, each of names is one.
	belief, truth fitting.Problem
	names         []string
}

func (l *Learning) prepare() (*syllabus, error) {
	s := &l.syllabus
	s.once.Do(func() {
		if len(l.Schedule) != len(l.Fit.Observations) || len(l.Start) != len(l.Fit.Unknowns) {
			s.err = errors.New("learning needs a schedule for each observation, and a start for each unknown")
			return
		}
		belief := l.Fit
		belief.Observations = slices.Clone(belief.Observations)
		for i := range belief.Observations {
			belief.Observations[i].Rows = l.Schedule[i]
		}
		truth := belief
		truth.Parameters, truth.Unknowns = nil, slices.Clone(belief.Unknowns)
		for _, name := range slices.Sorted(maps.Keys(belief.Parameters)) {
			if !slices.ContainsFunc(belief.Unknowns, func(u Unknown) bool { return u.Name == name }) {
				truth.Unknowns = append(truth.Unknowns, Unknown{Name: name})
			}
		}
		for _, u := range truth.Unknowns {
			s.names = append(s.names, u.Name)
		}
		var errs [2]error
		s.belief, errs[0] = belief.poseOpen()
		s.truth, errs[1] = truth.poseOpen()
		s.err = errors.Join(belief.checkUnknowns(), errs[0], errs[1])
	})
	return s, s.err
}

// poseOpen returns a problem whose Observer only serves to be continued.
func (p FitProblem) poseOpen() (fitting.Problem, error) {
	posed, err := p.pose(true)
	if err == nil {
		posed.Observer.Close()
	}
	return posed, err
}

// A student learns one world.
type student struct {
	*Learning
	World
	shared  *syllabus
	problem Problem
	// truth has the world's value of each of the syllabus's names.
	truth []float64
	// estimates are the last. The whole ranges were last searched with searchedRows.
	estimates    []float64
	searchedRows int
}

func newLearner(p *Planner, world World) (learner, error) {
	shared, err := p.reviews.Learn.prepare()
	if err != nil {
		return nil, err
	}
	s := &student{Learning: p.reviews.Learn, World: world, shared: shared, problem: p.problem}
	s.estimates = s.Start
	for _, name := range shared.names {
		value, found := world.Fit[name]
		if !found {
			return nil, fmt.Errorf("the world has no value for the parameter %s", name)
		}
		s.truth = append(s.truth, value)
	}
	for i := 0; world.KeepsRows && i < len(s.Schedule); i++ {
		s.searchedRows += len(s.Learning.Fit.Observations[i].Rows)
	}
	return s, nil
}

func (s *student) believe(
	ctx context.Context, levels []float64, seen int,
) (parameters, estimates []float64, err error) {
	const snap = 1e-9 // of a step
	rows, total := make([]int, len(s.Schedule)), 0
	for i, schedule := range s.Schedule {
		for rows[i] < len(schedule) && schedule[rows[i]].At <= (float64(seen)+snap)*s.problem.Grid.Step {
			rows[i]++
		}
		total += rows[i]
	}
	if total > 0 && len(s.estimates) > 0 {
		if err := s.refit(ctx, rows, total, seen, levels); err != nil {
			return nil, nil, err
		}
	}
	parameters = make([]float64, len(s.problem.Parameters))
	s.Learning.Parameters(parameters, s.estimates)
	return parameters, slices.Clone(s.estimates), nil
}

// refit starts from the last estimates. Whenever the rows have doubled, another basin may have become the best.
func (s *student) refit(ctx context.Context, rows []int, total, seen int, levels []float64) error {
	truth, err := s.upTo(s.shared.truth, rows, seen, levels)
	if err != nil {
		return err
	}
	defer truth.Observer.Close()
	reports, err := fitting.Report(truth, s.truth, s.Seed)
	if err != nil {
		return err
	}
	belief, err := s.upTo(s.shared.belief, rows, seen, levels)
	if err != nil {
		return err
	}
	defer belief.Observer.Close()
	for i := range belief.Series {
		belief.Series[i].Values = s.withRealRows(i, reports[i])
	}
	searchAll := total >= 2*s.searchedRows
	if searchAll {
		s.searchedRows = total
	}
	s.estimates, err = fitting.Refit(ctx, belief, s.estimates, searchAll)
	return err
}

// upTo cuts a problem down to its first rows, under the levels that were applied.
func (s *student) upTo(p fitting.Problem, rows []int, seen int, levels []float64) (_ fitting.Problem, err error) {
	p.Series = slices.Clone(p.Series)
	for i := range p.Series {
		series := &p.Series[i]
		series.Times, series.Trials = series.Times[:rows[i]], series.Trials[:min(rows[i], len(series.Trials))]
	}
	p.Observer, err = p.Observer.Continued(rows, seen, s.problem.Model.Controls(), levels)
	return p, err
}

// withRealRows puts the values that were really reported in place of those drawn, if they stand.
func (s *student) withRealRows(observation int, values []float64) []float64 {
	reported := s.Learning.Fit.Observations[observation].Rows
	for i := 0; s.KeepsRows && i < len(values) && len(reported) > 0; i++ {
		if reported[0].At == s.Schedule[observation][i].At {
			values[i], reported = reported[0].Value, reported[1:]
		}
	}
	return values
}
