//go:build !amd64

package games

func predict(lanes []lane) { predictPlainly(lanes) }
