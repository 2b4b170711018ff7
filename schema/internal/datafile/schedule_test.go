package datafile

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

var february24 = Calendar{Start: new(time.Date(2020, time.February, 24, 0, 0, 0, 0, time.UTC)), Unit: "day"}

func sourceOf(data string) Source {
	return Source{Name: "s.csv", Content: io.NewSectionReader(strings.NewReader(data), 0, int64(len(data)))}
}

// worded gives the first fault with its line, or else the result and then any warnings.
func worded(result string, notes Notes) string {
	word := func(fault Fault) string {
		if fault.File == nil {
			return fault.Message
		}
		line, _ := fault.Position()
		return fmt.Sprintf("%d: %s", line, fault.Message)
	}
	if notes.Faults != nil {
		return word(notes.Faults[0])
	}
	for _, warning := range notes.Warnings {
		result += " ! " + word(warning)
	}
	return result
}

// schedulesOf words the rows as "time=level", and parts the combinations by bars.
func schedulesOf(source Source, request ScheduleRequest) string {
	schedules, notes := Schedules(source, request)
	var all []string
	for _, rows := range schedules {
		var words []string
		for _, row := range rows {
			level := text.Number(row.Level)
			if row.Gap {
				level = "gap"
			}
			words = append(words, text.Number(row.Time)+"="+level)
		}
		all = append(all, strings.Join(words, " "))
	}
	return worded(strings.Join(all, " | "), notes)
}

const farHorizon = 1e6

func outcome(data, column string, calendar Calendar) string {
	return schedulesOf(sourceOf(data), ScheduleRequest{Time: "day", Level: column, Calendar: calendar, Horizon: farHorizon})
}

func encode(e encoding.Encoding, s string) string {
	encoded, err := e.NewEncoder().String(s)
	if err != nil {
		panic(err)
	}
	return encoded
}

const clean = "day,u\n0,0.07\n14,0.455\n"

var variants = map[string]string{
	"clean":                  clean,
	"BOM and CRLF":           "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR":                     strings.ReplaceAll(clean, "\n", "\r"),
	"UTF-16":                 encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
	"unmarked UTF-16":        encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
	"code page":              "day,u,note\n0,0.07,Caf\xe9\n14,0.455,",
	"semicolons":             "sep=;\nday;u\n0;0,07\n14;0,455",
	"tabs":                   "note\tday\tu\n\t0\t0,07\nx, y\t14\t0,455",
	"spaces":                 "day    u\n  0 0.07\n 14 0.455",
	"quoted commas":          "\"day\", \"u\"\n\"0\", \"0,07\" \n14,\"0,455\"",
	"title":                  "\"Plan: day, u\n# day, u\n,\n" + clean,
	"loose header":           " Day\u00a0, U ,,\n0,0.07,,\n14,0.455,,",
	"commented header":       "# day,u\n0,0.07\n14,0.455",
	"exact header wins":      "U,day,u\n9,0,0.07\n9,14,0.455",
	"empty rows":             "\nday,u\n\n0,0.07\n,\n  \n14,0.455\n\n",
	"percent":                "day;u\n0;7%\n14;45,5\u202f%",
	"exponents":              "day,u\n-0,7E-02\n1.4e+1,+.455",
	"kept as text":           "day,u\n'0,=\"0.07\"\n１４,0.455",
	"notes":                  "id,day,u,note\n#1,0,0.07,\"two\nlines, \"\"quoted\"\"\"\n#2,14,0.455,6\" apart",
	"asides":                 "day,u\n(days),(share)\n0,0.07\n# later, 2\nPhase 2\nday,u\n14,0.455\nTotal:,0.525\n* Source: us",
	"newest first":           "day,u\n14,0.455\n0,0.07",
	"repeated row":           clean + "14,0.455",
	"ISO with a clock":       "day,u\n2020-02-24T00:00:00Z,0.07\n2020-03-09 12:00 AM,0.455",
	"day first":              "day,u\n24/02/2020,0.07\n9/3/2020,0.455",
	"month first":            "day,u\n2/24/20,0.07\n3/9/20,0.455",
	"dots":                   "day;u\n24.02.20;0,07\n09.03.20;0,455",
	"month names":            "day,u\n24-Feb-20,0.07\n9th March 2020,0.455",
	"long dates":             "day,u\n\"Monday, February 24, 2020\",0.07\n\"Mar 9, 2020\",0.455",
	"compact dates":          "day,u\n20200224,0.07\n20200309,0.455",
	"spreadsheet day counts": "day,u\n43885,0.07\n43899,0.455",
}

func TestVariantsGiveTheCleanResult(t *testing.T) {
	for name, data := range variants {
		if got := outcome(data, "u", february24); got != "0=0.07 14=0.455" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestHeaderInACodePage(t *testing.T) {
	for column, page := range map[string]encoding.Encoding{
		"Maßnahme": charmap.Windows1252, "opatření": charmap.Windows1250, "меры": charmap.Windows1251, "対策": japanese.ShiftJIS,
	} {
		if got := outcome(encode(page, "day;"+column+"\n0;0,5"), column, february24); got != "0=0.5" {
			t.Errorf("%s: %s", column, got)
		}
	}
}

var readingsAndFaults = map[string]string{
	"day,u\n2020-01-01,0.9\n2020-02-01,0.07\n2020-03-09,0.455": "-23=0.07 14=0.455",
	"day;u\n0;0,5\n1.200;1,250":                                "0=0.5 1200=1.25",
	"day,u\n0,0.5\n\"1,200\",1.250":                            "0=0.5 1200=1.25",
	"day,u\n0,1.250\n1 200,1":                                  "0=1.25 1200=1",
	"day;u\n0;1,250":                                           `2: the level "1,250" is ambiguous: it could be 1.25 or 1250`,
	"day;u\n0;1.250":                                           `2: the level "1.250" is ambiguous: it could be 1.25 or 1250`,
	"day,u\n01/02/2020,0\n03/04/2020,1":                        `2: the date "01/02/2020" is ambiguous: it could be 1 February 2020 or 2 January 2020`,
	"day,u\n24/02/2020,0\n03/14/2020,1":                        `3: "03/14/2020" is not a date, or not written like those above it`,
	"day,u\n2020-02-24,0\n2020-02-30,1":                        `3: "2020-02-30" is not a date, or not written like those above it`,
	"day,u\n2020-02-24,0\n2020-02-24 12:00,1":                  "0=0 0.5=1",
	"day,u\n0,0,5":                                             "2: this row has more cells than the header",
	"day,u,\n0,0,5":                                            "2: this row has more cells than the header",
	"day,u\n0,":                                                "2: this row has a time but no level",
	"day,u\n,1":                                                "2: this row has a level but no time",
	"day,u\n0,NaN":                                             `2: the level "NaN" is not a number`,
	"day,u\n0,1e999":                                           `2: the level "1e999" is not a number`,
	"day,u\n0,0\n#REF!,1":                                      `3: the time "#REF!" is not a number`,
	"day,u\n0,0\n0,1":                                          "3: this time is on line 2 too, with another level",
	"day,u\n0,0\n9,1\n5,0":                                     "4: this time is before that on line 3",
	"day,u,u\n0,0,1":                                           `1: columns 2 and 3 are both named "u"`,
	"day,u,note\n0,0,\"\n5,1,\"\n9,0,":                         "2: this quote opens a cell that takes in the rows below it",
	"day,v\n0,0":                                               `s.csv has no column "u"`,
	"0,0\n1,1":                                                 "s.csv has no header row",
	"day,u\n":                                                  "1: there are no rows below the header",
	" \n":                                                      "s.csv is empty",
	"PK\x03\x04":                                               "cannot read s.csv: the workbook is damaged, or cut short",
	"day,u\n0,0\x00":                                           "s.csv is not text; it may be a spreadsheet's own format",
}

func TestWhatIsAmbiguousIsNamed(t *testing.T) {
	for data, want := range readingsAndFaults {
		if got := outcome(data, "u", february24); got != want {
			t.Errorf("%q:\ngot  %s\nwant %s", data, got, want)
		}
	}
}

func TestCalendars(t *testing.T) {
	february1 := new(time.Date(2020, time.February, 1, 0, 0, 0, 0, time.UTC))
	const data = "day,u\n01/02/2020,0\n01/02/2024,1" // 1461 days, and day first since it begins on the start date
	for want, calendar := range map[string]Calendar{
		"0=0 1461=1":                          {Start: february1, Unit: "day"},
		"0=0 " + text.Number(1461.0/7) + "=1": {Start: february1, Unit: "week"},
		"0=0 4=1":                             {Start: february1, Unit: "year"},
		"2: the times are dates, but the experiment has no start date": {Start: nil, Unit: "day"},
	} {
		if got := outcome(data, "u", calendar); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestInYearsARowSnapsToTheGrid(t *testing.T) {
	calendar := Calendar{Start: new(time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC)), Unit: "year", Step: 1}
	for data, want := range map[string]string{
		"day,u\n2019-12-31,1\n2020-01-01,0\n2021-01-01,1\n2022-01-01,0": "0=0 1=1 2=0",
		"day,u\n43831,0\n44197,1":           "0=0 1=1",
		"day,u\n2020-01-01,0\n2021-01-02,1": "0=0 " + text.Number(367/365.25) + "=1",
	} {
		if got := outcome(data, "u", calendar); got != want {
			t.Errorf("%q: got %s, want %s", data, got, want)
		}
	}
}
