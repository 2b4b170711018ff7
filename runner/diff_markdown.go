package runner

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/reviewing/changes"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// mostRows keeps a large difference within the size of a comment on a pull request.
const mostRows = 20

// Markdown presents the difference for a pull request: changed inputs and estimates, then the results
// that moved most, then the claims whose verdict changed.
func (d *Difference) Markdown() string {
	var text strings.Builder
	fmt.Fprintf(&text, "## Changes since %s\n", reports.Escape(d.Revision))
	if len(d.Experiments) == 0 {
		text.WriteString("\nNo input, result or claim changed.\n")
	}
	for _, e := range d.Experiments {
		fmt.Fprintf(&text, "\n### %s\n", reports.Escape(e.Name))
		if e.Status != "changed" {
			fmt.Fprintf(&text, "\nThis experiment was %s.\n", e.Status)
		}
		writeTable(&text, []string{"Input", "Before", "After"}, e.Inputs, func(c Change) []string {
			old, current := changes.Abridge(c.Old, c.New)
			return []string{c.Input, old, current}
		})
		writeRuns(&text, "Added", e.AddedRuns)
		writeRuns(&text, "Removed", e.RemovedRuns)
		if e.Status == "changed" && len(e.Estimates)+len(e.Results) == 0 {
			text.WriteString("\nNo result moved.\n")
		}
		writeTable(&text, []string{"Fit", "Estimate (95% interval)", "Before", "After", "Change"},
			e.Estimates, ResultChange.cells)
		writeTable(&text, []string{"Run", "Result", "Before", "After", "Change"}, e.Results, ResultChange.cells)
		writeTable(&text, []string{"Claim", "Before", "After"}, e.Claims, func(c ClaimChange) []string {
			return []string{c.Name, verdict(c.OldVerdict, c.OldMeasured), verdict(c.NewVerdict, c.NewMeasured)}
		})
	}
	return text.String()
}

func (r ResultChange) cells() []string {
	old, current := changes.Abridge(r.Old, r.New)
	return []string{r.Run, r.Name, old, current, percentage(r.Change)}
}

func writeTable[Row any](text *strings.Builder, header []string, rows []Row, cells func(Row) []string) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintf(text, "\n| %s |\n|%s\n", strings.Join(header, " | "), strings.Repeat("---|", len(header)))
	for _, row := range rows[:min(len(rows), mostRows)] {
		for _, cell := range cells(row) {
			fmt.Fprintf(text, "| %s ", cmp.Or(reports.Escape(cell), "–"))
		}
		text.WriteString("|\n")
	}
	if more := len(rows) - mostRows; more > 0 {
		fmt.Fprintf(text, "\nAnd %s, which `--json` lists.\n", words.Count(more, "more row", "more rows"))
	}
}

func writeRuns(text *strings.Builder, verb string, labels []string) {
	const mostNamed = 3
	if len(labels) == 0 {
		return
	}
	named := strings.Join(labels[:min(len(labels), mostNamed)], "; ")
	if len(labels) > mostNamed {
		named += "; and others"
	}
	fmt.Fprintf(text, "\n%s %s: %s.\n", verb, words.Count(len(labels), "run", "runs"), reports.Escape(named))
}

func percentage(change *float64) string {
	switch {
	case change == nil:
		return ""
	case *change >= 9.99 || *change <= -9.99:
		return fmt.Sprintf("%+.0f%%", *change*100)
	}
	return fmt.Sprintf("%+.3g%%", *change*100)
}

func verdict(verdict, measured string) string {
	if verdict == "" {
		return ""
	}
	return verdict + ": " + measured
}
