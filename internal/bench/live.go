package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/hiddenvi/hiddenvi/figures/live"
	"github.com/hiddenvi/hiddenvi/internal/browser"
	"github.com/hiddenvi/hiddenvi/internal/browser/showcase"
)

// heavy lists the live figures that average over many runs, train a network or solve semidefinite programs.
// They are timed to their first frame.
var heavy = []string{"noise-floor", "td-race", "local-regret", "worst-step"}

// stopwatch makes window.lap the seconds from the mouse's next move until the browser has
// painted a frame that answers it. A task that a frame's callback posts runs after the paint.
const stopwatch = `void (window.lap = new Promise(done => addEventListener("pointermove", ({timeStamp}) =>
	document.querySelector(".hiddenvi-chart").addEventListener("hiddenvi-frame", () => requestAnimationFrame(() => {
		const {port1, port2} = new MessageChannel();
		port1.onmessage = () => done((performance.now() - timeStamp) / 1000);
		port2.postMessage(0);
	}), {once: true}), {once: true, capture: true})))`

// timeLive drags each live figure's point, or else its first slider, to and fro with the mouse.
func (b *bench) timeLive(ctx context.Context) (err error) {
	const moves, stride = 40, 6
	var s browser.Session
	defer s.End(&err)
	address, files := showcase.Serve(ctx, &s)
	page := browser.New(&s)
	for _, name := range live.Names() {
		page.Open(address + "/" + name + ".html")
		page.Wait(showcase.Settled)
		grip := "input"
		if browser.Eval[bool](page, `!!document.querySelector(".hiddenvi-handle")`) {
			grip = ".hiddenvi-handle"
		}
		hand := page.Grab(grip, false)
		var laps []float64
		for i := 0; i < moves && ctx.Err() == nil; i++ {
			page.Wait(showcase.Settled)
			browser.Eval[any](page, stopwatch)
			hand.Move(float64(stride*(2*(i/4%2)-1)), 0)
			laps = append(laps, browser.Eval[float64](page, "lap"))
		}
		if hand.Release(); ctx.Err() != nil {
			return ctx.Err()
		}
		slices.Sort(laps)
		if slices.Contains(heavy, name) {
			name += " (heavy)"
		}
		b.live.add(name, formatSeconds(laps[moves/2]), formatSeconds(laps[moves*95/100]))
	}
	size := float64(len(files[showcase.Program].Data))
	b.live.add("The program, compressed", fmt.Sprintf("%.2f MB", size/1e6), "")
	return nil
}
