package discrete

import (
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// stepTolerance is the share of a step, in time or on a menu, that is taken for rounding error.
	stepTolerance = 1e-9
	// menuDigits is enough digits for any menu, and few enough to shed the rounding error of a multiple of its step.
	menuDigits = 14
)

// Rules say which schedules are allowed.
type Rules struct {
	MaxPolicies, MaxSwitches int
	// Hold is the minimum dwell time: the fewest steps in any period but the last. It is at least 1.
	Hold int
	// Menu lists the policies allowed. Failing that, MenuStep spaces each control's levels; 0 leaves them free.
	Menu     [][]float64
	MenuStep float64
}

// A space is the schedules that Rules allow for a Goal.
type space struct {
	*goal.Goal
	Rules
	steps int
}

// newSpace lowers the counts to what the grid, the menu and each other permit.
func newSpace(g *goal.Goal, rules Rules) space {
	rules.MaxSwitches = min(rules.MaxSwitches, (g.Decisions-1)/rules.Hold)
	rules.MaxPolicies = min(rules.MaxPolicies, rules.MaxSwitches+1)
	if rules.Menu != nil {
		rules.MaxPolicies = min(rules.MaxPolicies, len(rules.Menu))
	}
	if rules.MaxPolicies == 1 {
		rules.MaxSwitches = 0
	}
	return space{Goal: g, Rules: rules, steps: g.Decisions}
}

func (s space) stepped() bool    { return s.MenuStep > 0 }
func (s space) freeLevels() bool { return s.Menu == nil && !s.stepped() }

// allows takes a normal schedule whose policies are on the menu.
func (s space) allows(schedule Schedule) bool {
	for period := range schedule.periods() - 1 {
		if schedule.length(period, s.steps) < float64(s.Hold)-stepTolerance {
			return false
		}
	}
	return len(schedule.Policies) <= s.MaxPolicies && schedule.periods() <= s.MaxSwitches+1
}

// topIndex is the index of a control's highest level on a stepped menu. The lowest has the index 0.
func (s space) topIndex(control int) float64 {
	return math.Floor((s.High[control]-s.Low[control])/s.MenuStep + stepTolerance)
}

// menuLevel returns the level of a stepped menu that is offset menu steps above the one nearest to level,
// or else the menu's end. It is the number that a person would write: 0.07, and not 7 × 0.01.
func (s space) menuLevel(control int, level, offset float64) float64 {
	index := math.Round((level-s.Low[control])/s.MenuStep) + offset
	index = max(0, min(index, s.topIndex(control)))
	level = s.Low[control] + float64(index*s.MenuStep)
	if math.Abs(level) < stepTolerance*s.MenuStep {
		level = 0
	}
	// What FormatFloat writes always parses.
	level, _ = strconv.ParseFloat(strconv.FormatFloat(level, 'g', menuDigits, 64), 64)
	return s.clamp(control, level)
}

func (s space) clamp(control int, level float64) float64 {
	return max(s.Low[control], min(level, s.High[control]))
}

// nearest returns the allowed policy that is closest to levels.
func (s space) nearest(levels []float64) []float64 {
	if s.Menu != nil {
		return s.nearestAmong(s.Menu, levels)
	}
	policy := make([]float64, len(levels))
	for control, level := range levels {
		if s.stepped() {
			policy[control] = s.menuLevel(control, level, 0)
		} else {
			policy[control] = s.clamp(control, level)
		}
	}
	return policy
}

// nearestAmong prefers the earlier policy in a tie.
func (s space) nearestAmong(policies [][]float64, levels []float64) []float64 {
	nearest := policies[0]
	for _, policy := range policies {
		if s.squaredDistance(policy, levels) < s.squaredDistance(nearest, levels) {
			nearest = policy
		}
	}
	return nearest
}

// squaredDistance between two policies counts each control's range as 1.
func (s space) squaredDistance(a, b []float64) (sum float64) {
	for control, level := range a {
		if span := s.High[control] - s.Low[control]; span > 0 {
			share := (level - b[control]) / span
			sum += float64(share * share)
		}
	}
	return sum
}

// durations is how long each policy is in force.
func (s space) durations(schedule Schedule) []float64 {
	durations := make([]float64, len(schedule.Policies))
	for period, policy := range schedule.Order {
		durations[policy] += schedule.length(period, s.steps)
	}
	return durations
}

// withLevel returns a copy of policy with one level changed.
func withLevel(policy []float64, control int, level float64) []float64 {
	policy = slices.Clone(policy)
	policy[control] = level
	return policy
}
