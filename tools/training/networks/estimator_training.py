"""The estimator's training. Its loss is mostly what its error would cost the denoiser."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

import estimator_samples
import sample_cache
import training
from core import BANDS, CHANNELS, SQUARE_BLOCKS
from estimator import Estimate, Estimator, in_groups, knot_shares
from estimator_samples import ACROSS, GRID, KINDS, PER_KIND
from native import Array
from sample_cache import SHARD
from sources import Sources

SHARES = {"raw": 0.11, "jpeg": 0.07, "phone": 0.07, "grain": 0.09, "white": 0.04, "clean": 0.08,
          "photons": 0.03, "pair": 0.035, "transplanted": 0.04, "graphic": 0.05,
          "photograph": 0.14, "patterned": 0.05, "spotlit": 0.015, "texture": 0.1,
          "presented": 0.04, "adaptive": 0.07, "lamplit": 0.04, "blotched": 0.035,
          "compressed": 0.04, "textured": 0.11, "inset": 0.06, "scanned": 0.06, "screened": 0.04}
SERIES_LENGTH = PER_KIND // 10
# The best result needs more than the noise's deviation where that has long tails, and where plain
# squares gave the label, since a camera leaves more at edges. They were found by trying strengths.
LEVEL_FACTORS, AT_EDGES = {"raw": 1.03, "phone": 1.05, "pair": 1.08, "photograph": 1.05}, 0.2
BATCH = 16
# Coefficients of the sliding DCT that each band stands for.
MEMBERS = torch.tensor([0.3, 0.9, 3, 6, 8, 16, 22, 30, 42, 52, 46, 30]) / 256
# How much firmer than a Wiener filter the denoiser is on texture, in each channel.
FIRMNESS = torch.tensor([[1.2], [1.6], [1.6]])
# An estimate is wrong if the error's logarithm grows by this over the best, or over no denoising.
WRONG_REGRET, WRONG_HARM = 0.2, 0.05
# Photons that are not known as such lose light. Of the spotlit pictures, some count them.
COUNTED_WEIGHTS = {"photons": 12.0, "spotlit": 0.0}
WEIGHTS = {"misfit": 1.5, "regret": 2, "harm": 2.5, "uneven": 0.1, "tint": 0.15, "correlation": 0.1,
           "processing": 0.1, "counted": 0.1, "risk": 0.05}

Shards = dict[str, list[Array]]  # Of each kind.


def variances(estimate: Estimate, brightness: Tensor, judged: Tensor) -> Tensor:
    """What the denoiser will assume in each judged block, channel and band."""
    curve = knot_shares(brightness) @ torch.exp(2 * estimate.curves.clamp(-12, 8)).mT
    place = F.interpolate(torch.exp(2 * estimate.map[:, None]), scale_factor=ACROSS,
                          mode="bilinear")
    place = place.view(-1, GRID, ACROSS, GRID, ACROSS).transpose(2, 3).flatten(1)
    spectrum = torch.exp(2 * estimate.spectrum.clamp(-12, 8))
    return (curve * place[:, judged, None])[..., None] * spectrum[:, None]


def expected_error(assumed: Tensor, signal: Tensor, noise: Tensor) -> Tensor:
    """Of a Wiener filter that is somewhat too firm, as the denoiser is on texture, and whose pilot
    keeps the noise that exceeds what was assumed."""
    leak = (noise / (noise + 3 * assumed)).square()
    seen = signal + noise * leak * leak
    gain = seen / (seen + FIRMNESS * assumed)
    return ((1 - gain).square() * signal + gain.square() * noise).mean(2) @ MEMBERS


def judge(model: Estimator, batch: Mapping[str, Tensor], present: Tensor,
          corner: int = 0) -> dict[str, Tensor]:
    """The parts of the loss, for each photograph. To save time, they are taken on one corner of
    each two by two blocks."""
    judged = torch.arange(GRID * GRID * SQUARE_BLOCKS).view(-1, ACROSS, ACROSS)[
        :, corner // 2::2, corner % 2::2].flatten()
    counted = present.flatten(1)[:, judged]

    def mean(values: Tensor) -> Tensor:
        return (values * counted).sum(1) / counted.sum(1)

    noise, signal = (batch[name].view(len(present), -1, CHANNELS, BANDS)[:, judged].square()
                     for name in ("noise", "signal"))
    noise = noise * batch["factor"].square()[:, None, None, None]
    estimate = model(batch, present)
    assumed = variances(estimate, batch["mean"][:, :, 1:, 0].flatten(1)[:, judged], judged) + 1e-6

    # Detail hides a small error. Without that, the mere chance that a busy picture is clean would
    # keep any noise from being removed from it. Graphics hide nothing.
    hiding = batch["hiding"]
    slack = 0.005 * hiding[:, None, None, None] * signal + 0.1
    misfit = F.smooth_l1_loss(torch.log(assumed + slack), torch.log(noise + slack), beta=0.3,
                              reduction="none").mean(3) @ torch.tensor([0.5, 0.25, 0.25])
    power, assumed_power = (mean(part.mean(2) @ MEMBERS) for part in (noise, assumed))
    unnoticed = 0.03 * power + 0.2 + hiding * (0.01 * mean(signal.mean(2) @ MEMBERS)).clamp(max=2)
    error = mean(expected_error(assumed, signal, noise)) + unnoticed
    regret = torch.log(error / (mean(expected_error(noise + 1e-6, signal, noise)) + unnoticed))
    harm = torch.log(error / (power + unnoticed)).relu()
    wrong = ((regret > WRONG_REGRET) | (harm > WRONG_HARM)).float()
    return {
        "misfit": mean(misfit),
        "regret": regret,
        "harm": harm,
        "uneven": estimate.map.abs().mean((1, 2)),
        "tint": F.smooth_l1_loss(estimate.tint, batch["tint"], beta=0.1, reduction="none").sum(1),
        "correlation": (estimate.correlation - batch["noise correlation"]).square().sum(1),
        "processing": F.binary_cross_entropy_with_logits(estimate.processing, batch["processing"],
                                                         reduction="none"),
        "counted": batch["counted weight"] * F.binary_cross_entropy_with_logits(
            estimate.counted, batch["counted"], reduction="none"),
        "risk": F.binary_cross_entropy_with_logits(estimate.risk, wrong, reduction="none"),
        "off": torch.log((assumed_power + 1) / (power + 1)).abs() / 2,
    }


def total_loss(parts: Mapping[str, Tensor]) -> Tensor:
    return torch.stack([weight * parts[name] for name, weight in WEIGHTS.items()]).sum(0).mean()


def whole(count: int) -> Tensor:
    return torch.ones(count, GRID * GRID, SQUARE_BLOCKS, 1)


def random_parts(count: int, rng: np.random.Generator) -> Tensor:
    """Mostly all blocks, and now and then a crop."""
    side = GRID * ACROSS
    present = torch.ones(count, side, side)
    for part in present[::4]:
        high, wide = rng.integers(2, side + 1, 2)
        top, left = rng.integers(0, (side - high + 1, side - wide + 1))
        part.zero_()[top:top + high, left:left + wide] = 1
    by_cell = present.view(count, GRID, ACROSS, GRID, ACROSS).transpose(2, 3)
    return by_cell.reshape(whole(count).shape)


def groups_of(samples: Sequence[Array], turn: int = 0) -> Tensor:
    """Each block's pixels are flipped or turned, which leaves its bands as they are."""
    pixels = torch.from_numpy(np.stack([sample["pixels"] for sample in samples])).view(torch.int32)
    pixels = pixels.transpose(3, 4) if turn & 4 else pixels
    pixels = pixels.flip([3] * (turn & 1) + [4] * (turn >> 1 & 1))
    return in_groups(pixels.flatten().view(torch.int8).view(*pixels.shape[:-1], -1))


def batch_of(samples: Sequence[Array], kinds: Sequence[str]) -> dict[str, Tensor]:
    """All but the pixels."""
    return {name: torch.from_numpy(np.stack([sample[name] for sample in samples])).float()
            for name in samples[0].dtype.names or () if name != "pixels"} | {
        "factor": torch.tensor([LEVEL_FACTORS.get(kind, 1.0)
                                + AT_EDGES * (kind == "photograph") * float(sample["processing"])
                                for kind, sample in zip(kinds, samples)]),
        "counted": torch.tensor([float(kind == "photons") for kind in kinds]),
        "counted weight": torch.tensor([COUNTED_WEIGHTS.get(kind, 1.0) for kind in kinds]),
        "hiding": torch.tensor([float(kind != "graphic") for kind in kinds])}


def vary(batch: dict[str, Tensor], rng: np.random.Generator) -> None:
    """Changes each photograph's contrast, brightness and saturation a little, so that none is
    known by them."""
    contrast, brightness, saturation = torch.from_numpy(
        rng.normal(0, [[0.15], [0.06], [0.15]], (3, BATCH)).astype(np.float32))
    batch["bands"] += contrast.view(-1, 1, 1, 1, 1)
    for name in "noise", "signal":
        batch[name] *= contrast.exp().view(-1, 1, 1, 1, 1)
    batch["mean"] *= torch.stack([brightness, saturation, saturation], 1).exp()[:, None, None]


def shards_of(where: Sources, count: int, processes: int, series: int = 0) -> Shards:
    """About so many samples, and at least a shard of each kind."""
    wanted = sorted((start / SHARES[kind], kind, KINDS.index(kind) * PER_KIND + start)
                    for kind in KINDS for start in range(0, round(SHARES[kind] * count), SHARD))
    firsts = [first + series * SERIES_LENGTH for *_, first in wanted]
    found = sample_cache.shards(estimator_samples, where, firsts, processes)
    return {kind: [shard for (_, own, _), shard in zip(wanted, found) if own == kind]
            for kind in KINDS}


def report(model: Estimator, held_out: Shards) -> str:
    lines, total = [], 0.0
    for kind, shards in held_out.items():
        groups = [list(part) for shard in shards for part in np.split(shard, 10)]
        batches = [judge(model, batch_of(group, len(group) * [kind]) | {"groups": groups_of(group)},
                         whole(len(group))) for group in groups]
        parts = {name: torch.cat([batch[name] for batch in batches]) for name in batches[0]}
        total += SHARES[kind] * float(total_loss(parts))
        lines.append(f"{kind} {parts['off'].mean():.0%} {4.343 * parts['regret'].mean():.2f} "
                     f"{(parts['harm'] > WRONG_HARM).float().mean():.0%}")
    return f"held out {total:.4f}; level off by, dB lost, and harmed: " + ", ".join(lines)


def train(samples: Shards, held_out: Shards, run: training.Run, frozen: bool) -> None:
    """With the convolutions `frozen`, a step is three times as fast."""
    torch.manual_seed(1)
    model, odds = Estimator(), np.array(list(SHARES.values()))

    @cache
    def codes_of(kind: str, shard: int) -> Tensor:
        with torch.no_grad():
            return torch.cat([model.pixels(groups_of(list(part))).half()
                              for part in np.split(samples[kind][shard], 25)])

    def loss(step: int, rng: np.random.Generator) -> Tensor:
        kinds = list(rng.choice(list(SHARES), BATCH, p=odds / odds.sum()))
        chosen = [(kind, rng.integers(len(samples[kind])), rng.integers(SHARD)) for kind in kinds]
        records = [samples[kind][shard][i] for kind, shard, i in chosen]
        batch = batch_of(records, kinds)
        if frozen:
            batch["codes"] = torch.stack([codes_of(kind, shard)[i]
                                          for kind, shard, i in chosen]).float()
        else:
            batch["groups"] = groups_of(records, int(rng.integers(8)))
        vary(batch, rng)
        return total_loss(judge(model, batch, random_parts(BATCH, rng), int(rng.integers(4))))

    last_layers = tuple(f"{name}.layers.2" for name, _ in model.named_children()
                        if name.startswith("whole"))
    training.train(model, training.Optimiser(model, last_layers), loss,
                   lambda: report(model, held_out), run)
