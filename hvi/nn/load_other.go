//go:build !((linux || darwin) && (amd64 || arm64))

package nn

import "errors"

func loadDgemm(string) (cblasDgemm, error) {
	return nil, errors.New("it is loaded only on 64-bit Linux and macOS")
}
