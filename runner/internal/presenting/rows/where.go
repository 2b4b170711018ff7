package rows

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// closeness is how far apart, relatively, two numbers may lie and still match.
const closeness = 1e-9

// Same reports whether two numbers match.
func Same(a, b float64) bool {
	return a == b || math.Abs(a-b) <= closeness*min(math.Abs(a), math.Abs(b))
}

// Position gives the place of v among what match accepts, or -1.
func Position(match schema.Match, column string, v Value) int {
	if query.IsText(column) {
		return slices.Index(match.Names, v.Name)
	}
	return slices.IndexFunc(match.Numbers, func(x float64) bool { return Same(x, v.Number) })
}

// Runs returns the runs that where picks, in order. Conditions on parameters that
// vary within the study, if one is given, are left to Samples.
func (t *Table) Runs(where schema.Where, study string) []*reports.Run {
	varying := t.Varying(study)
	var columns []string
	for column := range where {
		if column != query.Experiment && column != query.Study && !slices.Contains(varying, column) {
			columns = append(columns, column)
		}
	}
	var picked []*reports.Run
	for _, i := range t.candidates(where, columns) {
		run := &t.Report.Runs[i]
		differs := func(column string) bool { return Position(where[column], column, t.RunCell(run, column)) < 0 }
		if !slices.ContainsFunc(columns, differs) && (study == "" || t.Covers(study, run)) {
			picked = append(picked, run)
		}
	}
	return picked
}

// Varying lists the parameters that may differ between a study's samples: its
// uncertain ones, and those that are derived from them at any level.
func (t *Table) Varying(study string) []string {
	if study == "" {
		return nil
	}
	varying := results.VariedBy(t.Plan.Experiment, t.Spec.Perturb[study])
	for grew := true; grew; {
		grew = false
		for _, p := range t.Report.Parameters {
			if !slices.Contains(varying, p.Name) && t.follows(p, varying) {
				varying = append(varying, p.Name)
				grew = true
			}
		}
	}
	return varying
}

func (t *Table) follows(p reports.Variable, others []string) bool {
	reads := func(text string) bool {
		if text == "" {
			return false
		}
		f, err := t.Formula(text)
		return err != nil || f.Reads(others...)
	}
	for _, values := range t.Spec.Cases {
		if reads(values[p.Name]) {
			return true
		}
	}
	return reads(p.Definition)
}

// candidates narrows the runs by the most selective column, so that a claim for each
// of many runs does not read them all.
func (t *Table) candidates(where schema.Where, columns []string) []int {
	if len(columns) == 0 {
		all := make([]int, len(t.Report.Runs))
		for i := range all {
			all[i] = i
		}
		return all
	}
	var best [][]int
	least := math.MaxInt
	for _, column := range columns {
		if groups, count := t.index(column).find(where[column]); count < least {
			best, least = groups, count
		}
	}
	if len(best) == 1 {
		return best[0]
	}
	merged := slices.Concat(best...)
	slices.Sort(merged)
	return slices.Compact(merged)
}

// An index holds the positions of the runs that have each value of one column.
type index struct {
	runs    map[Value][]int
	numbers []float64
}

func (t *Table) index(column string) *index {
	if t.indexes[column] == nil {
		x := &index{runs: map[Value][]int{}}
		for i := range t.Report.Runs {
			if v := t.RunCell(&t.Report.Runs[i], column); !v.Null() {
				if x.runs[v] == nil {
					x.numbers = append(x.numbers, v.Number)
				}
				x.runs[v] = append(x.runs[v], i)
			}
		}
		slices.Sort(x.numbers)
		t.indexes[column] = x
	}
	return t.indexes[column]
}

func (x *index) find(match schema.Match) (groups [][]int, count int) {
	add := func(v Value) {
		groups = append(groups, x.runs[v])
		count += len(x.runs[v])
	}
	for _, name := range match.Names {
		add(Value{Name: name})
	}
	for _, wanted := range match.Numbers {
		i := sort.Search(len(x.numbers), func(i int) bool {
			return x.numbers[i] > wanted || Same(x.numbers[i], wanted)
		})
		for ; i < len(x.numbers) && Same(x.numbers[i], wanted); i++ {
			add(Value{Number: x.numbers[i]})
		}
	}
	return groups, count
}

// Describe reads like "case = winter, R0 = 3 or 4".
func (t *Table) Describe(where schema.Where) string {
	columns := words.Sorted(where)
	rank := func(column string) int {
		return -slices.Index([]string{query.Study, query.Strategy, query.Case, query.Experiment}, column)
	}
	slices.SortStableFunc(columns, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	parts := make([]string, len(columns))
	for i, column := range columns {
		parts[i] = column + " = " + t.describeMatch(column, where[column])
	}
	return strings.Join(parts, ", ")
}

func (t *Table) describeMatch(column string, match schema.Match) string {
	if column == query.Time {
		return t.describeTimes(match)
	}
	values := slices.Clone(match.Names)
	for _, x := range match.Numbers {
		values = append(values, t.Format(column, x))
	}
	return strings.Join(values, " or ")
}

// Studies lists the studies that where names, or just "" if it picks runs.
func Studies(where schema.Where) []string {
	var studies []string
	for _, study := range where[query.Study].Names {
		if !slices.Contains(studies, study) {
			studies = append(studies, study)
		}
	}
	if studies == nil {
		return []string{""}
	}
	return studies
}
