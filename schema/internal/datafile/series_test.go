package datafile

import (
	"testing"
	"time"
)

var daily = Calendar{Start: february24.Start, Unit: "day", Step: 1}

// tenDays reads the columns t and x from 24 February to 5 March 2020.
var tenDays = ScheduleRequest{Time: "t", Level: "x", Calendar: daily, Horizon: 10}

func expectSchedules(t *testing.T, request ScheduleRequest, files map[string]string, conditions ...Condition) {
	t.Helper()
	for data, want := range files {
		expect(t, data, schedulesOf(only(data, conditions...), request), want)
	}
}

func TestOnlyTheRowsAroundTheExperimentCount(t *testing.T) {
	expectSchedules(t, tenDays, map[string]string{
		"t,x\n-9,\n-5,NA\n-2,1\n4,2\n12,3\n20,4":  "-2=1 4=2 12=3",
		"t,x\n-2,9\n0,1\n10,2\n12,3":              "0=1 10=2",
		"t,x\n0,1\n11,\n12,NA\n13,0,5\n14,2\n15,": "0=1 14=2",
		"t,x\n0,1\n13,3\n12,2\n13,4\n,5\nlater,6": "0=1 12=2",
		"t,x\n13,\n12,2\n0,1":                     "0=1 12=2",
		"t,x\n0,1\n11,":                           "0=1",
		"t,x\n3,1":                                "3=1",
		"t,x\n-2,\n4,2":                           "2: this row has a time but no level",
		"t,x\n0,1\n10,\n11,2":                     "3: this row has a time but no level",
		"t,x\n0,1\n50,2\n6,3":                     "4: this time is before that on line 3",
		"t,x\n0,1\n,2\n12,3":                      "3: this row has a level but no time",
		"t,x\n43880,1\n43890,2":                   `2: "43880" looks like a spreadsheet's count of days, but is not the start date`,
	})
}

func TestATimeOfDayIsDroppedOnAGridOfDays(t *testing.T) {
	const evenings = "t,x\n2020-02-24T18:00:00,1\n2020-02-25T12:00:00.000+01,2"
	expectSchedules(t, tenDays, map[string]string{
		evenings:                     "0=1 1=2",
		"t,x\n43885.75,1\n43886.5,2": "0=1 1=2",
		"t,x\n2020-02-20 08:00,1\n2020-02-20 18:00,2": "-4=2",
		"t,x\n2020-02-24 08:00,1\n2020-02-24 18:00,2": "3: this time is on line 2 too, with another level",
	})
	quarters := tenDays
	quarters.Calendar.Step = 0.25
	expectSchedules(t, quarters, map[string]string{evenings: "0.75=1 1.5=2"})
}

func TestWeeks(t *testing.T) {
	request := tenDays
	request.Calendar = Calendar{Start: new(time.Date(2020, time.December, 21, 0, 0, 0, 0, time.UTC)), Unit: "week", Step: 1}
	const months = "t,x\n2021-01,1\n2021-02,2"
	expectSchedules(t, request, map[string]string{
		"t,x\n2020-W52,1\n2020-W53,2\n2021-W01,3": "0=1 1=2 2=3",
		"t,x\n2020-52,1\n2020-53,2\n2021-1,3":     "0=1 1=2 2=3",
		"t,x\n202052,1\n202053,2\n202101,3":       "0=1 1=2 2=3",
		"t,x\n2020W52,1\n2021-W01-1,3":            "0=1 2=3",
		"t,x\n2020-W52,1\n2021-W53,2":             "3: the year 2021 has no ISO week 53",
		"t,x\n2020-W52,1\n2021-W00,2":             "3: the year 2021 has no ISO week 0",
		"t,x\n2020-W52,1\n2021-01-04,2":           `3: "2021-01-04" is not an ISO week`,
		"t,x\n202101,1":                           `2: "202101" could be a week or a month`,
		months:                                    `2: "2021-01" could be a week or a month`,
	})
	request.Weeks = true
	expectSchedules(t, request, map[string]string{months: "2=1 3=2"})
	request.Weeks, request.Year = false, "year"
	expectSchedules(t, request, map[string]string{
		"year,t,x\n2020,52,1\n2020.0,W53,2\n2021,1,3\nSource: us": "0=1 1=2 2=3",
		"year,t,x\n2020,52,1\n,53,2":                              "3: this row has a level but no time",
	})
}

func TestRowsThatAreLeftOutSettleTheSpelling(t *testing.T) {
	expectSchedules(t, tenDays, map[string]string{
		"t,r,x\n01/02/2020,a,1\n03/03/2020,a,2":                 `2: the date "01/02/2020" is ambiguous: it could be 1 February 2020 or 2 January 2020`,
		"t,r,x\n01/02/2020,a,1\n03/03/2020,a,2\n13/03/2020,b,2": "-23=1 8=2",
		"t\tr\tx\n0\ta\t1.250\n0\tb\t1.250.000":                 "0=1250",
		"t;r;x\n0;a;1,250\n0;b;0,5":                             "0=1.25",
		"t,r,x\n2020-09,a,1\n2020-13,b,1":                       "0=1",
		"t,r,x\n0,a,1\nsoon,b,lots\n,c,":                        "0=1",
	}, where("r", "a"))
}

func TestASeriesForEachMember(t *testing.T) {
	request := tenDays
	request.Keys = over(sexes)
	expectSchedules(t, request, map[string]string{
		"t,sex,x\n0,m,3\n0,f,1\n5,f,2\n7,m,4": "0=1 5=2 | 0=3 7=4",
		"t,sex,x\n0,f,1\n0,m,3\n5,mm,4":       `0=1 | 0=3 ! 4: some values are left out, since the group sex has no member "mm"`,
		"t,sex,x\n0,f,1\n7,f,3\n5,f,2\n0,m,3": "0=1 5=2 7=3 | 0=3 ! 4: this time is before that on line 3",
		"t,sex,x\n0,f,1\n5,f,2":               `s.csv has no row for sex "m"`,
		"t,sex,x\n0,f,1\n0,m,2\n0,f,3":        "4: this time is on line 2 too, with another level",
	})
}

func TestSums(t *testing.T) {
	request := tenDays
	request.Sum = true
	expectSchedules(t, request, map[string]string{
		"t,x\n0,0.1\n5,1\n0,0.2\n5,1":                "0=0.3 5=2",
		"t,x\n0,1\n0,1\n11,5\n12,1\n12,\n13,2\n13,2": "0=2 13=4",
		"t,x\n0,1\n0,1\n5,1\n6,1\n6,1":               "0=2 5=1 6=2 ! 4: the sum for this time has 1 row, where most have 2",
		"t,r,x\n0,a,1\n0,Total,1":                    "0=2 ! 3: this row looks like a total, and is added to the others",
		"t,x\n0,1\n0,":                               "3: this row has a time but no level",
		"t,x\n0,1e308\n0,1e308":                      "2: the sum for this time is too large for a number",
	})
}

func TestAcross(t *testing.T) {
	request := ScheduleRequest{Across: true, Calendar: daily, Horizon: 10}
	const wide = "Updated,2020-04-01\npart,land,lat,2/23/20,2/24/20,3/1/20,3/9/20,Total\nx,A,1.5,1,2,3,,6\n,B,2,0,1,1,1,3\ny,A,7,1,1,1,1,4"
	expectSchedules(t, request, map[string]string{wide: "0=1 6=1 14=1"}, where("land", "B"))
	expectSchedules(t, request, map[string]string{wide: "5: this row has levels for the same times as line 3"}, where("land", "A"))
	expectSchedules(t, request, map[string]string{
		"t,x\n0,1\n5,2": "s.csv has no header with a column for each time",
		"2020-02-24,,Total Q1,2020-03-01\n1,,9,2":       "0=1 6=2",
		"2020-02-24,,2020-03-01\n1,5,2":                 "1: this column has levels but no time",
		"24 Feb 2020,Febuary 25 2020,1 Mar 2020\n1,5,2": `1: "Febuary 25 2020" is not a date, or not written like those above it`,
		"name;0;7\nu;0,5;1":                             "0=0.5 7=1",
		"2020-W09,2020-W10\n1,2":                        "0=1 7=2",
		"2020-02-24,2020-02-30,2020-03-01\n1,2,3":       `1: "2020-02-30" is not a date, or not written like those above it`,
		"2020-02-24,2020-03-01\n1,":                     `2: this row has no level for "2020-03-01"`,
		"t,x\n2020-02-24,1\n2020-02-25,2":               "s.csv has no header with a column for each time",
	})
	request.Sum = true
	expectSchedules(t, request, map[string]string{wide: "0=3 6=4"}, where("land", "A"))
	request.Keys = over(Axis{Group: "land", Members: []string{"B", "A"}})
	expectSchedules(t, request, map[string]string{wide: "0=1 6=1 14=1 | 0=3 6=4"})
}

func TestUntil(t *testing.T) {
	request := tenDays
	request.Until = "end"
	const gapped = "t,end,x\n2020-02-20,2020-02-25,1\n2020-02-26,2020-02-26,2\n2020-03-01,2020-03-02,3"
	expectSchedules(t, request, map[string]string{
		gapped:                             "3: no row holds from 2020-02-27",
		"t,end,x\n0,4,1\n4,10,2":           "0=1 4=2",
		"t,end,x\n0,,1\n4,,2\n11,x,":       "0=1 4=2",
		"t,end,x\n0,4,1\n4,9,2":            "3: no row holds from time 9",
		"t,end,x\n0,5,1\n4,10,2":           "3: this row begins before the one on line 2 has ended",
		"t,end,x\n5,4,1":                   "2: this row ends before it begins, or as it does",
		"t,end,x\n2020-W09,2020-W10,1":     "0=1",
		"t,end,x\n2020-02-24,ongoing,1":    `2: "ongoing" is not a date, or not written like those above it`,
		"t,end,x\n01/02/2020,31/03/2020,1": "-23=1",
	})
	request.Otherwise = true
	expectSchedules(t, request, map[string]string{
		gapped:                           "-4=1 2=2 3=gap 6=3 8=gap",
		"t,end,x\n0,2020-02-26,1":        "0=1 3=gap",
		"t,end,x\n2020-02-25,4,1":        "0=gap 1=1 4=gap",
		"t,end,x\n2020-W09,2020-02-27,1": "0=1 4=gap",
		"t,end,x\n-5,0,\n2,10,1":         "0=gap 2=1 10=gap",
		"t,end,x\n20,30,1":               "0=gap ! 2: no row holds between time 0 and the horizon",
	})
	request.Sum = true
	expectSchedules(t, request, map[string]string{"t,end,x\n2,4,0.2\n0,6,0.1\n8,,1": "0=0.1 2=0.3 4=0.1 6=gap 8=1"})
	request.Until, request.Sum = "", false
	expectSchedules(t, request, map[string]string{"t,x\n3,1": "0=gap 3=1"})
}

func TestUnusedEndDatesGetAWarning(t *testing.T) {
	const warning = " looks like end dates, but is not used: each level holds until the next row"
	expectSchedules(t, tenDays, map[string]string{
		"t,End date,x\n2020-02-24,2020-02-25,1\n2020-03-01,,2":            `0=1 6=2 ! 1: the column "End date"` + warning,
		"t,to,x\n0,3,1\n6,8,2":                                            `0=1 6=2 ! 1: the column "to"` + warning,
		"t,slut,x\n2020-02-24,2020-02-26,1\n2020-03-01,2020-03-03,2":      `0=1 6=2 ! 1: the column "slut"` + warning,
		"t,published,x\n2020-02-24,2020-02-25,1\n2020-02-25,2020-02-26,2": "0=1 1=2",
		"t,weekend,to,x\n0,1,north,1\n6,0,south,2":                        "0=1 6=2",
	})
}
