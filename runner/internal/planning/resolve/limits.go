package resolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// The limits on size, which docs/limits.md lists. They are checked by arithmetic,
// before anything is expanded.
const (
	maxRuns = 250_000
	// maxRunCells bounds runs × columns, which are held in memory.
	maxRunCells     = 30_000_000
	maxStudySamples = 10_000_000
	maxSamples      = 2_000_000_000
	maxStudySteps   = 1_000_000
	maxUncertain    = 1000
	maxUnknowns     = 200
	maxDraws        = 1_000_000
	// maxFitRows and maxDrawCells bound the rows and the draws × unknowns of all fits, which are held in memory.
	maxFitRows   = 5_000_000
	maxDrawCells = 100_000_000
	// maxColumns is what the writer of Parquet can number.
	maxColumns = 65_534
)

// A budget is how much of each limit a project has used. Floats cannot overflow.
type budget struct{ runs, runCells, samples, studySteps, reviews, fitRows, drawCells float64 }

// spend adds to a total, unless that would pass its limit.
func (s *scope) spend(total *float64, amount float64, limit int, what string, at path, hint string) bool {
	if *total+amount > float64(limit) {
		s.report(at, fmt.Sprintf("this brings the project to %s %s, over the limit of %s", words.Grouped(*total+
			amount), what, words.Grouped(float64(limit))), hint)
		return false
	}
	*total += amount
	return true
}

// ChunkSize is how many simulations one perturb step makes: some 10 ms of work, which
// hides the cost of a cache entry and still spreads a small study over the cores.
// It is a function of the step's own inputs, since it decides the keys.
func (e *Experiment) ChunkSize() int {
	const stateSteps, least, most = 1 << 25, 64, 8192
	work := float64(e.Grid.Steps) * float64(len(e.States))
	if e.Grid.Method != "euler" {
		work *= 8
	}
	size := most
	for size > least && float64(size)*work > stateSteps {
		size /= 2
	}
	return size
}

// SobolChunkSize is how many samples one step of a study's sensitivity analysis takes.
func (e *Experiment) SobolChunkSize(study *Study) int {
	return max(1, e.ChunkSize()/(len(study.Spec.Ranges)+2))
}

// BandSamples is how many samples a study's bands come from. Their trajectories are
// all in memory at once, so a large model takes fewer.
func (e *Experiment) BandSamples(study *Study) int {
	const values, least, most = 1 << 23, 8, 256
	columns := len(e.States) + len(e.Controls) + len(e.Outputs)
	return min(study.Samples, max(least, min(most, values/((e.Grid.Steps+1)*columns))))
}

// AccurateGrid is the grid on which an euler run is checked, and nil for any other.
func (e *Experiment) AccurateGrid() *model.Grid {
	if e.Grid.Method != "euler" {
		return nil
	}
	grid := e.Grid
	grid.Method, grid.Accuracy = "rk4", e.Spec.Time.Accuracy
	return &grid
}

// refuseWideModels reports the experiments whose model alone is too wide for a table, and so is slow to vet.
func refuseWideModels(project *schema.Project) schema.Problems {
	v := newVetter(project)
	for _, name := range words.Sorted(project.Experiments) {
		modelName := project.Experiments[name].Model
		m := project.Models[modelName]
		if max(len(m.Parameters)+len(m.Metrics), len(m.States)+len(m.Controls)+len(m.Outputs)) > maxColumns {
			v.sound[modelName] = true // so that the problem is laid in the model
			v.newScope(name).affordTables()
		}
		if len(v.problems) > 0 {
			break
		}
	}
	return v.problems
}

func (s *scope) affordTables() {
	s.affordColumns("runs", runColumns, s.Parameters, s.Metrics)
	s.affordColumns("trajectories", trajectoryColumns, s.States, s.Controls, s.Outputs)
}

// affordColumns lays a table that is too wide at the declaration with the most members.
func (s *scope) affordColumns(table string, columns ...[]string) {
	all := slices.Concat(columns...)
	if len(all) <= maxColumns {
		return
	}
	members := map[string]int{}
	widest := all[len(all)-1]
	for _, name := range all {
		members[FamilyOf(name)]++
		if members[FamilyOf(name)] > members[FamilyOf(widest)] {
			widest = name
		}
	}
	hint := "declare as terms what need not be a column, or divide the work among experiments"
	if count := members[FamilyOf(widest)]; count > 1 {
		hint = fmt.Sprintf("%s alone has %s members: use fewer, "+
			"write it as a product of smaller ones, or declare it as a term",
			FamilyOf(widest), words.Grouped(float64(count)))
	}
	message := fmt.Sprintf("the %s table of the experiment %q would have %s columns, over the limit of %s",
		table, s.Name, words.Grouped(float64(len(all))), words.Grouped(maxColumns))
	s.reportName(s.declaration(widest), message, hint)
}

func (s *scope) affordRuns() bool {
	runs := float64(max(1, len(s.Spec.Cases)) * max(1, len(s.Strategies)))
	at := s.root
	longest := 1
	for _, name := range words.Sorted(s.Spec.Sweep) {
		sweep := s.Spec.Sweep[name]
		points := max(len(sweep.Values), sweep.Count)
		runs *= float64(points)
		if points > longest {
			longest = points
			at = s.root.to("sweep", name)
		}
	}
	const hint = "runs are cases × sweep points × strategies: sweep fewer points, or sample the parameters with perturb"
	return s.spend(&s.used.runs, runs, maxRuns, "runs", at, hint) &&
		s.spend(&s.used.runCells, runs*float64(len(s.Parameters)+len(s.Metrics)), maxRunCells,
			"values of parameters and metrics", at, hint)
}

func (s *scope) affordFit(at path) {
	rows := 0
	for _, observation := range s.Fit.Observations {
		rows += len(observation.Rows)
	}
	fits := float64(len(s.Points))
	const hint = "a fit is made for every case and sweep point: ask for fewer of those, or fewer "
	s.spend(&s.used.fitRows, fits*float64(rows), maxFitRows, "observed rows", at.to("observe"), hint+"rows")
	if s.Fit.Draws > maxDraws {
		s.report(at.to("posterior", "draws"), fmt.Sprintf("the posterior has %s draws, over the limit of %s",
			words.Grouped(float64(s.Fit.Draws)), words.Grouped(maxDraws)), "ask for fewer")
		return
	}
	cells := fits * float64(s.Fit.Draws) * float64(len(s.Fit.Estimate))
	s.spend(&s.used.drawCells, cells, maxDrawCells, "drawn values", at.to("posterior"), hint+"draws")
}

// affordStudy also sets the study's number of samples.
func (s *scope) affordStudy(study *Study, at path) bool {
	spec := study.Spec
	samples, field := float64(spec.Samples), at.to("samples")
	if spec.Grid > 0 {
		samples = math.Pow(float64(spec.Grid), float64(len(spec.Ranges)))
		field = at.to("grid")
	}
	if samples > maxStudySamples {
		s.report(field, fmt.Sprintf("the study has %s samples, over the limit of %s", words.Grouped(samples),
			words.Grouped(maxStudySamples)),
			"ask for fewer; over many parameters, samples go further than a grid")
		return false
	}
	study.Samples = int(math.Round(samples))
	steps := math.Ceil(samples/float64(s.ChunkSize())) + 1
	if len(spec.Sensitivity) > 0 {
		steps += math.Ceil(samples / float64(s.SobolChunkSize(study)))
		samples *= float64(len(spec.Ranges) + 3)
	}
	runs := 0.0
	for _, strategy := range s.Strategies {
		if study.Covers(strategy.Name) {
			runs += float64(len(s.Points))
		}
	}
	const hint = "a study is made for every run: ask for fewer samples, strategies or sweep points"
	return s.spend(&s.used.samples, runs*samples, maxSamples, "samples", field, hint) &&
		s.spend(&s.used.studySteps, runs*steps, maxStudySteps, "perturb steps", field, hint)
}
