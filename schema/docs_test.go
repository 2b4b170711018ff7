package schema

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/schema/internal/rules"
)

func page(name string) string {
	return strings.ReplaceAll(string(must(os.ReadFile("../docs/"+name))), "\r\n", "\n")
}

func reference() string { return page("language.md") + page("fit.md") + page("replan.md") }

// A table of fields follows a comment that names its definition in the schema.
var (
	fieldTable = regexp.MustCompile(`<!-- (#\w+) -->\n\| Field \| Default \| \w+ \|\n\|[-|]+\n((?:\|.*\n)+)`)
	fieldName  = regexp.MustCompile("`(\\w+)[^`]*`")
	example    = regexp.MustCompile("(?s)```(cue|csv)\n(.*?)```")
)

func defaults(rule rules.Rule) map[string]string {
	fields := map[string]string{}
	for _, field := range rule.Branches[0].Fields {
		switch {
		case field.Rule.Default != nil:
			fields[field.Name] = "`" + strings.Replace(field.Rule.Default.Describe(), "e-0", "e-", 1) + "`"
		case field.Required && field.When != nil:
			fields[field.Name] = fmt.Sprintf("required with `%s`", field.When.Field)
		case field.Required:
			fields[field.Name] = "required"
		default:
			fields[field.Name] = ""
		}
	}
	return fields
}

func TestReferenceListsTheSchemasFieldsAndDefaults(t *testing.T) {
	undocumented := maps.Clone(language().Definitions)
	for _, table := range fieldTable.FindAllStringSubmatch(reference(), -1) {
		documented := map[string]string{}
		for row := range strings.Lines(table[2]) {
			cells := strings.Split(row, "|")
			for _, name := range fieldName.FindAllStringSubmatch(cells[1], -1) {
				documented[name[1]] = strings.TrimSpace(cells[2])
			}
		}
		equal(t, documented, defaults(language().Definitions[table[1]]))
		delete(undocumented, table[1])
	}
	delete(undocumented, "#Plot") // these two are in the table of #Figure
	delete(undocumented, "#Panel")
	// Small definitions are described in prose or by example, and hold no defaults.
	for definition, rule := range undocumented {
		for name, value := range defaults(rule) {
			mentioned := regexp.MustCompile("`[^`\n]*\\b" + name + "\\b[^`\n]*`").MatchString(reference())
			if !mentioned || strings.HasPrefix(value, "`") {
				t.Errorf("the reference lacks %s of %s", name, definition)
			}
		}
	}
}

func TestReferenceExamplesLoadAsOneProject(t *testing.T) {
	var files []string
	for i, block := range example.FindAllStringSubmatch(page("language.md"), -1) {
		name := fmt.Sprint(i, ".cue")
		if block[1] == "csv" {
			name = "measures.csv"
		}
		files = append(files, name, block[2])
	}
	sheet := mustLoad(t, fileSystem(files...), ".").Experiments["by_hand"].Simulate["sheet"]
	equal(t, sheet.Controls["u"].Levels, []Level{{0, "0"}, {14, "0.45"}, {70, "0.2"}})
}
