package reports

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// The last line of every report gives its format, and no number means 1. Reports that hold other facts need the next.
const (
	// plainFormat holds all that there is to say without groups, series, outputs, a past, a fit, a confidence
	// or reviews.
	plainFormat = 2
	// LatestFormat is the last that this version writes. It is not meant for callers.
	LatestFormat = 3
)

// Format is the earliest that holds the experiment's facts, so that earlier versions verify what they can.
func (e *Experiment) Format() int {
	plainModel := e.Written == nil && len(e.Series) == 0 && len(e.Model.Outputs) == 0
	if plainModel && !e.tellsOfReviews() && !e.Confident() && e.Past == nil && e.Fitting == nil {
		return plainFormat
	}
	return LatestFormat
}

// anySignature matches the signature of any format.
var anySignature = regexp.MustCompile(`(?m)^<!-- Written by Cordon\.(?: Format ([1-9]\d{0,8})\.)? -->\r*$`)

func signed(d *markdown.Document, format int) []byte {
	return fmt.Appendf(d.Bytes(), "<!-- Written by Cordon. Format %d. -->\n", format)
}

// IsOurs reports whether content is a report that Cordon wrote, in any format.
func IsOurs(content []byte) bool {
	content = bytes.TrimRight(content, "\r\n")
	return anySignature.Match(content[bytes.LastIndexByte(content, '\n')+1:])
}

// FormatOf returns the number of a report's format, or 0 if no line signs content as a report.
// It is not meant for callers.
func FormatOf(content []byte) int {
	format := 0
	for _, match := range anySignature.FindAllSubmatch(content, -1) {
		number, err := strconv.Atoi(string(match[1]))
		if err != nil {
			number = 1
		}
		format = max(format, number)
	}
	return format
}
