package language

import "struct"

// A system of ordinary differential equations, with named outputs.
#Model: {
	#Heading

	// A name with subscripts, such as "S[age]", stands for one for each member.
	groups?: [#Name]:     #Group
	parameters?: [#Name]: #Expression | #Values | #Parameter
	// Each state, with its value at time 0.
	states!: #States
	controls?: [#Name]: #Control
	// Named expressions over parameters, states, controls and t.
	terms?: [#Name]:  #Expression
	series?: [#Name]: #Series
	flows?: [...#Flow]
	// Added to the flows of the state.
	derivatives?: [#Name]: #Expression
	events?: [...#Event]
	outputs?: [#Name]: #Expression | #Output
	metrics?: [#Name]: #Expression | #Metric
}

// Its members: a list of them, the numbers 1 to a count, or the distinct values in a column.
#Group: [#Name | number, ...#Name | number] | #Whole & >=1 | #MemberFile

// A value for each member of an index. With more indices, the lists are nested.
#Values: [#Expression | #Row, ...#Expression | #Row]
#Row: [#Expression | #InnerRow, ...#Expression | #InnerRow]
#InnerRow: [#Expression, ...#Expression]

// With column, rows are matched to members. Without it, the file is a matrix.
#ValueFile: {
	file!: #Name
	#ValueFields
}

#Parameter: close({
	#About
	value?: #Expression | #Values | #ValueFile
	file?:  #Name
	if file != _|_ {
		#ValueFields
	}
	min?: #Expression
	max?: #Expression
	_#ordered
}) & matchN(1, [{value!: _}, {file!: _}])

#States: {[#Name]: #Expression | #Values | #State} & struct.MinFields(1)

#State: close({
	#About
	value?: #Expression | #Values | #ValueFile
	file?:  #Name
	if file != _|_ {
		#ValueFields
	}
}) & matchN(1, [{value!: _}, {file!: _}])

// A given quantity over time, which is used like a term.
#Series: [#SeriesLevel, ...#SeriesLevel] | #SeriesFile

// The first is at time 0, or before.
#SeriesLevel: {
	from!:  number | #Date
	level!: #Expression
}

// A column of the trajectories.
#Output: close({
	#About

	// At each grid time.
	value?: #Expression
	// Over the step that ends there.
	integral?: #Expression
}) & matchN(1, [{value!: _}, {integral!: _}])

// What a strategy sets. It is constant within each time step.
#Control: {
	#About
	min!: #Expression
	max!: #Expression
	_#ordered
}

// rate is the whole flow per unit of time. Leave out one end for births or removals.
#Flow: close({
	from?: #Name
	to?:   #Name
	rate!: #Expression
}) & matchN(>=1, [{from!: _}, {to!: _}])

// Moves amount at once. All amounts of one time come from the states before it.
#Event: close({
	// Times after 0: numbers, dates, or expressions over parameters.
	at!: #Expression | [#Expression, ...#Expression] | #Repeat
	from?:   #Name
	to?:     #Name
	amount!: #Expression
}) & matchN(>=1, [{from!: _}, {to!: _}])

// A first time, and the interval at which it repeats up to the horizon.
#Repeat: {
	from!:  #Expression
	every!: #Expression
}

// One number per run.
#Metric: close({
	#About

	// At the horizon.
	final?: #Expression
	// At the time given by at.
	value?: #Expression
	if value != _|_ {
		at!: #Expression
	}
	integral?: #Expression
	// The largest value on the time grid.
	peak?: #Expression
	// The largest and the least value, between grid times too.
	highest?: #Expression
	lowest?:  #Expression
	// The first time of the largest value.
	peak_time?: #Expression
	// When a comparison first holds, and for how long it holds.
	first?:    #Comparison
	duration?: #Comparison
	// Over other metrics and parameters.
	formula?: #Expression

	// A window, ends included: numbers, dates, "now", or expressions over parameters.
	from?:  #Expression
	until?: #Expression
	_#windowNeedsSpan
}) & matchN(1, [
	{final!: _}, {value!: _}, {integral!: _}, {peak!: _}, {highest!: _}, {lowest!: _},
	{peak_time!: _}, {first!: _}, {duration!: _}, {formula!: _},
])

#Comparison: #Formula @want("a comparison such as \"I > 0.01\"")
