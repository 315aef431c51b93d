// Package parallel spreads independent jobs over all cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls job(i) for each i in [0, n). After a failure it starts no more
// jobs, and returns the error with the lowest index.
//
// For results that do not depend on the number of cores, seed job i with
// rand.NewPCG(seed, i), write to slot i, and reduce in index order afterwards.
func For(n int, job func(i int) error) error {
	var (
		next   atomic.Int64
		failed atomic.Bool
		wg     sync.WaitGroup
	)
	errs := make([]error, max(n, 0))
	for range min(n, runtime.GOMAXPROCS(0)) {
		wg.Go(func() {
			for !failed.Load() {
				i := int(next.Add(1) - 1)
				if i >= n {
					return
				}
				if errs[i] = job(i); errs[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	wg.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
