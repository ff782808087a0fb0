"""Runs a transformer's matrix products in 8-bit integers, which many CPUs do twice as fast."""

import warnings
from collections.abc import Callable

import torch
from torch import Tensor, nn

# How much of a feature's range is moved from the inputs into the weights (Xiao et al., 2023).
SMOOTHING = 0.6
SMALLEST_RANGE = 1e-2
LARGEST_WEIGHT = 127


class Int8Linear(nn.Module):
    """A frozen nn.Linear. A few of a transformer's features, and a few of its positions, are many times larger than
    the rest, which would round to nothing beside them. So each feature and each position is scaled first."""

    def __init__(self, linear: nn.Linear, input_ranges: Tensor) -> None:
        super().__init__()
        weight = linear.weight.detach()
        weight_ranges = weight.abs().amax(0).clamp(min=SMALLEST_RANGE)
        self._scales = weight_ranges ** (1 - SMOOTHING) / input_ranges.clamp(min=SMALLEST_RANGE) ** SMOOTHING
        weight = weight / self._scales
        units = weight.abs().amax(1).clamp(min=SMALLEST_RANGE).double() / LARGEST_WEIGHT
        with warnings.catch_warnings(action="ignore"):  # torch means to move these functions to another package
            rounded = torch.quantize_per_channel(weight, units, torch.zeros_like(units).long(), 0, torch.qint8)
        self._packed = torch.ops.quantized.linear_prepack(rounded, None)
        self._bias = torch.zeros(len(weight)) if linear.bias is None else linear.bias.detach()

    def forward(self, x: Tensor) -> Tensor:
        # These arrays are megabytes long, so each new one costs more than the arithmetic on it.
        x = x * self._scales
        ranges = x.amax(-1, keepdim=True).maximum(-x.amin(-1, keepdim=True)).clamp_(min=SMALLEST_RANGE)
        products = torch.ops.quantized.linear_dynamic(x.div_(ranges), self._packed, True)
        return torch.addcmul(self._bias, products, ranges, out=products)


def use_int8(model: nn.Module, run_sample: Callable[[], object]) -> None:
    """Replaces the linear layers, after measuring their inputs on a sample."""
    if "onednn" in torch.backends.quantized.supported_engines and torch.backends.cpu.get_cpu_capability() == "AVX2":
        torch.backends.quantized.engine = "onednn"  # On such a CPU, torch would choose the slower FBGEMM.
    ranges: dict[nn.Module, Tensor] = {}

    def measure(layer: nn.Module, inputs: tuple[Tensor, ...]) -> None:
        largest = inputs[0].abs().flatten(0, -2).amax(0)
        ranges[layer] = largest.maximum(ranges.get(layer, largest))

    layers = {name: layer for name, layer in model.named_modules() if isinstance(layer, nn.Linear)}
    hooks = [layer.register_forward_pre_hook(measure) for layer in layers.values()]
    run_sample()
    for hook in hooks:
        hook.remove()
    for name, layer in layers.items():
        if layer in ranges:
            model.set_submodule(name, Int8Linear(layer, ranges[layer]))
