package step

import "context"

// A Host is what the executor lends to a Parallel step. It is in no key, and must not change a result.
type Host struct {
	// Cores is how many goroutines may compute at once. Zero counts as 1.
	Cores int
	// Progress, unless nil, takes the best objective so far, and the worst breach of a limit relative to its bound.
	Progress func(objective, breach float64)
	// Stage, unless nil, takes what a step without an objective is doing, and the share of that which is done.
	Stage func(name string, share float64)
}

type hostKey struct{}

// WithHost returns the context in which a step finds a host.
func WithHost(ctx context.Context, host Host) context.Context {
	return context.WithValue(ctx, hostKey{}, host)
}

// HostOf returns the zero Host if ctx has none.
func HostOf(ctx context.Context) Host {
	host, _ := ctx.Value(hostKey{}).(Host)
	return host
}
