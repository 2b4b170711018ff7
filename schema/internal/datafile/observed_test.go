package datafile

import (
	"fmt"
	"strings"
	"testing"
)

func observationsOf(data string) string {
	series, notes := Observations(sourceOf(data), ObservedRequest{ScheduleRequest: tenDays})
	var rows []string
	for _, member := range series {
		for _, row := range member {
			switch {
			case row.Fault != nil:
				rows = append(rows, fmt.Sprintf("%g: %s", row.Time, row.Fault.Message))
			case row.Missing:
				rows = append(rows, fmt.Sprintf("%g missing", row.Time))
			default:
				rows = append(rows, fmt.Sprintf("%g=%g", row.Time, row.Value))
			}
		}
	}
	return worded(strings.Join(rows, " "), notes)
}

func TestMissingValuesInEachFormat(t *testing.T) {
	const value = "<v>1.125</v>"
	for name, c := range map[string][2]string{
		"null":       {byArrow(date32, double, threeDays), "0=0.1 6=-1.125 37 missing"},
		"NaN":        {byArrow(date32, double, `[{"t": "2020-02-25", "x": "NaN"}, {"t": "2020-02-26", "x": 0}]`), "1 missing 2=0"},
		"empty cell": {replaced(plan(asItIs), value, ""), "0=0.455 6 missing 8=0.5"},
		"a formula":  {replaced(plan(asItIs), ">"+value, ` t="e"><f>NA()</f><v>#N/A</v>`), "0=0.455 6 missing 8=0.5"},
		"short row":  {"t,x\n1\n2,3\n", "1 missing 2=3"},
		"no result":  {replaced(plan(asItIs), value, "<f>9/8</f><v></v>"), "0=0.455 6: the workbook does not hold the result of this formula 8=0.5"},
	} {
		expect(t, name, observationsOf(c[0]), c[1])
	}
}
