// Package sampling chooses parameter values under uncertainty, and measures
// which of them matter: distributions, sample designs, a quadrature rule for
// means, and Sobol indices.
//
// Every result is a function of its arguments alone. A product that feeds a sum
// is written float64(a*b), which forbids the compiler to fuse the two and so
// keeps the bits the same on every CPU. All but the uniform and triangular
// distributions also rest on math.Exp and math.Log, whose last bit does depend on the CPU.
package sampling
