//go:build (linux || darwin) && (amd64 || arm64)

package nn

import "github.com/ebitengine/purego"

// loadDgemm opens the library, restricts it to the calling thread so that
// results do not depend on the number of cores, and binds its matrix product.
func loadDgemm(path string) (cblasDgemm, error) {
	lib, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return nil, err
	}
	var (
		setThreads func(int32)
		gemm       cblasDgemm
	)
	for name, function := range map[string]any{"scipy_openblas_set_num_threads": &setThreads, "scipy_cblas_dgemm": &gemm} {
		address, err := purego.Dlsym(lib, name)
		if err != nil {
			return nil, err
		}
		purego.RegisterFunc(function, address)
	}
	setThreads(1)
	return gemm, nil
}
