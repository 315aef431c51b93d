package nn

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"strings"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/hiddenvi/hiddenvi/internal/pyenv"
)

var wheel = pyenv.Set{Name: "openblas", Title: "OpenBLAS", Requirements: []string{"scipy-openblas32==0.3.34.481.6"}}

// OpenBLAS returns a BLAS for [Network.BLAS] whose matrix products are done by
// OpenBLAS on the calling thread. The first call on a machine installs the
// scipy-openblas32 wheel from PyPI, and reports to progress unless that is nil.
//
// If the library cannot be installed or loaded, OpenBLAS returns gonum's pure Go
// implementation along with the error, so the caller may carry on more slowly.
// The two agree up to rounding.
func OpenBLAS(ctx context.Context, progress io.Writer) (blas.Float64, error) {
	path, err := findOpenBLAS(ctx, progress)
	var gemm cblasDgemm
	if err == nil {
		gemm, err = loadDgemm(path)
	}
	if err != nil {
		return gonum.Implementation{}, fmt.Errorf("nn: OpenBLAS is not available: %w", err)
	}
	return openBLAS{gemm: gemm}, nil
}

func findOpenBLAS(ctx context.Context, progress io.Writer) (string, error) {
	python, err := wheel.Ensure(ctx, progress)
	if err != nil {
		return "", err
	}
	const locate = "import os, scipy_openblas32 as b; print(os.path.join(b.get_lib_dir(), b.get_library(fullname=True)))"
	out, err := exec.CommandContext(ctx, python, "-I", "-c", locate).Output()
	if err != nil {
		return "", fmt.Errorf("asking %s for the library: %w", python, err)
	}
	return strings.TrimSpace(string(out)), nil
}

// cblasDgemm is the C function cblas_dgemm.
type cblasDgemm func(order, transA, transB, m, n, k int32, alpha float64, a *float64, lda int32, b *float64, ldb int32, beta float64, c *float64, ldc int32)

// openBLAS replaces the one routine that networks spend their time in.
type openBLAS struct {
	gonum.Implementation
	gemm cblasDgemm
}

func (o openBLAS) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	// C does not check bounds, so anything doubtful goes to gonum, which does.
	if !fits(tA, m, k, a, lda) || !fits(tB, k, n, b, ldb) || !fits(blas.NoTrans, m, n, c, ldc) {
		o.Implementation.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	const rowMajor = 101
	o.gemm(rowMajor, cblasTranspose(tA), cblasTranspose(tB), int32(m), int32(n), int32(k),
		alpha, &a[0], int32(lda), &b[0], int32(ldb), beta, &c[0], int32(ldc))
}

// fits reports whether data holds a non-empty matrix that is rows×cols after
// the transposition, and small enough for 32-bit indices.
func fits(t blas.Transpose, rows, cols int, data []float64, stride int) bool {
	switch t {
	case blas.NoTrans:
	case blas.Trans:
		rows, cols = cols, rows
	default:
		return false
	}
	return rows > 0 && cols > 0 && cols <= stride && stride <= len(data) && len(data) <= 1<<31-1 &&
		rows-1 <= (len(data)-cols)/stride
}

func cblasTranspose(t blas.Transpose) int32 {
	if t == blas.NoTrans {
		return 111
	}
	return 112
}
