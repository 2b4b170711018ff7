package goldenfiles

import (
	"maps"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/reviewing/goldenfiles/reading"
)

const unsigned = "the file lacks the last line of a report, so it is cut short or is none of Cordon's\n"

// compare says what differs between a golden file and today's results, or else whether its words differ.
func (f *folder) compare(name string) (difference string, reworded bool) {
	golden, report := f.golden[name], f.made[name]
	format := reports.FormatOf(golden)
	if format > f.format {
		return f.protection(golden), false
	}
	lines := reports.Compare(golden, report.Text)
	switch {
	case lines == "":
		return "", false
	case format == 0:
		return unsigned + lines, false
	case format <= reading.Latest && !f.outgrows(report, format):
		difference = f.moved(golden, report)
		return difference, difference == ""
	}
	// Without a reader for its format, any line that differs may hold a result.
	return lines, false
}

// outgrows reports whether today's results have groups, series, outputs, a past or a fit, and the format has no room.
func (f *folder) outgrows(report Report, format int) bool {
	if report.Experiment != nil {
		// Format 2 only says otherwise what format 1 has room for.
		return report.Experiment.Format() > max(format, 2)
	}
	return slices.ContainsFunc(slices.Collect(maps.Values(f.made)), func(other Report) bool {
		return other.Experiment != nil && f.outgrows(other, format)
	})
}

func (f *folder) moved(golden []byte, report Report) string {
	if report.Experiment != nil {
		return reading.Moved(golden, report.Experiment)
	}
	var experiments []*reports.Experiment
	theirs := map[string][]byte{}
	for _, name := range slices.Sorted(maps.Keys(f.made)) {
		if e := f.made[name].Experiment; e != nil {
			experiments = append(experiments, e)
			theirs[e.Name] = f.golden[name]
		}
	}
	return reading.MovedInOverview(golden, experiments, theirs)
}
