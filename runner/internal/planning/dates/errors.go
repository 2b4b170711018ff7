package dates

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/cordon-sim/cordon/model"
)

// restoreAll makes an error of package model point into the expressions as they were written.
func (c Calendar) restoreAll(err error, written func(path []string) string) error {
	list, ok := errors.AsType[model.Errors](err)
	if !ok {
		return err
	}
	restored := make(model.Errors, len(list))
	for i, e := range list {
		restored[i] = c.restore(e, written(e.Path))
	}
	return restored
}

func (c Calendar) restore(e model.Error, text string) model.Error {
	if e.Length == 0 {
		e.Hint = c.Explain(e.Hint, text)
		return e
	}
	swaps := c.swaps(text)
	start := writtenOffset(swaps, e.Offset)
	end := writtenOffset(swaps, e.Offset+e.Length)
	e.Offset = start
	e.Length = end - start
	marked := text[min(start, len(text)):min(end, len(text))]
	switch {
	case swaps != nil && c.swaps(marked) != nil:
		e.Message = leadingQuote.ReplaceAllLiteralString(e.Message, `"`+marked+`"`)
	case e.Path != nil && c.time.Start == "" && Is(marked):
		// A date in a model does not show which experiment lacks a start.
		e.Message += fmt.Sprintf(" (experiment %s)", c.experiment)
	}
	return e
}

// leadingQuote is how a message quotes the part of an expression that it marks.
var leadingQuote = regexp.MustCompile(`^"[^"]*"`)

// writtenOffset takes an offset from after the swaps to before them. One inside a number goes to the date's end.
func writtenOffset(swaps []swap, offset int) int {
	for _, s := range swaps {
		if offset <= s.start {
			break
		}
		offset = max(offset+s.end-s.start-len(s.number), s.end)
	}
	return offset
}
