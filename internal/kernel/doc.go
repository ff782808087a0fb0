// Package kernel holds the inner loops of parsing and training.
//
// Each kernel has a portable version in Go and a SIMD version in assembly, and
// the two give the same bits: the integer kernels are exact, and the float ones
// round every product and add in one order. So a parse does not depend on the CPU.
//
// An exported function checks its bounds, and then either runs its portable
// loop or calls the function of the same name that ends in SIMD:
//
//	simd.go         calls the assembly that takes the same arguments everywhere
//	simd_amd64.go   lays a matrix out for AVX2 and AVX-512, whose assembly generate/avx writes
//	simd_arm64.go   does so for NEON, whose assembly generate/neon writes
//	simd_other.go   is for all the rest, and for the build tag purego
//
// A [Recurrence] is made of those kernels. Only AVX-512 has registers enough to run it as one.
//
// To add an architecture, give it such a file, and move it from the build
// constraint of simd_other.go to that of simd.go. The tests then hold it equal to the portable code.
package kernel

//go:generate go run -C generate ./avx -out ../avx_amd64.s -stubs ../avx_amd64.go -pkg kernel
//go:generate go run -C generate ./neon -out ../neon_arm64

// useSIMD is the one switch between the two versions. Only tests change it.
var useSIMD = hasSIMD()
