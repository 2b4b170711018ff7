package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
	"github.com/cordon-sim/cordon/schema/internal/watchdog"
)

// timed is the levels that a file gives to one combination of members.
type timed struct {
	Levels []Level
	// rows has the cells of each level.
	rows []datafile.Row
}

// fileMembers reads the distinct values of a column, in order of first appearance.
func (l *loader) fileMembers(n *tree.Node) ([]datafile.Member, bool) {
	if !isSound(n) || n.Get("column") == nil {
		return nil, false
	}
	return readData(l, n, &l.data.members, n.Get("column").Text(), datafile.Members)
}

// fileValues reads a number for each combination of members, the last axis fastest.
func (l *loader) fileValues(n *tree.Node, axes []datafile.Axis) ([]datafile.Value, bool) {
	if !isSound(n) {
		return nil, false
	}
	request := datafile.ValueRequest{Column: n.Get("column").Text(), Keys: keysOf(n, axes)}
	return readData(l, n, &l.data.values, request, datafile.Values)
}

// fileLevels reads a schedule for each combination of members, the last axis fastest. Each has a level, and
// runs from the last row at or before time 0, with its own time, to the first complete one at or after the horizon.
func (l *loader) fileLevels(
	n *tree.Node, axes []datafile.Axis, calendar datafile.Calendar, horizon float64,
) ([]timed, bool) {
	if !isSound(n) || !l.checkLevelFields(n) {
		return nil, false
	}
	defer watchdog.Excuse()()
	request := scheduleRequest(n, axes, calendar, horizon)
	schedules, ok := readData(l, n, &l.data.schedules, request, datafile.Schedules)
	var all []timed
	for _, rows := range schedules {
		levels := make([]Level, len(rows))
		for i, row := range rows {
			levels[i] = Level{From: row.Time, Level: text.Number(row.Level)}
			if row.Gap {
				levels[i].Level = expression(n.Get("otherwise"))
			}
		}
		all = append(all, timed{Levels: levels, rows: rows})
	}
	return all, ok
}

func scheduleRequest(
	n *tree.Node, axes []datafile.Axis, calendar datafile.Calendar, horizon float64,
) datafile.ScheduleRequest {
	return datafile.ScheduleRequest{
		Time:      cmp.Or(n.Get("time", "week"), n.Get("time")).Text(),
		Year:      n.Get("time", "year").Text(),
		Level:     n.Get("column").Text(),
		Until:     n.Get("until").Text(),
		Keys:      keysOf(n, axes),
		Across:    n.Get("across").True(),
		Weeks:     n.Get("weeks").True(),
		Sum:       n.Get("combine") != nil,
		Otherwise: n.Get("otherwise") != nil,
		Calendar:  calendar,
		Horizon:   horizon,
	}
}

// isSound is false where the schema has reported a fault in n.
func isSound(n *tree.Node) bool {
	var broken func(n *tree.Node) bool
	broken = func(n *tree.Node) bool { return n.Is(tree.Broken) || slices.ContainsFunc(n.All(), broken) }
	return n.Get("file") != nil && !broken(n)
}

// checkLevelFields refuses the fields that make no sense together.
func (l *loader) checkLevelFields(n *tree.Node) bool {
	before := len(l.found)
	refuse := func(field, beside, hint string) {
		if child := n.Get(field); child != nil {
			l.found.Name(child, fmt.Sprintf("%q in %s does not go with %s", field, n.Place(), beside), hint)
		}
	}
	if n.Get("between").Text() == "linear" {
		const hint = "a line joins each row to the next, and leaves no gaps; keep one of the two"
		for _, field := range []string{"until", "otherwise"} {
			refuse(field, `between: "linear"`, hint)
		}
	}
	time := n.Get("time")
	switch across := n.Get("across"); {
	case across.True():
		for _, field := range []string{"time", "column", "until"} {
			refuse(field, "across: true", "each column of such a file is one time; keep one of the two")
		}
	case time == nil || n.Get("column") == nil:
		l.found.Name(n, n.Place()+` needs the fields "time" and "column"`,
			"name the headers of both or, if each time has a column, set across: true")
	case time.Is(tree.Struct) && (time.Get("year") == nil || time.Get("week") == nil):
		return false
	}
	return len(l.found) == before
}

func keysOf(n *tree.Node, axes []datafile.Axis) datafile.Keys {
	keys := datafile.Keys{Axes: axes}
	for _, name := range n.Get("key").Leaves() {
		keys.Columns = append(keys.Columns, name.Text())
	}
	return keys
}

func partOf(n *tree.Node) datafile.Part {
	part := datafile.Part{Sheet: n.Get("sheet").Text()}
	for _, column := range n.Get("where").All() {
		condition := datafile.Condition{Column: column.Name}
		for _, item := range column.Leaves() {
			wanted := datafile.Wanted{Text: expression(item), IsNumber: item.Is(tree.Number)}
			if item.Is(tree.Bool) {
				wanted.Text = strconv.FormatBool(item.Bool)
			}
			condition.AnyOf = append(condition.AnyOf, wanted)
		}
		part.Where = append(part.Where, condition)
	}
	return part
}
