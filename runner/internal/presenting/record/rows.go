package record

import (
	"maps"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/schema"
)

// Rows are those of an observation in few bytes, since a series may be long: "1:3 2:8". Each is TIME:VALUE,
// then /TRIALS if it has any, and then <FROM if it covers another period than the usual one.
type Rows string

func rowsOf(observation schema.Observation) Rows {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	rows := make([]string, len(observation.Rows))
	for i, row := range observation.Rows {
		rows[i] = number(row.At) + ":" + number(row.Value)
		if row.Trials != 0 {
			rows[i] += "/" + number(row.Trials)
		}
		if observation.Integral && row.From != row.At-observation.Period {
			rows[i] += "<" + number(row.From)
		}
	}
	return Rows(strings.Join(rows, " "))
}

// ByTime returns what the rows say at each time.
func (r Rows) ByTime() map[string][]string {
	byTime := map[string][]string{}
	for row := range strings.FieldsSeq(string(r)) {
		time, said, _ := strings.Cut(row, ":")
		byTime[time] = append(byTime[time], said)
	}
	return byTime
}

// packRows moves the rows out of the experiment's fit.
func (in *Inputs) packRows() {
	fit := *in.Experiment.Fit
	fit.Observe = maps.Clone(fit.Observe)
	in.Rows = map[string]Rows{}
	for name, observation := range fit.Observe {
		in.Rows[name] = rowsOf(observation)
		observation.Rows = nil
		fit.Observe[name] = observation
	}
	in.Experiment.Fit = &fit
}
