package declared

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
)

// FamilyName is a member's name with an index for each subscript: "C[age, age']". A plain name stays as it is.
func (n Names) FamilyName(member string) string {
	family := resolve.FamilyOf(member)
	if family == member {
		return member
	}
	var indices []string
	for _, index := range n.subscripts[family] {
		for slices.Contains(indices, index) {
			index += "'"
		}
		indices = append(indices, index)
	}
	return family + "[" + strings.Join(indices, ", ") + "]"
}

// Relate gives each of variables, which are in natural order, its Family. A member takes the title and the unit
// of the others if it has none, since a declaration for one member seldom repeats them. Titles then name the member.
func (n Names) Relate(variables []reports.Variable) {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name
	}
	families := map[string]*reports.Family{}
	for _, i := range n.experiment.MemberOrder(names, n.subscripts) {
		at := n.experiment.Positions(names[i], n.subscripts)
		if at == nil {
			continue
		}
		stem := resolve.FamilyOf(names[i])
		if families[stem] == nil {
			families[stem] = n.newFamily(names[i])
		}
		family := families[stem]
		family.Members = append(family.Members, reports.Member{Index: i, At: at, Label: label(family.Groups, at)})
		variables[i].Family = family
	}
	for _, family := range families {
		describe(family, variables)
	}
}

func (n Names) newFamily(member string) *reports.Family {
	family := &reports.Family{Variable: reports.Variable{Name: n.FamilyName(member)}}
	for _, group := range n.subscripts[resolve.FamilyOf(member)] {
		family.Groups = append(family.Groups, reports.Group{Name: group, Members: n.experiment.Model.Groups[group]})
	}
	return family
}

func label(groups []reports.Group, at []int) string {
	members := make([]string, len(at))
	for i, position := range at {
		members[i] = groups[i].Members[position]
	}
	return strings.Join(members, ", ")
}

// describe gives a family what its members have in common.
func describe(family *reports.Family, variables []reports.Variable) {
	common := func(field func(reports.Variable) string) (shared string) {
		for _, m := range family.Members {
			own := field(variables[m.Index])
			if own != "" && shared != "" && own != shared {
				return ""
			}
			shared = cmp.Or(shared, own)
		}
		return shared
	}
	family.Title = common(func(v reports.Variable) string { return v.Title })
	family.Doc = common(func(v reports.Variable) string { return v.Doc })
	family.Unit = common(func(v reports.Variable) string { return v.Unit })
	for _, m := range family.Members {
		v := variables[m.Index]
		family.Percent = family.Percent || v.Percent
		family.Never = family.Never || v.Never
		family.Dates = cmp.Or(family.Dates, v.Dates)
	}
	for _, m := range family.Members {
		v := &variables[m.Index]
		v.Unit = cmp.Or(v.Unit, family.Unit)
		v.Percent = family.Percent
		if title := cmp.Or(v.Title, family.Title); title != "" {
			v.Title = title + " [" + m.Label + "]"
		}
	}
}

// List reads like "age, region and stage". There must be an index.
func List(indices []string) string {
	last := len(indices) - 1
	if last == 0 {
		return indices[0]
	}
	return strings.Join(indices[:last], ", ") + " and " + indices[last]
}

// Families lists those of some variables, in their order.
func Families(variables []reports.Variable) (families []*reports.Family) {
	for _, v := range variables {
		if v.Family != nil && !slices.Contains(families, v.Family) {
			families = append(families, v.Family)
		}
	}
	return families
}
