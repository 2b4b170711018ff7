package datafile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file tells data from what else people put in a table, and from rows that have slipped.

var (
	totals = strings.Fields("total totals grandtotal subtotal sum gesamt insgesamt summe totale totaal 合計 合计")
	// These are never times, but may be members, as of a group by risk.
	averages = []string{"mean", "average"}
	// These begin a note, before a colon.
	noteLabels = strings.Fields("source sources note notes quelle hinweis stand fonte fuente nota bron updated")
)

func isOneOf(words []string, s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	// Folding is slow, and no such word is longer.
	const longest = 16
	return len(s) <= longest && unicode.IsLetter(first) && slices.Contains(words, key(strings.TrimSuffix(s, ":")))
}

func isTotal(s string) bool { return isOneOf(totals, s) }

func isFailedFormula(s string) bool {
	isError := strings.HasPrefix(s, "#") && strings.ContainsAny(s, "!?/") && s == strings.ToUpper(s)
	return isError || strings.HasPrefix(s, "###")
}

// isComment is for the first cell of a row. #1 is a label, and #REF! a spreadsheet's error.
func isComment(s string) bool {
	rest, marked := strings.CutPrefix(s, "#")
	return marked && !isDigits(rest) && !isFailedFormula(s)
}

// isFootnote is for a cell that is alone in its row, where a member may be so too.
func isFootnote(s string) bool {
	label, _, labelled := strings.Cut(s, ":")
	return strings.HasPrefix(s, "*") || strings.HasPrefix(s, "```") || labelled && isOneOf(noteLabels, label)
}

// isNote is for a cell that is alone in its row, where data are not.
func isNote(s string) bool {
	// No member is named by so many words.
	const sentence = 7
	return isFootnote(s) || strings.Contains(s+" ", ": ") || len(strings.Fields(s)) >= sentence
}

// isUnit is for words in brackets. With digits they may be a band, as in [0,5].
func isUnit(s string) bool {
	enclosed := func(left, right string) bool { return strings.HasPrefix(s, left) && strings.HasSuffix(s, right) }
	return (enclosed("(", ")") || enclosed("[", "]")) && !strings.ContainsFunc(s, unicode.IsDigit)
}

func (r *row) countFilled() (n int) {
	for _, f := range r.fields {
		if f.value() != "" {
			n++
		}
	}
	return n
}

// repeatsHeader is for files that were joined end to end.
func (r *reading) repeatsHeader(row *row, columns ...int) bool {
	return !slices.ContainsFunc(columns, func(i int) bool { return row.value(i) != r.header[i].value })
}

// namedWidth counts the columns up to the last in which a number cannot have strayed.
func (r *reading) namedWidth() int {
	if r.layout.separator == 0 {
		return maxColumns
	}
	named := len(r.header)
	for r.layout.separator == ',' && named > 0 && r.header[named-1].value == "" {
		named--
	}
	return named
}

// surplus returns the column of the first number past those named, or 0.
func surplus(row *row, named int) int {
	for i := named; i < len(row.fields); i++ {
		if isNumber(row.value(i)) {
			return i
		}
	}
	return 0
}

// overhang counts the cells past those named, up to the last that is filled.
func overhang(row *row, named int) int {
	last := len(row.fields)
	for last > named && row.value(last-1) == "" {
		last--
	}
	return max(last-named, 0)
}

// warnOfSplitNumber is for a row with surplus text, which a comma in a note gives as well as one in a number.
func (r *reading) warnOfSplitNumber(row *row, column, named int) {
	if row.separator != ',' || overhang(row, named) == 0 {
		return
	}
	if isNumber(row.value(column)) && isDigits(row.value(column+1)) {
		message := "this row has more cells than the header, so this may be only the first part of a number"
		r.warn(faultAt(row.cell(column), message, "put numbers and notes that have commas in quotes"))
	}
}

func surplusFault(c cell) *Fault {
	return new(faultAt(c, "this row has more cells than the header",
		"name every column; with decimal commas, part the cells by semicolons or put the numbers in quotes"))
}

func (r *reading) failSurplus(c cell) { r.fail(surplusFault(c)) }

// checkQuotes finds a row of data between two stray quotes, such as ditto marks.
func (r *reading) checkQuotes(outer *row, isData func(*row) bool) {
	if !strings.Contains(outer.text, "\n") {
		return
	}
	if isData == nil {
		isData = func(inner *row) bool { return len(inner.fields) >= max(len(r.header), 2) }
	}
	for i, f := range outer.fields {
		_, rest, _ := strings.Cut(f.raw, "\n")
		for line := range strings.Lines(rest) {
			var inner row
			inner.fields, _, _ = split(nil, line, outer.separator)
			if isData(&inner) {
				const message = "this quote opens a cell that takes in the rows below it"
				r.failAt(outer.cell(i), message, "close the quote, or remove it")
				return
			}
		}
	}
}
