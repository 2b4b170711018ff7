package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// A report is what a data file, or an item of a list, says of one time.
type report struct {
	datafile.Observed
	// item is nil in a file.
	item *tree.Node
}

// An observedFile has the rows of each member, and the warnings about the file's cells.
type observedFile struct {
	members  [][]datafile.Observed
	warnings Problems
}

// readReports returns those of the member that is being read, in order of time, or nil if they are at fault.
func (d decoder) readReports(observation *tree.Node, calendar datafile.Calendar) (reports []report) {
	data := observation.Get("data")
	if data.Is(tree.List) {
		return d.listedReports(data, calendar)
	}
	if !d.read {
		d.read = true
		d.observed = d.fileReports(observation, calendar)
	}
	if d.observed.members == nil {
		return nil
	}
	for _, row := range d.observed.members[d.number] {
		reports = append(reports, report{Observed: row})
	}
	return reports
}

func (d decoder) fileReports(observation *tree.Node, calendar datafile.Calendar) observedFile {
	file := d.ofNamedMembers(observation.Get("data"))
	if !isSound(file) || !d.checkLevelFields(file) {
		return observedFile{}
	}
	request := datafile.ObservedRequest{
		ScheduleRequest: scheduleRequest(file, d.axes(), calendar, d.grid.Get("horizon").Float()),
		Trials:          trialsOf(observation).Text(),
		Ending:          observation.Get("dated").Text() == "end" && !observation.Get("cumulative").True(),
		Counts:          isCount(noiseOf(observation)),
	}
	read, _ := readData(d.loader, file, &d.data.observations, request, readObserved)
	return read
}

func readObserved(source datafile.Source, request datafile.ObservedRequest) (observedFile, datafile.Notes) {
	members, notes := datafile.Observations(source, request)
	file := observedFile{members: members}
	for _, warning := range notes.Warnings {
		if warning.Field == nil && !strings.Contains(warning.Message, source.Name) { // a report has no paths
			file.warnings = append(file.warnings, problemAt(warning.Fault))
		}
	}
	return file, notes
}

func trialsOf(observation *tree.Node) *tree.Node {
	return observation.Get("noise", "binomial", "trials")
}

func (d decoder) listedReports(list *tree.Node, calendar datafile.Calendar) (reports []report) {
	for _, item := range list.All() {
		at := item.Get("at")
		row := datafile.Observed{
			Time: at.Float(), Dated: isDate(at), Value: item.Get("value").Float(), Trials: item.Get("trials").Float(),
		}
		if row.Dated && calendar.Start == nil {
			d.needStart(at)
			return nil
		}
		if row.Dated {
			row.Time = calendar.Unsnapped(dateIn(at))
		}
		reports = append(reports, report{Observed: row, item: item})
	}
	slices.SortStableFunc(reports, func(a, b report) int { return cmp.Compare(a.Time, b.Time) })
	for i := 1; i < len(reports); i++ {
		if at := reports[i].item.Get("at"); reports[i].Time == reports[i-1].Time {
			d.found.Value(at, fmt.Sprintf("%s has two rows for the time %s", list.Place(), at.Describe()),
				"keep one, or make a second observation of the other")
			return nil
		}
	}
	return reports
}

// spanOf finds a field of a report: "at", "value" or "trials".
func (l *loader) spanOf(r report, field string) text.Span {
	switch {
	case r.item != nil:
		return l.source.files.Value(cmp.Or(r.item.Get(field), r.item).Path())
	case field == "at":
		return r.TimeCell
	case field == "trials" && r.TrialsCell.File != nil:
		return r.TrialsCell
	}
	return r.ValueCell
}

func (r report) line() int {
	if r.item != nil {
		return 0
	}
	line, _ := r.ValueCell.Position()
	return line
}

// checkObservedFields refuses the fields that make no sense together.
func (d decoder) checkObservedFields(n *tree.Node) bool {
	before := len(d.found)
	data := n.Get("data")
	if data.Is(tree.List) && len(d.indices) > 0 {
		d.found.Name(data, n.Place()+" stands for several members, but its data are one list",
			"name one member in each observation, or read a file with a column for the group")
	}
	if binomial := n.Get("noise", "binomial"); binomial != nil {
		d.checkTrials(n, binomial)
	} else if i := slices.IndexFunc(data.All(), hasTrials); i >= 0 {
		d.found.Name(data.Children[i].Get("trials"), `"trials" in `+data.Place()+" applies only with a binomial noise",
			"write noise: binomial: {}, or leave trials out")
	}
	return len(d.found) == before
}

func hasTrials(item *tree.Node) bool { return item.Get("trials") != nil }

func (d decoder) checkTrials(n, binomial *tree.Node) {
	data, trials := n.Get("data"), binomial.Get("trials")
	lacking := slices.IndexFunc(data.All(), func(item *tree.Node) bool { return !hasTrials(item) })
	switch cumulative := n.Get("cumulative"); {
	case cumulative.True():
		d.found.Name(cumulative, `"cumulative" in `+n.Place()+" does not go with a binomial noise",
			"give the successes and the trials of each period")
	case trials.Is(tree.Number):
	case data.Is(tree.List) && lacking >= 0:
		item := data.Children[lacking]
		d.found.Value(item, item.Place()+` needs the field "trials" for a binomial noise`,
			"add it, or give one number for all rows, as in binomial: trials: 100")
	case data.Is(tree.List):
	case trials == nil:
		d.found.Name(binomial, binomial.Place()+` needs the field "trials"`, "name the column, or give one number")
	case data.Get("across").True():
		d.found.Value(trials, trials.Place()+" cannot name a column with across: true",
			"give one number for all times, or use a file with a row for each time")
	}
}
