package resolve

import (
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// warnOf gives each place one warning, however many experiments and strategies share it.
func (v *vetter) warnOf(slips model.Errors, locate func([]string) path) {
	for _, slip := range slips {
		at := locate(slip.Path)
		spot := "warning " + place(at, slip.Offset, slip.Length)
		if at == nil || v.reported[spot] || !v.speaksForMembers("warning", at) {
			continue
		}
		v.reported[spot] = true
		v.warnings = v.once(v.warnings, at, v.project.Problem(at, slip.Offset, slip.Length, slip.Message, slip.Hint))
	}
}

// warn gives a warning about a field of the experiment, which its report repeats.
func (s *scope) warn(at path, message, hint string) {
	if s.speaksForMembers("warning", at) && !slices.Contains(s.Warnings, message) {
		s.Warnings = append(s.Warnings, message)
		s.warnings = append(s.warnings, s.project.NameProblem(at, message, hint))
	}
}

// keepWarnings adds slips to those that the experiment's report repeats.
func (s *scope) keepWarnings(slips model.Errors) {
	for _, slip := range slips {
		at := s.locate(slip.Path)
		if (at == nil || s.speaksForMembers("warning", at)) && !slices.Contains(s.Warnings, slip.Error()) {
			s.Warnings = append(s.Warnings, slip.Error())
		}
	}
}
