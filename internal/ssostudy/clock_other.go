//go:build !unix

package ssostudy

import "time"

// processTime falls back on the wall clock.
func processTime() time.Duration { return time.Duration(time.Now().UnixNano()) }
