"""Training the deep residual shrinkage network with PyTorch."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.picking._drsn import DILATIONS, EPSILON
from tsingy.picking._examples import Examples

ROUNDS = 8  # tasks that the training is cut into, so that it shows progress
_WIDTH = 24  # channels, few enough to train on a CPU
_EPOCHS, _BATCH, _RATE = 16, 8, 0.01  # of AdamW
_NOISE = 0.3  # added to the inputs, so that no one feature is trusted


def build(channels: int, horizons: int) -> Any:
    """The layers, untrained."""
    from torch import nn

    network = nn.ModuleDict({"stem": nn.Conv1d(channels, _WIDTH, 5, padding=2)})
    for number, dilation in enumerate(DILATIONS):
        block = {f"norm{turn}": nn.BatchNorm1d(_WIDTH, EPSILON) for turn in "123"}
        for turn in "12":
            block[f"conv{turn}"] = nn.Conv1d(_WIDTH, _WIDTH, 3, padding=dilation, dilation=dilation)
            block[f"dense{turn}"] = nn.Conv1d(_WIDTH, _WIDTH, 1)
        network[f"block{number}"] = nn.ModuleDict(block)
    network["norm"] = nn.BatchNorm1d(_WIDTH, EPSILON)
    network["head"] = nn.Conv1d(_WIDTH, horizons, 1)
    nn.init.constant_(network["head"].bias, -4)
    return network


def forward(network: Any, inputs: Any) -> Any:
    """The log-odds (traces, horizons, samples) of `inputs` (traces, channels, samples)."""
    values = network["stem"](inputs)
    for number in range(len(DILATIONS)):
        block = network[f"block{number}"]
        change = block["conv1"](block["norm1"](values).relu())
        change = block["conv2"](block["norm2"](change).relu())
        size = change.abs().mean(-1, keepdim=True)
        threshold = size * block["dense2"](block["norm3"](block["dense1"](size)).relu()).sigmoid()
        values = values + change.sign() * (change.abs() - threshold).relu()
    return network["head"](network["norm"](values).relu())


def state_of(network: Any) -> dict[str, Array]:
    """The weights and the running statistics, as arrays."""
    tensors = network.state_dict().items()
    return {name: value.numpy().copy() for name, value in tensors if value.is_floating_point()}


def _learn(network: Any, examples: Examples, turn: int, rng: np.random.Generator) -> None:
    import torch

    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05, betas=(0.9, 0.99))
    traces, _, samples = examples.rows.shape
    steps = max(_EPOCHS * traces // (_BATCH * ROUNDS), 12)
    for step in range(steps):
        done = (turn * steps + step) / (ROUNDS * steps)
        optimiser.param_groups[0]["lr"] = _RATE * (1 - done) * min(1, (step + 1) / 3)
        batch = rng.integers(0, traces, _BATCH)
        inputs, gaps = torch.from_numpy(examples.rows[batch]), examples.gaps[batch]
        if not examples.paper:  # a constant error in each channel keeps time from being memorised
            noise = torch.randn(inputs.shape) + 0.5 * torch.randn((*inputs.shape[:2], 1))
            inputs += _NOISE * noise
        targets = examples.targets(gaps)
        weights = np.isfinite(gaps) * (1 + samples / 50 * targets)
        loss = torch.nn.functional.binary_cross_entropy_with_logits(
            forward(network, inputs), torch.from_numpy(targets), torch.from_numpy(weights)
        )
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()


def fit(
    examples: Examples,
    part: int,
    seed: int,
    turn: int = 0,
    state: Mapping[str, Array] | None = None,
) -> dict[str, Array]:
    """Round `turn` of the training, which goes on from `state`."""
    import torch

    rng, threads = np.random.default_rng([seed, part, turn]), torch.get_num_threads()
    torch.set_num_threads(1)  # sums must not depend on the number of cores
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(int(rng.integers(2**31)))
            network = build(examples.rows.shape[1], examples.gaps.shape[1])
            if state:
                network.load_state_dict(
                    {k: torch.tensor(v) for k, v in state.items()}, strict=False
                )
            _learn(network, examples, turn, rng)
    finally:
        torch.set_num_threads(threads)
    return state_of(network)
