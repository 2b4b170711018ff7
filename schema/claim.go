package schema

import (
	"math"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// A Claim is a statement about results that every run checks.
type Claim struct {
	// Table names the table that the claim reads. It is empty for "runs".
	Table      string     `json:"table,omitempty"`
	Value      Expression `json:"value"`
	Where      Where      `json:"where,omitempty"`
	RelativeTo Where      `json:"relative_to,omitempty"`
	// Over is a word of the language, or "quantile" for the one at the level Quantile.
	Over     string   `json:"over"`
	Quantile float64  `json:"quantile,omitempty"`
	Min      *float64 `json:"min,omitempty"`
	Max      *float64 `json:"max,omitempty"`
	Near     *float64 `json:"near,omitempty"`
	// Within is the absolute distance allowed from Near, also where the file gives a percentage.
	Within   float64 `json:"within,omitempty"`
	Source   string  `json:"source,omitempty"`
	Disputed string  `json:"disputed,omitempty"`
	// Percent shows the stated and the measured value as percentages.
	Percent bool `json:"percent,omitempty"`
	// Dates are those among Min, Max and Near.
	Dates Dates `json:"dates,omitempty"`
}

// Where picks the rows that match in every column that it names.
// The columns "experiment", "case", "strategy" and "study" match by name.
type Where map[string]Match

// A Match accepts any of its Names, or any of its Numbers.
type Match struct {
	Names   []string  `json:"names,omitempty"`
	Numbers []float64 `json:"numbers,omitempty"`
	Dates   Dates     `json:"dates,omitempty"`
}

func decodeClaim(n *tree.Node) Claim {
	within := n.Get("within").Float()
	if percent, ok := strings.CutSuffix(n.Get("within").Text(), "%"); ok {
		share, _ := strconv.ParseFloat(strings.TrimSpace(percent), 64) // the schema has checked its form
		within = min(share/100*math.Abs(n.Get("near").Float()), math.MaxFloat64)
	}
	table := n.Get("table").Text()
	if table == "runs" {
		table = "" // as in the manifests from before claims named a table
	}
	over := n.Get("over").Text()
	if n.Get("over").Is(tree.Struct) {
		over = "quantile"
	}
	return Claim{
		Table:      table,
		Value:      n.Get("value").Text(),
		Where:      decodeWhere(n.Get("where")),
		RelativeTo: decodeWhere(n.Get("relative_to")),
		Over:       over,
		Quantile:   n.Get("over", "quantile").Float(),
		Min:        optional(n.Get("min"), float),
		Max:        optional(n.Get("max"), float),
		Near:       optional(n.Get("near"), float),
		Within:     within,
		Source:     n.Get("source").Text(),
		Disputed:   n.Get("disputed").Text(),
		Percent:    n.Get("percent").True(),
		Dates:      datesIn(n.Get("min"), n.Get("max"), n.Get("near")),
	}
}

// decodeWhere keeps an empty Where apart from none: `relative_to: {}` picks the only run.
func decodeWhere(n *tree.Node) Where {
	if n == nil {
		return nil
	}
	where := Where{}
	for _, column := range n.All() {
		match := Match{Dates: datesIn(column)}
		for _, item := range column.Leaves() {
			if item.Is(tree.Number) {
				match.Numbers = append(match.Numbers, item.Number)
			} else {
				match.Names = append(match.Names, item.String)
			}
		}
		where[column.Name] = match
	}
	return where
}
