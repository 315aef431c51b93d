package parallel

import (
	"fmt"
	"slices"
	"testing"
)

func TestForRunsEachJobOnce(t *testing.T) {
	calls := make([]int, 1000)
	err := For(len(calls), func(i int) error { calls[i]++; return nil })
	if err != nil || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
		t.Errorf("error %v, calls %v", err, calls)
	}
}

func TestForReturnsTheFirstError(t *testing.T) {
	err := For(1000, func(i int) error {
		if i >= 7 {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 7" {
		t.Errorf("got %v, want job 7", err)
	}
}
