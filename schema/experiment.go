package schema

// An Experiment is a question about a model.
type Experiment struct {
	About
	Model      string                           `json:"model"`
	Time       Time                             `json:"time"`
	Parameters map[string]Quantity              `json:"parameters,omitempty"`
	Cases      map[string]map[string]Expression `json:"cases,omitempty"`
	Sweep      map[string]Sweep                 `json:"sweep,omitempty"`
	Metrics    map[string]Metric                `json:"metrics,omitempty"`
	Simulate   map[string]Simulate              `json:"simulate,omitempty"`
	Optimize   *Optimize                        `json:"optimize,omitempty"`
	Discretize map[string]Discretize            `json:"discretize,omitempty"`
	Perturb    map[string]Perturb               `json:"perturb,omitempty"`
	Expect     map[string]Claim                 `json:"expect,omitempty"`
	Figures    map[string]Figure                `json:"figures,omitempty"`
	// Series has the model's too, unless the experiment replaces them.
	Series  map[string]Series `json:"series,omitempty"`
	Outputs map[string]Output `json:"outputs,omitempty"`
	Past    *Past             `json:"past,omitempty"`
	Fit     *Fit              `json:"fit,omitempty"`
	Replan  map[string]Replan `json:"replan,omitempty"`
	// Subscripts gives the groups that each grouped name is over, the model's included, by the name before
	// the brackets. Outputs and observations have their own, since one may share its name with a term or a metric.
	Subscripts, OutputSubscripts, ObservationSubscripts map[string][]string `json:"-"`
	// Written is as in a Model.
	Written *Experiment `json:"-"`
}

// A Past is what was done before the time Until.
type Past struct {
	Until float64 `json:"until"`
	// UntilDate is the date that Until stands for, if the file gives one.
	UntilDate string             `json:"until_date,omitempty"`
	Controls  map[string]Setting `json:"controls,omitempty"`
}

// Time is the grid of an experiment and how to integrate on it.
type Time struct {
	Horizon  float64 `json:"horizon"`
	Step     float64 `json:"step"`
	Method   string  `json:"method"`
	Accuracy float64 `json:"accuracy"`
	Unit     string  `json:"unit"`
	// Start is the date of time 0, as 2006-01-02, or empty.
	Start string `json:"start,omitempty"`
	// HorizonDate is the date that Horizon stands for, if the file gives one.
	HorizonDate string `json:"horizon_date,omitempty"`
}

// A Sweep is one axis of runs: Values, or else Count points from From to To.
type Sweep struct {
	Values []float64 `json:"values,omitempty"`
	From   float64   `json:"from,omitempty"`
	To     float64   `json:"to,omitempty"`
	Count  int       `json:"count,omitempty"`
	Log    bool      `json:"log,omitempty"`
	Dates  Dates     `json:"dates,omitempty"`
}

// Simulate is a strategy that the user gives: either Controls or Replay.
type Simulate struct {
	Controls map[string]Setting `json:"controls,omitempty"`
	Replay   *Replay            `json:"strategy,omitempty"`
}

// A Setting sets one control, by a Rule (which may be a number) or else by Levels.
type Setting struct {
	Rule Expression `json:"rule,omitempty"`
	// Levels come from a list or from a data file, in order of strictly rising time.
	Levels []Level `json:"levels,omitempty"`
}

// A Level holds from a time until the next Level.
type Level struct {
	From  float64    `json:"from"`
	Level Expression `json:"level"`
}

// Replay names a strategy of another experiment.
type Replay struct {
	Experiment string `json:"experiment"`
	Name       string `json:"name"`
}

// Optimize asks for the strategy "optimal". One of Minimize and Maximize is set.
type Optimize struct {
	Minimize Expression       `json:"minimize,omitempty"`
	Maximize Expression       `json:"maximize,omitempty"`
	Limits   map[string]Limit `json:"limits,omitempty"`
	Robust   *Robust          `json:"robust,omitempty"`
	Method   string           `json:"method"`
	// Damping and Passes are zero unless Method is "forward-backward".
	Damping float64               `json:"damping,omitempty"`
	Passes  int                   `json:"passes,omitempty"`
	Start   map[string]Expression `json:"start,omitempty"`
	// Every is the time between changes of level, or 0 for each step.
	Every float64 `json:"every,omitempty"`
}

// A Limit bounds a metric on one side or both.
type Limit struct {
	Min Expression `json:"min,omitempty"`
	Max Expression `json:"max,omitempty"`
}

// Robust asks that the limits hold everywhere in Ranges, or else with a Confidence.
type Robust struct {
	Ranges    map[string]Range `json:"ranges"`
	Objective string           `json:"objective"`
	// Confidence is the share of the draws in which the limits hold, or 0.
	Confidence float64 `json:"confidence,omitempty"`
	// Posterior takes the estimated parameters from the draws of the fit. Ranges may then be empty.
	Posterior bool `json:"posterior,omitempty"`
}

// A Range is what is known of an uncertain parameter.
type Range struct {
	// Kind is "uniform" or "loguniform" (Min, Max), "triangular" (Min, Mode, Max), "normal" (Mean and SD,
	// or else CI95), "lognormal" (CI95), "exponential" (Mean), "gamma" (Shape, Mean) or "beta" (A, B).
	Kind  string    `json:"kind"`
	Min   float64   `json:"min,omitempty"`
	Mode  float64   `json:"mode,omitempty"`
	Max   float64   `json:"max,omitempty"`
	Mean  float64   `json:"mean,omitempty"`
	SD    float64   `json:"sd,omitempty"`
	CI95  []float64 `json:"ci95,omitempty"`
	Shape float64   `json:"shape,omitempty"`
	A     float64   `json:"a,omitempty"`
	B     float64   `json:"b,omitempty"`
	Dates Dates     `json:"dates,omitempty"`
}

// Discretize asks for a strategy with few policies. A nil count is no limit.
type Discretize struct {
	Policies *int `json:"policies,omitempty"`
	Switches *int `json:"switches,omitempty"`
	// MenuStep is zero unless the menu is stepped.
	MenuStep float64 `json:"menu_step,omitempty"`
	// MenuLevels gives the level of each control, by policy name. A level given
	// as a bare number is filed under the empty control name.
	MenuLevels map[string]map[string]float64 `json:"menu_levels,omitempty"`
	Hold       float64                       `json:"hold,omitempty"`
	Method     string                        `json:"method"`
}

// Perturb is a study. One of Grid and Samples is set, unless it is of the Posterior.
type Perturb struct {
	Ranges      map[string]Range `json:"ranges"`
	Grid        int              `json:"grid,omitempty"`
	Samples     int              `json:"samples,omitempty"`
	Seed        int64            `json:"seed,omitempty"`
	Strategies  []string         `json:"strategies,omitempty"`
	Sensitivity []string         `json:"sensitivity,omitempty"`
	// Posterior takes the estimated parameters from the draws of the fit. Ranges may then be empty.
	Posterior bool `json:"posterior,omitempty"`
}
