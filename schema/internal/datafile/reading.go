package datafile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A Fault lies in the data file or, if Field is set, at that path in the CUE that names the file.
type Fault struct {
	text.Fault
	Field []string
}

// Notes are what a reading has to say. With any fault it has no result.
type Notes struct{ Faults, Warnings []Fault }

func faultAt(c cell, message, hint string) Fault {
	return Fault{Fault: text.Fault{Span: c.at, Message: message, Hint: hint}}
}

func inField(message, hint string, path ...string) Fault {
	return Fault{Fault: text.Fault{Message: message, Hint: hint}, Field: path}
}

// A reading is one request to one file.
type reading struct {
	Source
	Notes
	table table

	// These are set once the header is found. skip counts the rows up to and including it.
	layout layout
	header record
	skip   int

	selection
	numbers numberReader
	// kept and keptBytes count towards their limits.
	kept, keptBytes int
}

// read opens the file for work, whose result counts only if it finds no fault.
func read[T any](source Source, work func(*reading) T) (result T, _ Notes) {
	r := &reading{Source: source}
	table, err := openTable(source)
	if err != nil {
		r.failToRead(err)
		return result, r.Notes
	}
	r.table = table
	found := work(r)
	if r.failed() {
		return result, Notes{Faults: r.Faults}
	}
	return found, r.Notes
}

func (r *reading) failed() bool { return r.Faults != nil }

// hasSaidEnough spares the work of wording faults that would not be shown.
func (r *reading) hasSaidEnough() bool { return len(r.Faults) >= maxFaults }

func (r *reading) fail(fault *Fault) {
	if fault == nil || r.hasSaidEnough() {
		return
	}
	if !slices.ContainsFunc(r.Faults, func(f Fault) bool { return f.Fault == fault.Fault }) {
		r.Faults = append(r.Faults, *fault)
	}
}

func (r *reading) failAt(c cell, message, hint string) { r.fail(new(faultAt(c, message, hint))) }

func (r *reading) failIn(message, hint string, path ...string) {
	r.fail(new(inField(message, hint, path...)))
}

func (r *reading) failToRead(err error) {
	advice, isAdvised := errors.AsType[advised](err)
	switch {
	case isAdvised:
		r.failIn(advice.message, advice.hint, advice.field)
	case errors.Is(err, errNotText):
		r.failIn(r.Name+" is not text; it may be a spreadsheet's own format", "save the sheet as CSV or .xlsx", "file")
	default:
		r.failIn(fmt.Sprintf("cannot read %s: %v", r.Name, err),
			"save or fetch it again; of a file that is too large, save only the part that is needed", "file")
	}
}

// warn gives one warning of a kind, which its hint tells.
func (r *reading) warn(warning Fault) {
	if !slices.ContainsFunc(r.Warnings, func(w Fault) bool { return w.Hint == warning.Hint }) {
		r.Warnings = append(r.Warnings, warning)
	}
}

// count notes that so many values of a row are kept, and is false past a limit.
func (r *reading) count(row *row, values int) bool {
	r.kept += values
	r.keptBytes += len(row.text)
	if row.label != nil {
		for _, f := range row.fields {
			r.keptBytes += len(f.raw)
		}
	}
	const hint = "keep fewer rows with where"
	switch {
	case r.kept > maxKept:
		r.failAt(row.cell(0), fmt.Sprintf("the rows to read hold more than the limit of %d values", maxKept), hint)
	case r.keptBytes > maxKeptBytes:
		message := fmt.Sprintf("the rows to read take more than the limit of %d MiB", maxKeptBytes>>20)
		r.failAt(row.cell(0), message, hint)
	default:
		return true
	}
	return false
}
