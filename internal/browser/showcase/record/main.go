// Command record films the README's moving picture: in Chromium, the mouse drags
// the error of lesson 4's live figure round its ball. Run it from the module's root.
package main

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/png"
	"log"
	"math"
	"math/cmplx"

	"github.com/chromedp/chromedp"

	"github.com/hiddenvi/hiddenvi/internal/atomicfile"
	"github.com/hiddenvi/hiddenvi/internal/browser"
	"github.com/hiddenvi/hiddenvi/internal/browser/showcase"
)

const (
	figure, file = "two-angles", "docs/live.gif"
	frames       = 60
	handle       = ".hiddenvi-handle"
)

func main() {
	log.SetFlags(0)
	shots, err := film()
	if err != nil {
		log.Fatal(err)
	}
	movie, err := animate(shots)
	if err == nil {
		err = atomicfile.Write(file, movie)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func film() (shots []image.Image, err error) {
	var s browser.Session
	defer s.End(&err)
	address, _ := showcase.Serve(context.Background(), &s)
	page := browser.New(&s)
	browser.Run(page, "sizing the window", chromedp.EmulateViewport(1000, 800))
	page.Open(address + "/" + figure + ".html")
	page.Wait(showcase.Settled)

	// The point keeps to its circle, so pulling it far to each side shows where the centre is.
	hand := page.Grab(handle, false)
	start := position(page)
	pull := func(dx float64) complex128 {
		hand.Move(dx, 0)
		defer hand.Move(-dx, 0)
		return position(page)
	}
	centre := circumcentre(start, pull(-120), pull(120))

	turn := cmplx.Rect(1, 2*math.Pi/frames)
	for arm := start - centre; len(shots) < frames; arm *= turn {
		hand.Move(real(arm*turn-arm), imag(arm*turn-arm))
		position(page)
		shot, err := png.Decode(bytes.NewReader(browser.Run(page, "a screenshot", chromedp.Screenshot(chromedp.CSS(".hiddenvi-chart")))))
		if err != nil {
			return nil, err
		}
		shots = append(shots, shot)
	}
	return shots, nil
}

// position waits for the figure to follow the hand, and returns the dragged point in pixels.
func position(page *browser.Page) complex128 {
	browser.Eval[any](page, `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))`)
	page.Wait(showcase.Settled)
	at := browser.Eval[[2]float64](page, fmt.Sprintf(
		`(box => [box.x + box.width / 2, box.y + box.height / 2])(document.querySelector(%q).getBoundingClientRect())`, handle))
	return complex(at[0], at[1])
}

// circumcentre returns the centre of the circle through three points.
func circumcentre(a, b, c complex128) complex128 {
	w := (c - a) / (b - a)
	return a + (b-a)*(w-w*cmplx.Conj(w))/(w-cmplx.Conj(w))
}
