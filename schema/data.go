package schema

import (
	"cmp"
	"fmt"

	"github.com/cordon-sim/cordon/schema/internal/schedule"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

func (l *loader) fileLevels(n *tree.Node, key settingKey, calendar schedule.Calendar) (levels []Level) {
	name := n.Get("file")
	columns := schedule.Columns{Time: n.Get("time").Text(), Level: n.Get("column").Text()}
	if name.Text() == "" || columns.Time == "" || columns.Level == "" {
		return nil
	}
	namedIn := cmp.Or(l.source.files.Value(name.Path()).File, &text.File{})
	path := l.disk.Beside(namedIn.Name, name.Text())
	file, err := l.disk.Read(path)
	if err != nil {
		hint := cmp.Or(l.disk.Suggest(path), "the path is relative to the .cue file that names it")
		l.found.Value(name, fmt.Sprintf("cannot read %s: %v", path, err), hint)
		return nil
	}
	rows, faults := schedule.Read(file, columns, calendar)
	for _, fault := range faults {
		if fault.Field != "" {
			l.found.Value(n.Get(fault.Field), fault.Message, fault.Hint)
		} else {
			l.faults = append(l.faults, fault.Fault)
			l.confine(n)
		}
	}
	l.source.schedules[key] = rows
	for _, row := range rows {
		levels = append(levels, Level{From: row.Time, Level: text.Number(row.Level)})
	}
	return levels
}
