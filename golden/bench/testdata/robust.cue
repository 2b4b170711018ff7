// Caps on a peak that must hold wherever R0 and the fatality rate lie.
_fatality: {min: 0.0039, max: 0.0133}

experiments: [_]: {
	model: "sidare"
	time: horizon: 365
	metrics: acute: peak: "a"
	optimize: {minimize: "effort", limits: acute: max: 0.003}
}

experiments: narrow: optimize: robust: ranges: {R0: {min: 3.17, max: 3.38}, ifr: _fatality}
experiments: wide: optimize: robust: ranges: {R0: {min: 2.8, max: 3.6}, ifr: _fatality}
