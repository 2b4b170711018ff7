package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
)

// A report holds no more than this many of each. A golden file cannot vouch for the rest.
const (
	maxRows         = 48
	maxColumns      = 10
	maxInputs       = 100
	maxNamed        = 4
	maxDeclaredRows = 500
	maxSchedules    = 32
	maxPeriods      = 40
	maxComparisons  = 12
)

const (
	statusOK = "ok"
	optimal  = "optimal"
)

type run = reports.Run

// results is an experiment, whose facts are being listed.
type results struct {
	*reports.Experiment
	// format is that of the golden file.
	format int
	// splitFailures leaves the failed runs out of troubles.
	splitFailures bool
	listed        contents
	// runs is split into good and bad by whether they are ok.
	runs, good, bad []*run
	byNumber        map[int]*run
	strategies      [][]*run
	metrics         []quantity
	// metricIndex and parameterIndex have positions by name.
	metricIndex, parameterIndex map[string]int
	// unsolved holds the settings at which no optimum was found.
	unsolved map[string]bool
	// fitted names the parameters that some fit estimates.
	fitted []string
	// titles has, by name without subscripts, what the golden file may call each variable.
	titles map[string][]string
}

func newResults(e *reports.Experiment, golden *document, format int) *results {
	e = e.NeverLast()
	r := &results{
		Experiment: e, format: format, byNumber: map[int]*run{}, unsolved: map[string]bool{}, titles: golden.titles(),
		metrics:     quantitiesOf(e.Metrics),
		metricIndex: indexByName(e.Metrics), parameterIndex: indexByName(e.Parameters),
	}
	for i := range e.Runs {
		one := &e.Runs[i]
		r.runs = append(r.runs, one)
		r.byNumber[one.Number] = one
		if isOK(one) {
			r.good = append(r.good, one)
			continue
		}
		r.bad = append(r.bad, one)
		if one.Strategy == optimal {
			r.unsolved[r.settingKey(one)] = true
		}
	}
	r.fitted = r.unknowns()
	r.strategies = groupBy(r.runs, strategyOf)
	r.forgetSplitFailures(golden)
	return r
}

func (r *results) contents() *contents {
	if r.restsOnDraws() {
		return r.drawnContents()
	}
	r.listed.statements = r.answer()
	r.listRuns()
	r.listStrategies()
	r.listTrouble()
	r.listWarnings()
	r.listFits()
	r.listClaims()
	r.listFigures()
	r.listMembers()
	r.listPast()
	r.listSchedules()
	r.listLimits()
	r.listSecondOptima()
	r.listRobustness()
	for i := range r.Studies {
		r.listStudy(&r.Studies[i])
	}
	r.listNumerics()
	r.listGroups()
	r.listParameters()
	r.listCases()
	r.listSeries()
	r.listModel()
	return &r.listed
}

func (r *results) state(statements ...statement) {
	r.listed.statements = append(r.listed.statements, statements...)
}

// table starts a table, whose first keys columns tell its rows apart.
func (r *results) table(subject string, keys int, headings ...string) *table {
	t := &table{subject: subject, keys: keys, columns: columns(headings...)}
	r.listed.tables = append(r.listed.tables, t)
	return t
}

// cut states how many things there are, if not all are shown.
func (r *results) cut(shown, total int, things string) {
	if shown < total {
		r.state(bareCounts("how many "+things+" are shown, of how many", shown, total))
	}
}

func indexOf(variables []reports.Variable, name string) int {
	return slices.IndexFunc(variables, func(v reports.Variable) bool { return v.Name == name })
}

func indexByName(variables []reports.Variable) map[string]int {
	index := make(map[string]int, len(variables))
	for i, v := range variables {
		index[v.Name] = i
	}
	return index
}

// variable finds a metric or a parameter, or makes up a plain one.
func (r *results) variable(name string) reports.Variable {
	if i, known := r.metricIndex[name]; known {
		return r.Metrics[i]
	}
	if i, known := r.parameterIndex[name]; known {
		return r.Parameters[i]
	}
	return reports.Variable{Name: name}
}

func (r *results) parameter(of *run, name string) float64 {
	return at(of.Parameters, indexOf(r.Parameters, name))
}

// labels lists what a variable may be called, each between before and after. Today's comes first.
func (r *results) labels(before string, v reports.Variable, after string) (labels []string) {
	known := []string{cmp.Or(oneLine(v.Title), v.Name), v.Name}
	for _, title := range r.titles[stemOf(v.Name)] {
		known = append(known, title+subscriptsAfterTitle(v))
	}
	for _, label := range known {
		labels = append(labels, oneLine(before+label+after))
	}
	return labels
}

func (r *results) label(v reports.Variable) facts { return oneOf(r.labels("", v, "")...) }

// headings lists what a column of a variable's values may be called.
func (r *results) headings(v reports.Variable) column { return r.labels("", v, bracketed(v.Unit)) }

// bracketed is a note to put after something, if there is one.
func bracketed(note string) string {
	if note == "" {
		return ""
	}
	return " (" + note + ")"
}

// unitOf is the unit that follows a variable's value in a sentence.
func unitOf(v reports.Variable) facts {
	if v.Percent {
		return nil
	}
	return say(v.Unit)
}

func amount(v reports.Variable, x float64) facts {
	if isNever(v, x) {
		return say(never)
	}
	return all(say(numberOf(v, x)), unitOf(v), say(dateOf(v, x)))
}

func (r *results) settingKey(of *run) string {
	key := of.Case
	for _, name := range r.Swept {
		key += fmt.Sprintf(" %x", r.parameter(of, name))
	}
	return key
}

// setting names a run's case and sweep point.
func (r *results) setting(of *run) string {
	parts := []string{of.Case}
	for _, name := range r.Swept {
		if i := indexOf(r.Parameters, name); i >= 0 {
			parts = append(parts, name+" = "+inputOf(r.Parameters[i])(at(of.Parameters, i)))
		}
	}
	return commas(parts...)
}

// name tells a run from the others.
func (r *results) name(of *run) string {
	if setting := r.setting(of); setting != "" && len(r.strategies) == 1 {
		return setting
	}
	return commas(r.setting(of), of.Strategy)
}

func commas(parts ...string) string {
	return strings.Join(filter(parts, func(part string) bool { return part != "" }), ", ")
}

// gap is NaN where it was not measured from an optimum, and where a limit is shown as broken.
func (r *results) gap(of *run) float64 {
	if of.Strategy == optimal || r.breaksLimit(of) || len(r.unsolved) > 0 && r.unsolved[r.settingKey(of)] {
		return math.NaN()
	}
	return of.Gap
}

func isOK(r *run) bool { return r.Status == statusOK }

func strategyOf(r *run) string { return r.Strategy }

func objectiveOf(r *run) float64 { return r.Objective }

// groupBy keeps the order of first appearance.
func groupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	index := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := index[k]; !seen {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

func head[T any](items []T, n int) []T { return items[:min(n, len(items))] }

// firstFew has the facts of the items that a sentence names, and the count of the rest.
func firstFew[T any](items []T, of func(T) facts) (said facts) {
	for _, item := range head(items, maxNamed) {
		said = append(said, of(item)...)
	}
	if len(items) > maxNamed {
		said = append(said, counts(len(items)-maxNamed)...)
	}
	return said
}

// at is NaN beyond the ends: a run that failed may have no metrics.
func at(values []float64, i int) float64 {
	if i < 0 || i >= len(values) {
		return math.NaN()
	}
	return values[i]
}

// A span is the range of some values, and the items at its ends. It is NaN if there are none.
type span[T any] struct {
	low, high       float64
	lowest, highest T
}

// tie is the relative difference below which two results count as equal.
const tie = 1e-6

// spanOf takes the first of items that all but tie.
func spanOf[T any](items []T, value func(T) float64) span[T] {
	s := span[T]{low: math.NaN(), high: math.NaN()}
	for _, item := range items {
		x := value(item)
		margin := 0.0
		if model.Finite(x) {
			margin = tie*math.Abs(x) + noise
		}
		if math.IsNaN(s.low) || x < s.low-margin {
			s.low, s.lowest = x, item
		}
		if math.IsNaN(s.high) || x > s.high+margin {
			s.high, s.highest = x, item
		}
	}
	return s
}

func (s span[T]) empty() bool { return math.IsNaN(s.low) }

func (s span[T]) text(n notation) string {
	if s.empty() {
		return ""
	}
	return between(n(s.low), n(s.high))
}

// shift is the change from a to b, relative to a. It is infinite from 0, and 0 within the noise.
func shift(a, b float64) float64 {
	switch {
	case math.Abs(b-a) < noise:
		return 0
	case math.Abs(a) < noise:
		return (b - a) * math.Inf(1)
	}
	return (b - a) / math.Abs(a)
}

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
