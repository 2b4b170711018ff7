package schema

import (
	"cmp"

	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// A Fit asks for the parameters that best explain some reported data.
type Fit struct {
	Observe  map[string]Observation `json:"observe"`
	Estimate map[string]Range       `json:"estimate"`
	Until    Expression             `json:"until,omitempty"`
	// Draws is 0 unless the posterior is asked for.
	Draws int   `json:"draws,omitempty"`
	Seed  int64 `json:"seed,omitempty"`
}

// An Observation is a series of reported values of Of itself, or of its Integral over each row's period.
type Observation struct {
	About
	Label      string     `json:"label,omitempty"`
	Of         Expression `json:"of"`
	Integral   bool       `json:"integral,omitempty"`
	Cumulative bool       `json:"cumulative,omitempty"`
	// Noise is "poisson", "negative_binomial", "normal", "lognormal" or "binomial". Spread is its size or sd.
	Noise  string     `json:"noise"`
	Spread Expression `json:"spread,omitempty"`
	// File is the name of the one that gives the rows, if any, without its folders.
	File string `json:"file,omitempty"`
	// Period is the length that a row covers, or else the smallest spacing of the rows. It is 0 for a lone value.
	Period float64 `json:"period,omitempty"`
	// Rows are those from time 0 to the horizon, in order of time. Of a cumulative count they are the rises.
	Rows []ObservedRow `json:"rows,omitempty"`
	// Rows are left out that have no value, that reach outside the horizon, or in which a cumulative count falls.
	Missing int `json:"missing,omitempty"`
	Outside int `json:"outside,omitempty"`
	Falls   int `json:"falls,omitempty"`
	// Warnings are those of the Project that concern these rows.
	Warnings Problems `json:"-"`
}

// An ObservedRow is a value at the time At, or over the time from From to At.
type ObservedRow struct {
	From   float64 `json:"from,omitempty"`
	At     float64 `json:"at"`
	Value  float64 `json:"value"`
	Trials float64 `json:"trials,omitempty"`
	// Line is that in the data file, or 0 in a list.
	Line int `json:"-"`
}

func (d decoder) decodeFit(n *tree.Node, s *scopes) Fit {
	posterior := n.Get("posterior")
	if posterior.True() {
		posterior = &tree.Node{Kind: tree.Struct}
		language().Definitions["#Posterior"].Check(posterior, nil) // for its defaults
	}
	return Fit{
		Observe:  d.decodeObservations(n, s),
		Estimate: section(d, n, "estimate", decodeRange),
		Until:    d.expression(n.Get("until")),
		Draws:    whole(posterior.Get("draws")),
		Seed:     int64(posterior.Get("seed").Float()),
	}
}

func (d decoder) decodeObservations(fit *tree.Node, s *scopes) map[string]Observation {
	names := d
	if s != nil {
		names.scope = s.observations
	}
	return sectionApart(names, d, fit, "observe", decoder.decodeObservation)
}

func (d decoder) decodeObservation(n *tree.Node) Observation {
	integral := n.Get("integral")
	o := Observation{
		About:      decodeAbout(n),
		Label:      n.Get("label").Text(),
		Of:         d.expression(cmp.Or(integral, n.Get("value"))),
		Integral:   integral != nil,
		Cumulative: n.Get("cumulative").True(),
		Noise:      noiseOf(n),
		File:       fileName(n.Get("data")),
		Period:     n.Get("period").Float(),
	}
	for _, noise := range n.Get("noise").All() {
		o.Spread = d.expression(cmp.Or(noise.Get("size"), noise.Get("sd")))
	}
	if d.scope != nil {
		d.readRows(&o, n)
	}
	return o
}

// noiseOf names the noise of an observation, which is a word or the one field of a struct.
func noiseOf(observation *tree.Node) string {
	noise := observation.Get("noise")
	if fields := noise.All(); len(fields) > 0 {
		return fields[0].Name
	}
	return noise.Text()
}

func isCount(noise string) bool { return noise != "normal" && noise != "lognormal" }
