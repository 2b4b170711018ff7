package model

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// A parsedSeries has a tree for each level.
type parsedSeries struct {
	Series
	levels []*syntax.Node
}

func (p *parsed) parseSeries(c *checker, d Definition) {
	p.series = map[string]parsedSeries{}
	for _, name := range sortedKeys(d.Series) {
		series, ok := parseLevels(c, d.Series[name], locate("the series "+name, "series", name))
		if ok && c.roles[name] == asSeries {
			p.series[name] = series
			p.Terms[name] = p.tabulate(name, series)
		}
	}
}

// parseLevels is not ok if the times are unsound.
func parseLevels(c *checker, series Series, at location) (_ parsedSeries, ok bool) {
	times := series.Times
	rising := slices.IsSorted(times) && len(slices.Compact(slices.Clone(times))) == len(times)
	switch {
	case len(times) == 0 || len(times) != len(series.Levels):
		c.report(at.path, at.words+" needs one level for each time, and one at least", "")
	case !rising || !Finite(largest(times)):
		c.report(at.path, "the times of "+at.words+" must be numbers that rise", "")
	case times[0] > 0:
		c.report(slices.Concat(at.path, []string{"0", "from"}),
			fmt.Sprintf("%s has no value before time %s", at.words, number(times[0])), "give its level from time 0")
	default:
		ok = true
	}
	levels := make([]*syntax.Node, len(series.Levels))
	for i, text := range series.Levels {
		path := slices.Concat(at.path, []string{strconv.Itoa(i), "level"})
		levels[i] = c.parse(text, asParameter, locate("a level of "+at.words, path...))
	}
	return parsedSeries{Series: series, levels: levels}, ok
}

// tabulate adds the tables of a series, and returns its tree. One table has all the levels that are numbers.
// Each other level multiplies a table of its own, which is 1 in its rows, and so has an exact gradient.
func (p *parsed) tabulate(name string, series parsedSeries) *syntax.Node {
	rows := len(series.levels)
	numbers := make([]float64, rows)
	var formulas []*syntax.Node
	weights := map[string][]float64{}
	for row, level := range series.levels {
		if value, isNumber := level.Number(); isNumber {
			numbers[row] = value
			continue
		}
		text := level.String()
		if weights[text] == nil {
			weights[text] = make([]float64, rows)
			formulas = append(formulas, level)
		}
		weights[text][row] = 1
	}
	tree := p.addTable(name, series.Series, numbers)
	for _, formula := range formulas {
		weight := p.addTable(name, series.Series, weights[formula.String()])
		tree = syntax.Join(tree, "+", syntax.Join(weight, "*", formula))
	}
	return tree
}

// addTable leaves out the rows that change nothing, since each costs a break.
func (p *parsed) addTable(name string, series Series, values []float64) *syntax.Node {
	if slices.Min(values) == slices.Max(values) {
		return syntax.Literal(values[0])
	}
	table := scheme.Table{Name: tableName(name, len(p.Tables)), Linear: series.Linear}
	for row, value := range values {
		startsRamp := series.Linear && row+1 < len(values) && values[row+1] != value
		if row == 0 || value != values[row-1] || startsRamp {
			table.Times = append(table.Times, series.Times[row])
			table.Values = append(table.Values, value)
		}
	}
	p.Tables = append(p.Tables, table)
	return table.Tree()
}

func tableName(series string, index int) string { return fmt.Sprintf("%s (table %d)", series, index) }
