package datafile

import (
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

var (
	ages   = Axis{Group: "age", Members: []string{"0-4", "5-9", "65+"}}
	sexes  = Axis{Group: "sex", Members: []string{"f", "m"}}
	stages = Axis{Group: "stage", Members: []string{"1", "2"}}
)

func over(axes ...Axis) Keys { return Keys{Axes: axes} }

func valuesOf(source Source, column string, keys Keys) string {
	values, notes := Values(source, ValueRequest{Column: column, Keys: keys})
	var words []string
	for _, value := range values {
		words = append(words, text.Number(value.Number))
	}
	return worded(strings.Join(words, " "), notes)
}

var valueFiles = map[string]string{
	"age,n\n65+,3\n0-4,1\n5-9,2":                                 "1 2 3",
	"Title\n\nN;AGE\n(people);\n1;0 – 4\n2;5-9\n3;65 +\n6;Total": "1 2 3",
	"age;n\n0-4;1.250\n5-9;2.000.000\n65+;3":                     "1250 2e+06 3",
	"age\tn\n0-4\t1.250\n5-9\t2.500\n65+\t3\nTotal\t1.000.000":   "1250 2500 3",
	"age,n\n0-4,\"1,250\"\n5-9,2\n65+,3":                         `2: the value "1,250" is ambiguous: it could be 1.25 or 1250`,
	"age,n\n0-4,1\n5-9,2\n65+,3\n80+,4":                          `1 2 3 ! 5: some values are left out, since the group age has no member "80+"`,
	"age,n\n0-4,1\n5-9,2":                                        `s.csv has no row for age "65+"`,
	"age,n\n0-4,1\n5-9,2\n65+,3\n0-4,1":                          `5: age "0-4" is on line 2 too`,
	"age,n\n0-4,1\n5-9,\n65+,3":                                  "3: this cell is empty",
	"age,n\n0-4,1\n5-9,NA\n65+,3":                                `3: the value "NA" is not a number`,
	"age,n\n0-4,1\n5-9,2,5\n65+,3":                               "3: this row has more cells than the header",
	"age,n,note\n0-4,1,\n5-9,2,5,guess\n65+,3,a, b":              "1 2 3 ! 3: this row has more cells than the header, so this may be only the first part of a number",
	"band,n\n0-4,1":                                              `s.csv has no column "age"`,
}

func TestValuesByKey(t *testing.T) {
	for data, want := range valueFiles {
		expect(t, data, valuesOf(sourceOf(data), "n", over(ages)), want)
	}
	const long = "year,from,to,n\n2020,m,f,3\n2020,f,f,1\n2019,f,f,9\n2020,m,m,4\n2020,f,m,2"
	year := where("year", "2020")
	for want, keys := range map[string]Keys{
		"1 2 3 4": {Axes: []Axis{sexes, sexes}, Columns: []string{"from", "to"}},
		"1 3 2 4": {Axes: []Axis{sexes, sexes}, Columns: []string{"to", "from"}},
		`two subscripts cannot both be read from the column "sex"`:        over(sexes, sexes),
		"key names 1 column, but the declaration has 2 indices":           {Axes: []Axis{sexes, sexes}, Columns: []string{"to"}},
		"3: one value is needed, but this row has one, and so has line 2": {},
	} {
		expect(t, want, valuesOf(only(long, year), "n", keys), want)
	}
	expect(t, "one row", valuesOf(only(long, where("year", "2019")), "n", Keys{}), "9")
	expect(t, "padded", valuesOf(sourceOf("stage,n\n02,7\n1.0,5"), "n", over(stages)), "5 7")
}

func TestAMemberThatBecameADateIsExplained(t *testing.T) {
	_, notes := Values(sourceOf("age,n\n0-4,1\n05. Sep,2\n65+,3"), ValueRequest{Column: "n", Keys: over(ages)})
	expect(t, "hint", notes.Faults[0].Hint,
		`in the column "age", a spreadsheet may have turned it into a date such as "05. Sep"; `+retypeAsText)
}

const twoByThree = "1 2 3 4 5 6.5"

var matrixFiles = map[string]string{
	"1,2,3\n4,5,6.5":                                          twoByThree,
	"1;2;3\n4;5;6,5\n":                                        twoByThree,
	"1,0;2,0;3,0\n4,0;5,0;6,5":                                twoByThree,
	"  1   2  3\n  4 5 6.5e0":                                 twoByThree,
	"Contacts, 2020\n\n,1,2,3,\n,4,5,6.5,\n\nSource: us":      twoByThree,
	"# saved 2020, by 2, 3\n1,2,3\n4,5,6.5":                   twoByThree,
	"65+,0-4,5-9\n3,1,2\n6.5,4,5":                             twoByThree,
	"# 65+,0-4,5-9\n3,1,2\n6.5,4,5":                           twoByThree,
	"m,4,5,6.5\nf,1,2,3":                                      twoByThree,
	"Title\nsex,65+,0-4,5-9\nm,6.5,4,5\nf,3,1,2":              twoByThree,
	",Age,,\n,0-4,5-9,65+\nf,1,2,3\nm,4,5,6.5":                twoByThree,
	"\"65+\" \"0-4\" \"5-9\"\n\"f\" 3 1 2\n\"m\" 6.5 4 5":     twoByThree,
	",0-4,5-9,65+,Total\nf,1,2,3,6\nm,4,5,6.5,15\nSum,5,7,9":  twoByThree,
	",0-4,5-9,65+\nf,1,2,3\nx,0,0,0\nm,4,5,6.5":               twoByThree + ` ! 3: some values are left out, since the group sex has no member "x"`,
	"65+,5-9,0-4,sex\na day,a day,a day,\n6.5,5,4,m\n3,2,1,f": twoByThree,
	"1,4\n2,5\n3,6.5":                                         "3: there are numbers in 3 rows, but the group sex has 2 members",
	"0,1,2\n1,2,3\n4,5,6.5":                                   "3: there are numbers in 3 rows, but the group sex has 2 members",
	"1,2,3\n4,5,6,5":                                          "1: there are numbers in 4 columns, but the group age has 3 members",
	"1,2,3\n4,5":                                              "2: this cell is empty",
	"NA,NA,NA\n1,2,3\n4,5,6":                                  `1: no column is headed "0-4", a member of age`,
	"1,2,3\nNA,5,6":                                           `2: the value "NA" is not a number`,
	"V1,V2,V3\n1,2,3\n4,5,6":                                  `1: no column is headed "0-4", a member of age`,
	"0-4,5-9,0-4\n1,2,3\n4,5,6":                               `1: two columns are headed "0-4"`,
	",0-4,5-9,65+\nf,1,2,3\nm,4,5,6,5":                        "1: this column has no heading",
	",0-4,5-9,65+\nf,1,2,3":                                   `2: no row is headed "m", a member of sex`,
	",f,m\n0-4,1,4\n5-9,2,5\n65+,3,6":                         `2: no row is headed "f", a member of sex`,
	"1;2;3\n4;5;6,500":                                        `2: the value "6,500" is ambiguous: it could be 6.5 or 6500`,
	"just words":                                              "s.csv has no rows of numbers",
	"":                                                        "s.csv is empty",
}

func TestMatrices(t *testing.T) {
	for data, want := range matrixFiles {
		expect(t, data, valuesOf(sourceOf(data), "", over(sexes, ages)), want)
	}
	const settings = "place,sex,0-4,5-9,65+\nhome,f,9,9,9\nwork,m,4,5,6.5\nwork,f,1,2,3"
	expect(t, settings, valuesOf(only(settings, where("place", "work")), "", over(sexes, ages)), twoByThree)
}

func TestMatricesWhoseMembersAreNumbers(t *testing.T) {
	for data, want := range map[string]string{
		"1,2\n3,4":                "1 2 3 4",
		"2,1\n1,2":                "2 1 1 2",
		"2,1\n1,2\nSource: us":    "2 1 1 2",
		"1,2\n5,6\n7,8":           "5 6 7 8",
		",2,1\n2,8,7\n1,6,5":      "5 6 7 8",
		"stage,1,2\n1,5,6\n2,7,8": "5 6 7 8",
		"1,2\n1,5,6\n2,7,8":       "5 6 7 8",
		"1,5,6\n2,7,8":            "5 6 7 8",
		",0,1\n0,5,6\n1,7,8":      "3: there are numbers in 3 rows, but the group stage has 2 members",
		"1,2\n3,4\n5,6\n7,8":      "4: there are numbers in 3 rows, but the group stage has 2 members",
		"2,1\n5,6\n7,8":           "1: the columns are not in the order of the group stage, and the rows could be in either order",
	} {
		expect(t, data, valuesOf(sourceOf(data), "", over(stages, stages)), want)
	}
}

func TestVectors(t *testing.T) {
	for data, want := range map[string]string{
		"1\n2\n3":                            "1 2 3",
		"people\n1\n2 000\n3":                "1 2000 3",
		"1,2,3":                              "1 2 3",
		"1 2 3":                              "1 2 3",
		"65+,0-4,5-9\n3,1,2":                 "1 2 3",
		"age,65+,0-4,5-9\npeople,3,1,2":      "1 2 3",
		"65+,3\n0-4,1\n5-9,2":                "1 2 3",
		"age;people\n65+;3,5\n0-4;1\n5-9;2":  "1 2 3.5",
		"1\n2":                               "2: there are numbers in 2 rows, but the group age has 3 members",
		"1\nNA\n2\n3":                        "4: there are numbers in 4 rows, but the group age has 3 members",
		"a,b,c\n1,2,3":                       `1: no column is headed "0-4", a member of age`,
		"age,n,m\n0-4,1,1\n5-9,2,2\n65+,3,3": "2: one value is needed for each member of age, but this is a second one",
	} {
		expect(t, data, valuesOf(sourceOf(data), "", over(ages)), want)
	}
	for data, want := range map[string]string{
		"1\n2": "1 2", "2,1": "2 1", "2,7\n1,5": "5 7", "stage,n\n2,7\n1,5": "5 7", "2,1\n7,5": "5 7",
		"1,2\n2,7": "1: the members of stage could head the rows or the columns",
	} {
		expect(t, data, valuesOf(sourceOf(data), "", over(stages)), want)
	}
}
