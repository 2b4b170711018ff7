package language

// A question about a model. Its runs are cases × sweep points × strategies.
#Experiment: {
	#Heading

	// A model of the project or, failing that, a built-in one.
	model!: #Name
	time!:  #Time
	// Overrides, or new parameters.
	parameters?: [#Name]: #Expression | #Values | #Parameter
	cases?: [#Name]: [#Name]: #Expression | #Values | #ValueFile
	sweep?: [#Name]: [number | #Date, ...number | #Date] | #Sweep
	// In place of the model's, or beside them.
	series?: [#Name]:  #Series
	outputs?: [#Name]: #Expression | #Output
	metrics?: [#Name]: #Expression | #Metric
	past?: #Past
	fit?:  #Fit
	simulate?: [#StrategyName]: #Simulate
	optimize?: #Optimize
	discretize?: [#StrategyName]: #Discretize
	replan?: [#StrategyName]:     #Replan
	perturb?: [#Name]:            #Perturb
	expect?: [#Name]:             #Claim
	figures?: [#FileName]:        #Figure
	_#discretizeFollowsOptimize
	_#replanFollowsOptimize
}

#Time: {
	horizon!: number & >0 | #Date
	step:     *1 | number & >0
	method:   *"rk4" | "euler"
	// What rk4 subdivides a step to reach, relative to each quantity's own scale.
	accuracy: *1e-5 | number & >0 & <1
	unit:     *"day" | "week" | "year"
	// The date of time 0.
	start?: #Date
}

// count points, ends included.
#Sweep: {
	from!:  number | #Date
	to!:    number | #Date
	count!: #Whole & >=1
	scale:  *"linear" | "log"
	_#positiveIfLog
}
