"""The games and the value network in eager PyTorch, in float64 on one thread."""

from itertools import pairwise

import torch
from common import OPERATOR, SOLUTION, Sample, unpack
from harness import Work, serve
from torch import Tensor, nn
from torch.nn import functional


def pennies(a1: Tensor, a2: Tensor, theta: Tensor) -> Tensor:
    return torch.sigmoid(a2 * functional.celu(a1 * theta))


def rps(a1: Tensor, a2: Tensor, theta: Tensor) -> Tensor:
    hidden = functional.celu(torch.bmm(a1, theta.view(2, 5, 1)))
    return torch.softmax(torch.bmm(a2, hidden), dim=1).view(6)


def play(
    game: str, sample: Sample, steps: int, method: str, eta: float, inner: int, damping: float = 0
) -> Work:
    a1, a2, start = (torch.from_numpy(x.squeeze()) for x in unpack(game, sample))
    model = pennies if game == "pennies" else rps
    operator, solution = torch.from_numpy(OPERATOR[game]), SOLUTION[game]
    basis, ridge = torch.eye(len(operator)), damping * torch.eye(len(operator))

    def direction(theta: Tensor, z: Tensor, residual: Tensor) -> Tensor:
        if method == "gd":
            return torch.autograd.grad(z, theta, residual)[0]
        jacobian = torch.autograd.grad(z, theta, basis, is_grads_batched=True)[0]
        if method == "lm":
            gram = torch.addmm(ridge, jacobian, jacobian.T)
            return jacobian.T.mv(torch.linalg.solve(gram, residual))
        fit = torch.linalg.lstsq(jacobian, residual[:, None], rcond=1e-10, driver="gelsd")
        return torch.flatten(fit.solution)

    def work() -> Tensor:
        theta = start.flatten().clone().requires_grad_()
        z = model(a1, a2, theta)
        history = [z.detach()]
        for _ in range(steps):
            target = torch.addmv(history[-1], operator, history[-1] - solution, alpha=-eta)
            for _ in range(inner):
                theta.data.sub_(direction(theta, z, z.detach() - target))
                z = model(a1, a2, theta)
            history.append(z.detach())
        return (torch.stack(history) - solution).square().sum(dim=1)

    return work


def train(
    sizes: list[int],
    start: list[float],
    states: list[float],
    targets: list[float],
    steps: int,
    rate: float,
    decay: float,
) -> Work:
    layers = [nn.Linear(*pair) for pair in pairwise(sizes)]
    hidden = [part for layer in layers[:-1] for part in (layer, nn.ReLU(inplace=True))]
    network = nn.Sequential(*hidden, layers[-1])
    initial = torch.tensor(start).split([(i + 1) * o for i, o in pairwise(sizes)])
    x, y = torch.tensor(states).view(-1, sizes[0]), torch.tensor(targets)[:, None]

    def work() -> Tensor:
        with torch.no_grad():
            for layer, flat in zip(layers, initial, strict=True):
                rows = flat.view(-1, layer.out_features)
                layer.weight.copy_(rows[:-1].T)
                layer.bias.copy_(rows[-1])
        optimizer = torch.optim.AdamW(network.parameters(), lr=rate, weight_decay=decay, fused=True)
        for _ in range(steps):
            optimizer.zero_grad()
            z = network(x)
            z.backward(z.detach() - y)  # The gradient of ½‖z - y‖².
            optimizer.step()
        with torch.no_grad():
            return torch.flatten(network(x))

    return work


if __name__ == "__main__":
    torch.set_default_dtype(torch.float64)
    torch.set_num_threads(1)
    torch.optim.AdamW([torch.zeros(1)])  # The first optimizer takes seconds to import its parts.
    serve(torch.__version__, play, train)
