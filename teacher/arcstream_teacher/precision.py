"""Chooses the floating-point type in which this CPU multiplies matrices fastest."""

import torch


def has_fast_bfloat16() -> bool:
    """AVX-512's BF16 instructions and Intel's AMX multiply bfloat16 several times as fast as float32."""
    return bool(torch.cpu._is_avx512_bf16_supported())


def fastest_float() -> torch.dtype:
    return torch.bfloat16 if has_fast_bfloat16() else torch.float32


def mixed_precision() -> torch.autocast:
    """Within this context a network's products are in bfloat16, where that is faster. Its weights stay float32."""
    return torch.autocast("cpu", dtype=torch.bfloat16, enabled=has_fast_bfloat16())
