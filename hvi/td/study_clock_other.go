//go:build !linux && !darwin

package td

import "time"

// threadTime is nil where a thread's CPU time is not at hand.
var threadTime func() time.Duration
