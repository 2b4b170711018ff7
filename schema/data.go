package schema

import (
	"cmp"
	"fmt"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

type dataFiles struct{}

// timed is the levels that a file gives to one combination of members.
type timed struct {
	Levels []Level
	// rows has the cells of each level.
	rows []datafile.Row
}

// fileLevels reads a schedule for each combination of members, the last axis fastest.
func (l *loader) fileLevels(n *tree.Node, _ []datafile.Axis, calendar datafile.Calendar, _ float64) ([]timed, bool) {
	name := n.Get("file")
	columns := datafile.Columns{Time: n.Get("time").Text(), Level: n.Get("column").Text()}
	if name.Text() == "" || columns.Time == "" || columns.Level == "" {
		return nil, false
	}
	namedIn := cmp.Or(l.source.files.Value(name.Path()).File, &text.File{})
	var file *text.File
	path, err := l.disk.Beside(namedIn.Name, name.Text())
	if err == nil {
		file, err = l.disk.Read(path)
	}
	if err != nil {
		hint := cmp.Or(l.disk.Suggest(path), "the path is relative to the .cue file that names it")
		l.found.Value(name, fmt.Sprintf("cannot read %s: %v", path, err), hint)
		return nil, false
	}
	rows, faults := datafile.Read(file, columns, calendar)
	for _, fault := range faults {
		if fault.Field != "" {
			l.found.Value(n.Get(fault.Field), fault.Message, fault.Hint)
		} else {
			l.faults = append(l.faults, fault.Fault)
			l.confine(n)
		}
	}
	schedule := timed{rows: rows}
	for _, row := range rows {
		schedule.Levels = append(schedule.Levels, Level{From: row.Time, Level: text.Number(row.Level)})
	}
	return []timed{schedule}, faults == nil
}
