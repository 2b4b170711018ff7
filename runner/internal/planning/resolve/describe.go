package resolve

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// Describe names a point, as "case fast, R0 = 3". It is empty where there is no other.
func (e *Experiment) Describe(p Point) string {
	var parts []string
	if p.Case != "" {
		parts = append(parts, "case "+p.Case)
	}
	for _, axis := range e.Axes {
		i, _ := e.Position(axis.Name)
		parts = append(parts, axis.Name+" = "+e.Show(axis.Name, p.Values[i]))
	}
	return strings.Join(parts, ", ")
}

// SetAs returns the two sides of the --set that gives a parameter its value, as they were written.
func (e *Experiment) SetAs(parameter string) (name, value string, isSet bool) {
	given, isSet := e.overridden[parameter]
	if !isSet {
		return "", "", false
	}
	name, value = cutAssignment(given.written)
	return name, value, true
}

// DescribeRange reads like "uniform from 3.17 to 3.38".
func DescribeRange(r schema.Range) string {
	kind := strings.Replace(r.Kind, sampling.LogNormal, "log-normal", 1)
	show := func(x float64) string { return cmp.Or(dates.Written(x, r.Dates), words.Number(x)) }
	switch {
	case len(r.CI95) == 2:
		return fmt.Sprintf("%s with 95%% between %s and %s", kind, show(r.CI95[0]), show(r.CI95[1]))
	case r.Kind == sampling.Normal:
		return fmt.Sprintf("normal with mean %s and standard deviation %s", show(r.Mean), words.Number(r.SD))
	case r.Kind == sampling.LogUniform:
		kind = "log-uniform"
	case r.Kind == sampling.Exponential:
		return "exponential with mean " + show(r.Mean)
	case r.Kind == sampling.Gamma:
		return fmt.Sprintf("gamma with shape %s and mean %s", words.Number(r.Shape), show(r.Mean))
	case r.Kind == sampling.Beta:
		return fmt.Sprintf("beta with a = %s and b = %s", words.Number(r.A), words.Number(r.B))
	case r.Kind == sampling.Triangular:
		return fmt.Sprintf("triangular from %s to %s, likeliest at %s", show(r.Min), show(r.Max), show(r.Mode))
	}
	return fmt.Sprintf("%s from %s to %s", kind, show(r.Min), show(r.Max))
}

// DescribeMetric reads like "integral of u^2 / 2", or "highest value of I, from time 7 until 2020-03-09".
func DescribeMetric(m schema.Metric) string {
	var window []string
	if m.From != "" {
		window = append(window, "from "+describeTime(m.From))
	}
	if m.Until != "" {
		window = append(window, "until "+describeTime(m.Until))
	}
	if window == nil {
		return describeMeasure(m)
	}
	return describeMeasure(m) + ", " + strings.Join(window, " ")
}

func describeMeasure(m schema.Metric) string {
	switch m.Kind {
	case "formula":
		return m.Of
	case "value":
		if dates.Is(m.At) {
			return m.Of + " on " + m.At
		}
		return m.Of + " at time " + m.At
	case "final", "highest", "lowest":
		return m.Kind + " value of " + m.Of
	case "peak_time":
		return "time of the highest value of " + m.Of
	case "first":
		return "first time at which " + m.Of
	case "duration":
		return "time for which " + m.Of
	}
	return m.Kind + " of " + m.Of
}

func describeTime(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil {
		return text
	}
	return "time " + text
}

// DescribeEventTimes reads like "at 7, 14", or "every 7 from 2020-03-09".
func DescribeEventTimes(event schema.Event) string {
	times := strings.Join(event.At, ", ")
	if event.Every != "" {
		return "every " + event.Every + " from " + times
	}
	return "at " + times
}

// DescribeOutput reads like "I + H", or "integral of sigma * E over each step".
func DescribeOutput(output schema.Output) string {
	if output.Integral {
		return "integral of " + output.Of + " over each step"
	}
	return output.Of
}
