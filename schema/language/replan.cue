package language

// The problem of optimize, solved anew at each review for the time that remains.
#Replan: {
	// The time from one review to the next. The first is at now.
	every!: number & >0
	// How old the planner's knowledge is.
	delay: *0 | number & >=0
	// The planner sees no states, but the observations of fit, and fits again.
	learn?: bool
}
