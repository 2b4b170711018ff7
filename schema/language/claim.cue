package language

// A statement about results, which every run checks.
#Claim: close({
	// Whose rows and columns the claim reads.
	table: *"runs" | "trajectories" | "sensitivity" | "fits" | "estimates" | "predictions" | "posterior"
	// Over the table's numeric columns.
	value!: #Formula
	where?: #Where
	// Picks one row of the same table, whose value divides this one.
	relative_to?: #Where
	over:         *"each" | "min" | "max" | "mean" | "sum" | "count" | "sd" | "median" | #Quantile
	min?:         number | #Date
	max?:         number | #Date
	near?:        number | #Date
	if near != _|_ {
		within!: number & >=0 | #Percentage
	}
	source?: string
	// Why a source's claim is known not to hold. It then fails only if it starts to hold.
	disputed?: #Reason
	// Shows the stated and the measured value as percentages.
	percent?: bool
	_#ordered
}) & matchN(>=1, [{min!: _}, {max!: _}, {near!: _}])

// The value below which this share of the rows lies.
#Quantile: {
	quantile!: number & >=0 & <=1
}

#Reason: #Name @want("a reason in words")

#Percentage: string & =~#"^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})? ?%$"# @want("a percentage such as \"0.1%\"")

// Picks the rows that match in every column named. A list matches any of its items.
#Where: {
	experiment?: #Names
	case?:       #Names
	strategy?:   #Names
	study?:      #Names
	[#Name]: number | string | [number | string, ...number | string]
}

#Names: string | [string, ...string]
