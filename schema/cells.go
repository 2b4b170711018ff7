package schema

import (
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A pathKey is a path, as the key of a map.
type pathKey string

func keyOf(path []string) pathKey { return pathKey(strings.Join(path, "\x00")) }

// keepCells lets [Project.Problem] find the cell for path + {INDEX, "from" or "level"}.
func (l *loader) keepCells(path []string, levels timed) { l.source.schedules[keyOf(path)] = levels }

// cell finds the cell of a data file for a path that keepCells has prepared.
func (s *source) cell(path []string) (text.Span, bool) {
	field := "from"
	if last := len(path) - 1; last >= 0 && (path[last] == "from" || path[last] == "level") {
		field = path[last]
		path = path[:last]
	}
	if len(path) == 0 {
		return text.Span{}, false
	}
	rows := s.schedules[keyOf(path[:len(path)-1])].rows
	i, err := strconv.Atoi(path[len(path)-1])
	if err != nil || i < 0 || i >= len(rows) {
		return text.Span{}, false
	}
	if field == "level" {
		return rows[i].LevelCell, true
	}
	return rows[i].TimeCell, true
}
