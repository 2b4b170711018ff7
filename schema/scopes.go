package schema

import (
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/schema/internal/groups"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// scopes say which names of a model, or of an experiment, are over which groups. An output may share
// its name with a term or a metric, so outputs have a scope of their own, and so have observations.
type scopes struct {
	names, outputs, observations *groups.Scope
	members                      map[string][]string
}

// columns is the scope of claims and figures. A group or a grouped name does not hide a column of Cordon's own.
func (s *scopes) columns() *groups.Scope {
	return s.names.With(s.outputs).WithPlain("run", "objective", "gap", "policies", "switches", "sample", "time", "t")
}

// modelScopes returns nil if the groups or the names of the model n are at fault.
func (l *loader) modelScopes(n *tree.Node) *scopes {
	var all []*groups.Group
	sound := !n.Get("groups").Is(tree.Broken)
	members := mapOf(n.Get("groups"), func(n *tree.Node) []string {
		group := l.decodeGroup(n)
		if group == nil {
			sound = false
			return nil
		}
		all = append(all, group)
		return group.Members
	})
	if !sound {
		l.spoil(n)
		return nil
	}
	empty := groups.NewScope(all)
	return l.extend(&scopes{names: empty, outputs: empty, observations: empty, members: members}, n)
}

// extend adds what a model or an experiment declares. It returns nil if that is at fault.
func (l *loader) extend(outer *scopes, n *tree.Node) *scopes {
	names, soundNames := l.declare(outer.names, n, "parameters", "states", "controls", "terms", "series", "metrics")
	outputs, soundOutputs := l.declare(outer.outputs, n, "outputs")
	observations, soundObservations := l.declare(outer.observations, n.Get("fit"), "observe")
	if !soundNames || !soundOutputs || !soundObservations {
		l.spoil(n)
		return nil
	}
	return &scopes{names: names, outputs: outputs, observations: observations, members: outer.members}
}

func (l *loader) declare(outer *groups.Scope, n *tree.Node, sections ...string) (_ *groups.Scope, sound bool) {
	var declarations []*tree.Node
	for _, section := range sections {
		declarations = append(declarations, n.Get(section).All()...)
	}
	names := make([]string, len(declarations))
	for i, declaration := range declarations {
		names[i] = declaration.Name
	}
	inner, faults := outer.Declare(names)
	for i, declaration := range declarations {
		if fault := faults[i]; fault != nil {
			l.found.Name(declaration, fault.Message, fault.Hint)
		}
	}
	return inner, len(faults) == 0
}

// decodeGroup returns nil for a group that is at fault.
func (l *loader) decodeGroup(n *tree.Node) *groups.Group {
	group, fault := groups.New(n.Name)
	switch {
	case fault != nil:
		l.found.Name(n, fault.Message, fault.Hint)
		return nil
	case l.isFaulty(n):
		return nil
	case n.Is(tree.Struct):
		return l.addFileMembers(group, n)
	case n.Is(tree.Number):
		fault = group.Count(whole(n))
	}
	at := n
	for i := 0; fault == nil && i < len(n.All()); i++ {
		at = n.Children[i]
		fault = group.Add(memberName(at))
	}
	if fault != nil {
		l.found.Value(at, fault.Message, fault.Hint)
		return nil
	}
	return group
}

func memberName(n *tree.Node) string {
	if n.Is(tree.Number) {
		return strconv.FormatFloat(n.Number, 'f', -1, 64)
	}
	return n.String
}

func (l *loader) addFileMembers(group *groups.Group, n *tree.Node) *groups.Group {
	members, ok := l.fileMembers(n)
	if !ok {
		return nil
	}
	for _, member := range members {
		if fault := group.Add(member.Name); fault != nil {
			l.faults = append(l.faults, text.Fault{Span: member.Cell, Message: fault.Message, Hint: fault.Hint})
			return nil
		}
	}
	return group
}

// isFaulty reports whether the check against the schema found fault with n, or with anything in it.
func (l *loader) isFaulty(n *tree.Node) bool {
	within := func(finding tree.Finding) bool {
		at := finding.Node
		for at != nil && at != n {
			at = at.Parent
		}
		return at == n
	}
	isBroken := func(leaf *tree.Node) bool { return leaf.Is(tree.Broken) }
	return slices.ContainsFunc(l.found, within) || slices.ContainsFunc(n.Leaves(), isBroken)
}
