package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A need is a column that the header must name, and the field that asks for it.
type need struct {
	name  string
	field []string
}

func needOf(name string, field ...string) need { return need{name: name, field: field} }

// A headerSearch looks for the first row that names all the columns, and passes a test if there is one.
type headerSearch struct {
	needs []need
	test  func(record) bool
	// first says that only titles of one cell may stand above it.
	first bool

	// likeliest is the row that is most like a header, for want of one that will do.
	likeliest record
	likeness  int
	hasText   bool
	err       error
}

// findHeader tries each layout, and adds the columns that select rows to those needed.
func (r *reading) findHeader(needs ...need) bool {
	search := headerSearch{needs: slices.Concat(needs, r.needs())}
	if !r.search(&search) {
		r.explainSearch(search)
	}
	return !r.failed()
}

func (r *reading) search(s *headerSearch) (found bool) {
	// Another code page can help only with a name that is not ASCII.
	pagesMatter := slices.ContainsFunc(s.needs, func(n need) bool { return !text.IsASCII(n.name) })
	for layout := range r.table.layouts() {
		if layout.page != r.layout.page && (found || !pagesMatter) {
			break
		}
		top, err := layout.top()
		if s.err == nil {
			s.err = err
		}
		i := s.among(top, layout)
		if i < 0 || found && len(top[i].filled()) == 1 {
			continue
		}
		found = true
		r.use(layout)
		r.header = top[i]
		r.skip = i + 1
		// A name on its own may be a title, above a header that another separator parts.
		if len(r.header.filled()) > 1 {
			break
		}
	}
	if found {
		r.checkUnique(s.needs)
	}
	return found
}

func (r *reading) use(layout layout) {
	r.layout = layout
	r.numbers.semicolons = layout.separator == ';'
}

// among returns the index of the header, or -1.
func (s *headerSearch) among(top []record, layout layout) int {
	if layout.separator == ' ' {
		// A title may mention the names, so a header parted by spaces must start the file.
		if len(top) > 0 && s.accepts(top[0]) && (len(s.needs) > 1 || isPartedBySpaces(top)) {
			return 0
		}
		return -1
	}
	alone := -1
	for i, row := range top {
		s.consider(row)
		switch {
		case !s.accepts(row):
			if s.first && len(row.filled()) > 1 && !isComment(row[0].value) {
				return alone
			}
		case len(row.filled()) > 1:
			return i
		case alone < 0:
			alone = i
		}
	}
	return alone
}

// isPartedBySpaces tells a table from one column whose header has several words.
func isPartedBySpaces(top []record) bool {
	return len(top) > 1 && !strings.ContainsAny(top[0][0].at.File.Text, ",;\t|") &&
		len(top[1].filled()) == len(top[0].filled()) && slices.ContainsFunc(top[1][1:].filled(), isNumber)
}

func (s *headerSearch) accepts(row record) bool {
	lacks := func(n need) bool { return row.find(n.name) == nil }
	return !slices.ContainsFunc(s.needs, lacks) && !s.isComment(row) && (s.test == nil || s.test(row))
}

// isComment is for a row that may mention the names of the columns.
func (s *headerSearch) isComment(row record) bool {
	first := row[0].value
	named := slices.ContainsFunc(s.needs, func(n need) bool { return key(first) == key(n.name) })
	return strings.HasPrefix(first, "# ") && !named
}

func (s *headerSearch) consider(row record) {
	likeness := 0
	for _, name := range row.filled() {
		s.hasText = true
		if first, _ := utf8.DecodeRuneInString(name); unicode.IsLetter(first) {
			likeness++
		}
	}
	if slices.ContainsFunc(s.needs, func(n need) bool { return row.find(n.name) != nil }) {
		likeness += maxColumns
	}
	if likeness > s.likeness {
		s.likeliest = row
		s.likeness = likeness
	}
}

// key ignores case, spacing, and the # that some programs put before a header.
func key(name string) string {
	gap := func(r rune) bool { return unicode.IsSpace(r) || r == '_' || r == '-' }
	return strings.Join(strings.FieldsFunc(text.Fold(strings.TrimPrefix(name, "#")), gap), "")
}

// couldSpell spares the work of folding a cell that is far longer than any spelling of a name of that length.
func couldSpell(value string, length int) bool {
	const padding = 100
	return len(value) <= utf8.UTFMax*length+padding
}

// find returns the columns that have exactly this name or, failing that, nearly.
func (r record) find(name string) []int {
	var exact, loose []int
	wanted := key(name)
	for i, c := range r {
		if c.value == name {
			exact = append(exact, i)
		} else if c.value != "" && couldSpell(c.value, len(name)) && key(c.value) == wanted {
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

// column is the index of one that was needed.
func (r *reading) column(name string) int { return r.header.find(name)[0] }

func (r *reading) checkUnique(needs []need) {
	for _, n := range needs {
		if found := r.header.find(n.name); len(found) > 1 {
			c := r.header[found[1]]
			message := fmt.Sprintf("columns %d and %d are both named %s", found[0]+1, found[1]+1, text.Quote(c.value))
			r.failAt(c, message, "rename one of them")
		}
	}
}

func (r *reading) explainSearch(s headerSearch) {
	switch {
	case s.err != nil:
		r.failToRead(s.err)
	case !s.hasText:
		r.failIn(r.Name+" is empty", "", "file")
	case s.likeliest == nil:
		var names []string
		for _, n := range s.needs {
			names = append(names, n.name)
		}
		hint := "add a first row that names the columns " + text.JoinQuoted(names, "and")
		r.failIn(r.Name+" has no header row", hint, "file")
	default:
		for _, n := range s.needs {
			if s.likeliest.find(n.name) == nil || s.isComment(s.likeliest) {
				r.failIn(r.Name+" has no column "+text.Quote(n.name), r.columnHint(n, s.likeliest), n.field...)
			}
		}
	}
}

func (r *reading) columnHint(missing need, header record) string {
	names := header.filled()
	if nearest, ok := text.Nearest(missing.name, names); ok {
		return fmt.Sprintf("did you mean %s?", text.Quote(nearest))
	}
	hint := fmt.Sprintf("line %d has %s", header[0].line(), text.JoinQuoted(names, "and"))
	if header[0].line() == 0 {
		hint = "it has " + text.JoinQuoted(names, "and")
	}
	if file, isText := r.table.(textTable); isText && !file.beginsInUTF8() {
		hint += "; if that looks garbled, save the file as UTF-8"
	}
	if missing.field[0] == "key" {
		hint += "; key names the column that holds the members"
	}
	return hint
}
