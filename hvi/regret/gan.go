package regret

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hiddenvi/hiddenvi/internal/parallel"
)

const (
	ganBumps  = 9   // The discriminator's features, centred on −2, −1.5, …, 2.
	ganWidth  = 0.7 // Their width.
	ganSpread = 0.3 // The standard deviation of a mode.
)

// An outcome is a value of the noise z and its probability.
type outcome struct{ z, p float64 }

var (
	ganModes = [2]float64{-1, 1}
	// ganNoise has the first five moments of a standard Gaussian.
	ganNoise = []outcome{{0, 4.0 / 6}, {-math.Sqrt(3), 1.0 / 6}, {math.Sqrt(3), 1.0 / 6}}
)

// A gan holds the generator's centres and the discriminator's weights.
type gan struct {
	centres [len(ganModes)]float64
	weights [ganBumps]float64
}

func (g *gan) of(player int) []float64 {
	if player == 0 {
		return g.centres[:]
	}
	return g.weights[:]
}

// logit returns log(D/(1 − D)) at x, its derivative in x, and its gradient in the weights.
func (g *gan) logit(x float64) (logit, slope float64, bumps [ganBumps]float64) {
	for j, w := range g.weights {
		u := (x - 0.5*float64(j-ganBumps/2)) / ganWidth
		bumps[j] = math.Exp(-u * u / 2)
		logit += w * bumps[j]
		slope -= w * bumps[j] * u / ganWidth
	}
	return logit, slope, bumps
}

func (g *gan) objective() (sum float64) {
	softplus := func(s float64) float64 { return max(s, 0) + math.Log1p(math.Exp(-math.Abs(s))) }
	for k, mode := range ganModes {
		for _, o := range ganNoise {
			genuine, _, _ := g.logit(mode + ganSpread*o.z)
			fake, _, _ := g.logit(g.centres[k] + ganSpread*o.z)
			sum -= o.p * (softplus(-genuine) + softplus(fake))
		}
	}
	return sum / float64(len(ganModes))
}

// gradient stores the gradient of a player's loss, given the law of the noise.
func (g *gan) gradient(dst []float64, player int, noise []outcome) {
	clear(dst)
	for k, mode := range ganModes {
		for _, o := range noise {
			p := o.p / float64(len(ganModes))
			fake, slope, bumps := g.logit(g.centres[k] + ganSpread*o.z)
			fooled := p / (1 + math.Exp(-fake))
			if player == 0 {
				dst[k] -= fooled * slope
				continue
			}
			floats.AddScaled(dst, fooled, bumps[:])
			genuine, _, bumps := g.logit(mode + ganSpread*o.z)
			floats.AddScaled(dst, -p/(1+math.Exp(genuine)), bumps[:])
		}
	}
}

// GAN returns a generator, which minimises E log D(x) + E log(1 − D(G(z))), and a
// discriminator, which maximises it. The paper's Section 6.1 states that game but
// has no experiment, so the models are this project's choice.
//
// The data have two equally likely modes on a line, ±1 + 0.3z. The generator's
// two parameters are the centres of its own modes. The discriminator is logistic
// in nine Gaussian bumps. The noise z takes three values, so Value and Gradient
// are exact; Sample draws one z.
func GAN() []Player {
	players := make([]Player, 2)
	for i, sign := range []float64{1, -1} {
		players[i].Loss = func(joint [][]float64) Loss {
			var frozen gan
			for j := range min(len(joint), 2) {
				copy(frozen.of(j), joint[j])
			}
			at := func(x []float64) (g gan) {
				g = frozen
				copy(g.of(i), x)
				return g
			}
			return Loss{
				Dim:      len(frozen.of(i)),
				Value:    func(x []float64) float64 { g := at(x); return sign * g.objective() },
				Gradient: func(dst, x []float64) { g := at(x); g.gradient(dst, i, ganNoise) },
				Sample: func(dst, x []float64, rng *rand.Rand) {
					g, z := at(x), ganNoise[max(rng.IntN(6)-3, 0)].z
					g.gradient(dst, i, []outcome{{z, 1}})
				},
			}
		}
	}
	return players
}

// TrainGAN simulates [GAN] from a discriminator that guesses ½ everywhere, and
// centres drawn from N(0, ¼) with settings.Seed.
func TrainGAN(settings Settings, learner Learner) (*Match, error) {
	rng := rand.New(rand.NewPCG(settings.Seed, math.MaxUint64))
	centres := []float64{rng.NormFloat64() / 2, rng.NormFloat64() / 2}
	return Simulate(GAN(), [][]float64{centres, make([]float64, ganBumps)}, settings, learner)
}

// A GANScore holds quartiles, over runs, of means over the last half of a run.
// A run that did not finish scores +Inf.
type GANScore struct {
	Gap        Quartiles // Of the smoothed local equilibrium.
	Distance   Quartiles // From the generator's two centres to the data's, on average.
	Unfinished int
}

// Quartiles summarise a sample by three of its members.
type Quartiles struct{ Lower, Median, Upper float64 }

func quartiles(x []float64) Quartiles {
	slices.Sort(x)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, x, nil) }
	return Quartiles{at(0.25), at(0.5), at(0.75)}
}

// ScoreGAN calls [TrainGAN] with the seeds settings.Seed, settings.Seed + 1, ….
// The runs share the learner, and are concurrent.
func ScoreGAN(settings Settings, learner Learner, runs int) (GANScore, error) {
	if err := cmp.Or(checkCount("runs", runs, 1), checkCount("Settings.Steps", settings.Steps, 1)); err != nil {
		return GANScore{}, err
	}
	if gd, ok := learner.(GD); ok && gd.Optimizer != nil {
		return GANScore{}, fmt.Errorf("regret: concurrent runs cannot share GD.Optimizer, a %T", gd.Optimizer)
	}
	gaps, distances, half := make([]float64, runs), make([]float64, runs), settings.Steps/2
	err := parallel.For(runs, func(i int) error {
		own := settings
		own.Seed, own.ScalarsOnly = settings.Seed+uint64(i), false
		m, err := TrainGAN(own, learner)
		if err != nil || m.Status != Finished {
			gaps[i], distances[i] = math.Inf(1), math.Inf(1)
			return err
		}
		gaps[i] = stat.Mean(m.Gap[half:], nil)
		for _, centres := range m.Players[0].Plays[half:] {
			distances[i] += floats.Distance(slices.Sorted(slices.Values(centres)), ganModes[:], 1) / float64(2*(own.Steps-half))
		}
		return nil
	})
	if err != nil {
		return GANScore{}, err
	}
	return GANScore{quartiles(gaps), quartiles(distances), floats.Count(func(v float64) bool { return !finite(v) }, gaps)}, nil
}
