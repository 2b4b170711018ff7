package schema

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

const (
	daily      = `start: "2020-03-02", horizon: 21`
	inFile     = `data: {file: "d.csv", time: "t", column: "n"}, `
	newCases   = `integral: "I", noise: "poisson", `
	inHospital = `value: "I", noise: "poisson", `
)

func fitting(time, observation string) string {
	return fmt.Sprintf(`experiments: e: {model: "sir", time: {%s}, fit: {observe: o: {%s}, estimate: R0: {min: 1, max: 9}}}`,
		time, observation)
}

// summary reads like "0..1=5 1..2=7 | period 1, missing 0, outside 1, falls 0".
func summary(o Observation) string {
	var rows []string
	for _, row := range o.Rows {
		text := fmt.Sprintf("%.6g=%g", row.At, row.Value)
		if o.Integral {
			text = fmt.Sprintf("%.6g..%s", row.From, text)
		}
		if row.Trials > 0 {
			text += fmt.Sprint("/", row.Trials)
		}
		rows = append(rows, text)
	}
	return fmt.Sprintf("%s | period %.6g, missing %d, outside %d, falls %d",
		strings.Join(rows, " "), o.Period, o.Missing, o.Outside, o.Falls)
}

func TestRowsToFit(t *testing.T) {
	for name, c := range map[string]struct{ time, observation, file, want, warning string }{
		"missing is never 0": {daily, inHospital + inFile, "t,n\n0,0\n1,\n2,NA\n3,nan\n4,#N/A\n5.5,7\nNA,NA\n",
			"0=0 5.5=7 | period 1, missing 4, outside 0, falls 0", ""},
		"a period ends at its row": {daily, newCases + inFile, "t,n\n2020-03-02,4\n2020-03-03,5\n2020-03-05,7\n",
			"0..1=5 2..3=7 | period 1, missing 0, outside 1, falls 0", ""},
		"or starts there": {daily, newCases + inFile + `dated: "start"`, "t,n\n0,4\n7,5\n14,6\n21,7\n",
			"0..7=4 7..14=5 14..21=6 | period 7, missing 0, outside 1, falls 0", ""},
		"rows without a value show the period": {daily, newCases + inFile, "t,n\n2,4\n3,NA\n4,6\n",
			"1..2=4 3..4=6 | period 1, missing 1, outside 0, falls 0", ""},
		"rows further out change nothing": {daily, newCases + inFile, "t,n\n-8,x\n-7,-1\n0,1\n7,5\n14,6\n22,0.5\n23,1\n23,2\nlate,\n",
			"0..7=5 7..14=6 | period 7, missing 0, outside 5, falls 0", ""},
		"a given period": {daily, newCases + inFile + "period: 2", "t,n\n7,4\n",
			"5..7=4 | period 2, missing 0, outside 0, falls 0", ""},
		"times of day": {daily, newCases + inFile, "t,n\n2020-03-03T18:00:00,4\n2020-03-04T17:00:00,5\n",
			"0..1=4 1..2=5 | period 1, missing 0, outside 0, falls 0", ""},
		"newest first": {daily, inHospital + inFile, "t,n\n3,6\n2,5\n1,4\n",
			"1=4 2=5 3=6 | period 1, missing 0, outside 0, falls 0", ""},
		"any order": {daily, inHospital + inFile, "t,n\n2,5\n1,4\n3,6\n",
			"1=4 2=5 3=6 | period 1, missing 0, outside 0, falls 0", "d.csv:3:1: this time is before"},
		"a week covers itself": {daily, newCases + inFile, "t,n\n2020-W09,3\n2020-W10,4\n2020-W12,6\n2020-W13,7\n",
			"0..7=4 14..21=6 | period 7, missing 0, outside 2, falls 0", ""},
		"its value is on Monday": {daily, inHospital + inFile, "t,n\n2020-W10,4\n2020-W11,6\n",
			"0=4 7=6 | period 7, missing 0, outside 0, falls 0", ""},
		"its total is at its end": {daily, newCases + inFile + "cumulative: true", "t,n\n2020-W09,3\n2020-W10,4\n2020-W12,9\n",
			"0..7=1 7..21=5 | period 7, missing 0, outside 0, falls 0", ""},
		"rises": {daily, newCases + inFile + "cumulative: true", "t,n\n1,10\n2,14\n3,NA\n4,30\n5,28\n6,35\n7,35\n",
			"1..2=4 2..4=16 5..6=7 6..7=0 | period 1, missing 1, outside 0, falls 1", "d.csv:6:3: the cumulative count"},
		"a rise from before time 0": {daily, newCases + inFile + "cumulative: true", "t,n\n-1,10\n1,14\n2,20\n",
			"1..2=6 | period 1, missing 0, outside 2, falls 0", ""},
		"totals dated at the start": {daily, newCases + inFile + `cumulative: true, dated: "start"`, "t,n\n-1,10\n0,14\n1,20\n",
			"0..1=4 1..2=6 | period 1, missing 0, outside 0, falls 0", ""},
		"a sum with a hole": {daily, inHospital + inFile + `data: combine: "sum"`, "t,n\n1,4\n2,5\n3,NA\n1,10\n2,\n3,NA\n",
			"1=14 | period 1, missing 2, outside 0, falls 0", "d.csv:6:3: this row has no value"},
		"trials add up": {daily, inFile + `value: "I", noise: binomial: trials: "of", data: combine: "sum"`,
			"t,n,of\n1,4,10\n1,1,5\n2,0,0\n2,0,0\n3,2,\n3,1,\n", "1=5/15 | period 1, missing 2, outside 0, falls 0", ""},
		"thousands of a count": {daily, inHospital + inFile, "t;n\n1;980\n2;1.250\n3;2.000\n",
			"1=980 2=1250 3=2000 | period 1, missing 0, outside 0, falls 0", ""},
		"a list": {daily, `value: "I", noise: binomial: trials: 50, data: [{at: "2020-03-09", value: 3}, {at: 2, value: 1, trials: 9}]`,
			"", "2=1/9 7=3/50 | period 5, missing 0, outside 0, falls 0", ""},
		"across": {daily, newCases + `cumulative: true, data: {file: "d.csv", across: true, where: land: "B"}`,
			"land,3/2/20,3/3/20,3/4/20,3/15/20\nA,1,1,1,1\nB,2,,7,9\n", "0..2=5 2..13=2 | period 1, missing 1, outside 0, falls 0", ""},
		"days in weeks": {`start: "2020-03-02", horizon: 1, unit: "week"`, newCases + inFile, "t,n\n2020-03-03,4\n2020-03-04,5\n2020-03-09,6\n",
			"0..0.142857=4 0.142857..0.285714=5 0.857143..1=6 | period 0.142857, missing 0, outside 0, falls 0", ""},
		"years snap": {`start: "2020-01-01", horizon: 2, unit: "year"`, newCases + inFile, "t,n\n2018-12-31,2\n2019-12-31,3\n2020-12-31,4\n2022-01-01,5\n",
			"0..1=4 1..2=5 | period 1, missing 0, outside 2, falls 0", ""},
		"days in years do not": {`start: "2020-01-01", horizon: 2, unit: "year"`, newCases + inFile, "t,n\n2020-12-31,4\n2021-01-01,5\n",
			"0.996578..0.999316=4 0.999316..1.00205=5 | period 0.00273785, missing 0, outside 0, falls 0", ""},
		"weeks among days": {`horizon: 30`, newCases + inFile, "t,n\n1,1\n2,1\n9,7\n16,7\n23,7\n",
			"0..1=1 1..2=1 8..9=7 15..16=7 22..23=7 | period 1, missing 0, outside 0, falls 0", "d.csv:6:1: this row of \"o\" comes 7 days"},
		"starts and ends": {daily, newCases + inFile, "t,end,n\n2020-03-09,2020-03-15,4\n2020-03-16,2020-03-22,5\n",
			"0..7=4 7..14=5 | period 7, missing 0, outside 0, falls 0", `add dated: "start"`},
	} {
		t.Run(name, func(t *testing.T) {
			project := mustLoad(t, fileSystem("a.cue", fitting(c.time, c.observation), "d.csv", c.file), "a.cue")
			o := project.Experiments["e"].Fit.Observe["o"]
			equal(t, summary(o), c.want)
			equal(t, o.Warnings, project.Warnings)
			if (c.warning == "") != (len(o.Warnings) == 0) || !strings.Contains(o.Warnings.Error(), c.warning) {
				t.Errorf("the warnings are %q, want %q", o.Warnings.Error(), c.warning)
			}
		})
	}
}

// Experiments share a fit only if they make the very same rows of the same file.
func TestALongerHorizonKeepsTheEarlierRows(t *testing.T) {
	file := "t,n\n"
	for i := range 200 {
		file += fmt.Sprintf("%.1f,%d\n", float64(i)/10, i)
	}
	rowsUntil := func(horizon string) []ObservedRow {
		fsys := fileSystem("a.cue", fitting("step: 0.1, horizon: "+horizon, newCases+inFile), "d.csv", file)
		return mustLoad(t, fsys, "a.cue").Experiments["e"].Fit.Observe["o"].Rows
	}
	short, long := rowsUntil("0.7"), rowsUntil("19")
	equal(t, short, long[:7])
	for i, row := range long[1:] {
		if row.From != long[i].At || math.Abs(row.At-row.From-0.1) > 1e-12 {
			t.Fatalf("%+v does not follow on %+v", row, long[i])
		}
	}
}

func TestObservationsOverGroups(t *testing.T) {
	const source = `
models: m: {groups: age: ["young", "65+"], parameters: {"k[age]": 1, "ifr[age]": 0.1}, states: "I[age]": 1}
experiments: e: {
	model: "m"
	time: horizon: 9
	fit: {
		observe: {
			"ill[age]": {value: "I[age]", data: {file: "d.csv", time: "t", column: "n"}, noise: negative_binomial: size: "k[age]"}
			"dead[age]": {value: "I[age]", data: {file: "d.csv", time: "t", column: "n", key: "band"}, noise: "poisson"}
			"dead[65+]": {value: "2 * I[65+]", data: {file: "d.csv", time: "t", column: "n"}, noise: "poisson"}
		}
		estimate: {"ifr[age]": {min: 0, max: 1}, "ifr[ 65+ ]": beta: {a: 2, b: 9}}
	}
}`
	const file = "t,age,band,n\n1,65+,young,5\n1,young,65+,3\n2,young,65+,4\n"
	fit := mustLoad(t, fileSystem("a.cue", source, "d.csv", file), "a.cue").Experiments["e"].Fit
	got := map[string]string{}
	for name, o := range fit.Observe {
		rows, _, _ := strings.Cut(summary(o), " |")
		got[name] = fmt.Sprintf("%s, %s, %s", o.Of, o.Spread, rows)
	}
	equal(t, got, map[string]string{
		"ill[young]": "I[young], k[young], 1=3 2=4", "ill[65+]": "I[65+], k[65+], 1=5",
		"dead[young]": "I[young], , 1=5", "dead[65+]": "2 * I[65+], , 1=5",
	})
	equal(t, fit.Estimate, map[string]Range{"ifr[young]": {Kind: "uniform", Max: 1}, "ifr[65+]": {Kind: "beta", A: 2, B: 9}})
}

func TestThePosteriorHasItsDefaultsInEachForm(t *testing.T) {
	for written, want := range map[string][2]int{"true": {4000, 1}, "{}": {4000, 1}, "{draws: 80, seed: 0}": {80, 0}, "false": {}} {
		source := fitting(daily, inHospital+"data: [{at: 1, value: 2}]") + "\nexperiments: e: fit: posterior: " + written
		fit := mustLoad(t, fileSystem("a.cue", source), "a.cue").Experiments["e"].Fit
		equal(t, [2]int{fit.Draws, int(fit.Seed)}, want)
		equal(t, agree(t, written, source), true)
	}
}

func TestAMarkPartsThousandsOnlyAmongCounts(t *testing.T) {
	for observation, file := range map[string]string{
		inHospital:                          "t;n\n1;1,250\n2;2,125\n",
		`value: "I", noise: normal: sd: 1,`: "t;n\n1;980\n2;1,250\n",
	} {
		_, err := LoadFS(fileSystem("a.cue", fitting(daily, observation+inFile), "d.csv", file), "a.cue")
		refused(t, err, `the value "1,250" is ambiguous`)
	}
}

func TestAFileOverTimeNeedsBothItsColumns(t *testing.T) {
	for _, fields := range []string{`time: "t"`, `column: "n"`, `across: false`} {
		file := `{file: "d.csv", ` + fields + `}`
		for _, source := range []string{
			fitting(daily, inHospital+"data: "+file),
			`experiments: e: {model: "sir", time: horizon: 5, simulate: s: u: ` + file + `}`,
			`models: m: {states: x: 1, series: s: ` + file + `}, experiments: e: {model: "m", time: horizon: 5}`,
		} {
			_, err := LoadFS(fileSystem("a.cue", source, "d.csv", "t,n\n0,1\n"), "a.cue")
			refused(t, err, `needs the fields "time" and "column"`)
		}
	}
}
