package resolve

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/schema"
)

// A formula is compiled against the few names that it may use. To it, a state is as unknown as a typo.

const (
	onlyParameters = "only numbers and parameters can be used there"
	onlyMetrics    = `an objective combines metrics and parameters; measure it first, as with {integral: ...}`
)

// roleOf is empty for a name that no expression over the model can use.
func roleOf(m schema.Model, name string) string {
	switch {
	case has(m.Parameters, name):
		return "parameter"
	case has(m.States, name):
		return "state"
	case has(m.Controls, name):
		return "control"
	case has(m.Terms, name):
		return "term"
	case has(m.Series, name):
		return "series"
	case has(m.Metrics, name):
		return "metric"
	}
	return ""
}

// nameMisplaced rewords each error about an unknown name that the model has.
func (e *Experiment) nameMisplaced(err error, hint string) error {
	list, _ := errors.AsType[model.Errors](err)
	for i, problem := range list {
		rest, unknown := strings.CutPrefix(problem.Message, "unknown name ")
		quoted, _ := strconv.QuotedPrefix(rest)
		name, _ := strconv.Unquote(quoted)
		role := roleOf(e.Model, name)
		if !unknown || role == "" {
			continue
		}
		where := cmp.Or(strings.TrimPrefix(rest, quoted), " here")
		list[i].Message = fmt.Sprintf("the %s %s cannot be used%s", role, quoted, where)
		list[i].Hint = hint
	}
	return err
}

// parameters compiles definitions, of which the given ones get their values later.
func (e *Experiment) parameters(definitions map[string]string, given ...string) (*model.Parameters, error) {
	parameters, err := e.Calendar.Parameters(definitions, given...)
	return parameters, e.nameMisplaced(err, onlyParameters)
}
