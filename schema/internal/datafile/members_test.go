package datafile

import (
	"strings"
	"testing"
)

func where(column string, texts ...string) Condition {
	condition := Condition{Column: column}
	for _, s := range texts {
		condition.AnyOf = append(condition.AnyOf, Wanted{Text: s})
	}
	return condition
}

func only(data string, conditions ...Condition) Source {
	source := sourceOf(data)
	source.Where = conditions
	return source
}

func membersOf(source Source, column string) string {
	members, notes := Members(source, column)
	var names []string
	for _, member := range members {
		names = append(names, member.Name)
	}
	return worded(strings.Join(names, "|"), notes)
}

func expect(t *testing.T, input, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%.200q:\ngot  %s\nwant %s", input, got, want)
	}
}

var memberFiles = map[string]string{
	"age,n\n5-9,1\n0-4,2\n5-9,3":                           "5-9|0-4",
	"age\n5-9\n0-4\n":                                      "5-9|0-4",
	"Age\n\nage;n\n5-9;1,5\n0-4;2":                         "5-9|0-4",
	"Age\nage,n\n(years),(people)\n5-9,1\n0-4,2":           "5-9|0-4",
	"age n\n5-9 1\n0-4 2":                                  "5-9|0-4",
	"age,n\n5-9,1\n# old,3\n,\nage,n\n0-4,2\nTotal,3":      "5-9|0-4",
	"age,n\n5-9,1\n0-4,2\nSource: the census":              "5-9|0-4",
	"age,n\n5-9,1\n0-4,2\n\nProvisional figures":           "5-9|0-4",
	"n,age\n1,5-9\n2,0-4\nSource: the census":              "5-9|0-4",
	"age,n\n\"[0,5]\",1\n\"(5,10]\",2":                     "[0,5]|(5,10]",
	"age,n\n,people\n5-9,1\n0-4,2":                         "5-9|0-4",
	"```\nage\n5-9\nA: staff\nNote: made up\n```":          "5-9|A: staff",
	"age,note\n5-9,x\n0-4,":                                `5-9|0-4 ! 3: "0-4" is taken for a member, though unlike those above it is alone in its row`,
	"age\nlow\naverage\n01":                                "low|average|01",
	"age\nK\xf6ln\nK\xf6ln":                                "Köln",
	"age\n2020-01-01\n2020-02-01":                          "2020-01-01|2020-02-01",
	"age group,n\n0-4,1":                                   `s.csv has no column "age"`,
	"age,n\n":                                              "1: there are no rows below the header",
	"age,n\n0-4,1\n,2":                                     `3: this row has nothing in the column "age"`,
	"age\nKorea, South":                                    "2: this row has more cells than the header",
	"age,n\nold,1\nOld,2":                                  `3: "Old" is nearly the same as "old" on line 2`,
	"age,n\n0-4,1\n#REF!,2":                                `3: "#REF!" is a spreadsheet's error, not a member`,
	"age,n\n0-4,1\n09-May,2":                               `3: the member "09-May" is a date, unlike others: a spreadsheet turns names such as 5-9 into dates`,
	"age,n,note\n0-4,1,\"\n5-9,2,\"\n10-14,3,":             "2: this quote opens a cell that takes in the rows below it",
	"age,n,note\n0-4,1,\"one line\nand another\"\n5-9,2,x": "0-4|5-9",
}

func TestMembers(t *testing.T) {
	for data, want := range memberFiles {
		expect(t, data, membersOf(sourceOf(data), "age"), want)
	}
}

func TestWhere(t *testing.T) {
	const data = "town,land,id,open\nUlm,Baden-W\xfcrttemberg,08,TRUE\nBonn,NRW,5.0,FALSE\nEssen, nrw ,05,TRUE\nKiel,,1,FALSE"
	number := func(s string) Condition { return Condition{Column: "id", AnyOf: []Wanted{{Text: s, IsNumber: true}}} }
	for want, conditions := range map[string][]Condition{
		"Ulm":            {where("land", "Baden–Württemberg")},
		"Bonn|Essen":     {number("5")},
		"Essen":          {where("Land", "NRW"), where("open", "true")},
		"Ulm|Kiel":       {where("id", "8", "01", "8")},
		"Kiel":           {where("land", "")},
		"Ulm|Bonn|Essen": {where("land", "NRW", "Baden-Württemberg")},
		`no row of s.csv has "Bayern" in the column "land"`: {where("land", "NRW", "Bayern")},
		"no row of s.csv meets all of where":                {where("land", "NRW"), number("8")},
		`s.csv has no column "state"`:                       {where("state", "NRW")},
	} {
		expect(t, want, membersOf(only(data, conditions...), "town"), want)
	}
	_, notes := Members(only(data, where("land", "Baden-Wurttemberg")), "town")
	expect(t, "hint", notes.Faults[0].Hint, `the nearest there is "Baden-Württemberg"`)
}

func TestWhereNeverDropsARowQuietly(t *testing.T) {
	for data, want := range map[string]string{
		"town,n,land\nA,1,01\nB,0,5,01": "3: this row has more cells than the header",
		"town,n,land\nA,1,01\nB,0,5,02": "A",
		"town,land\nA,01\nB,\nC,02":     "A ! 3: this row is left out, since this cell is empty",
		"town,land\nA,01\nB,001":        `the column "land" of s.csv has both "01" and "001", which may or may not be one code`,
	} {
		expect(t, data, membersOf(only(data, where("land", "01")), "town"), want)
	}
}

func TestWhereInACodePageThatTheHeaderDoesNotShow(t *testing.T) {
	expect(t, "1250", membersOf(only("id,town\n1,\xa3\xf3d\x9f\n2,Opole", where("town", "Łódź")), "id"), "1")
}
