"""The sweep's second family: a random light, sensor, developer and some edits.

It shares no code with tools/simulator, and nothing is trained on it. Pictures are floats on the
sRGB curve, with white at 1.
"""

import numpy as np
from scipy import ndimage

import independent_edits
from independent_base import (Array, Generator, Trial, decode, encode, log_uniform, pick, resized,
                              smooth_field)

# The noise's deviation before the edits, in 8-bit levels.
WEAKEST, STRONGEST = 2.5, 25


def coloured_lamp(rng: Generator) -> Array:
    lamp = np.where(rng.permutation([True, False, rng.random() < 0.3]),
                    rng.uniform(0.5, 1, 3), log_uniform(rng, 0.002, 0.15))
    return np.asarray(lamp / lamp.max())


def light_scene(light: Array, rng: Generator) -> tuple[Array, str]:
    name = pick(rng, {"daylight": 10, "cast": 3, "dim": 2, "spot": 1, "lamp": 2, "two lamps": 2})
    if name == "cast":
        light = light * np.exp(rng.uniform(-1, 1) * np.array([0.7, 0, -1]) + rng.normal(0, 0.15, 3))
    elif name == "dim":
        light = light * log_uniform(rng, 0.05, 0.4)
    elif name == "spot":
        light = light * np.exp(1.2 * smooth_field(light, rng) - 1)
    elif name != "daylight":
        share = (1 + np.tanh(2 * smooth_field(light, rng))) / 2 * (name == "two lamps")
        pale = light + rng.uniform(0.5, 1) * (light.mean(2, keepdims=True) - light)
        light = pale * (coloured_lamp(rng) * (1 - share) + coloured_lamp(rng) * share)
    return light, name


def mosaic_noise(variance: Array, rng: Generator) -> Array:
    """Through a colour filter array, from which colour differences are interpolated."""
    height, width = variance.shape[:2]
    tile = pick(rng, {"RG GB": 4, "GGRGGB GGBGGR BRGRBG GGBGGR GGRGGB RBGBRG": 1})
    pattern = np.array([["RGB".index(site) for site in row] for row in tile.split()])
    sites = np.tile(pattern, (height, width // 2 + 1))[:height, :width, None] == np.arange(3)
    raw = (rng.standard_normal(variance.shape) * np.sqrt(variance) * sites).sum(2)

    def filled(values: Array, known: Array, radius: float) -> Array:
        guess = (ndimage.gaussian_filter(values * known, radius)
                 / ndimage.gaussian_filter(known * 1.0, radius))
        return np.asarray(np.where(known, values, guess))

    green, radius = filled(raw, sites[..., 1], 0.6), rng.uniform(0.7, 1.3)
    noise = np.dstack([green + filled(raw - green, sites[..., c], radius) for c in range(3)])
    grey = noise.mean(2, keepdims=True)
    return np.asarray(grey + rng.uniform(1, 1.8) * (noise - grey))


def filtered_noise(shape: tuple[int, ...], rng: Generator) -> Array:
    """Of deviation 1, with a spectrum that falls from a knee."""
    height, width = shape[:2]
    frequency = np.hypot(np.fft.fftfreq(height)[:, None], np.fft.rfftfreq(width))
    response = (1 + (frequency / log_uniform(rng, 0.12, 0.6)) ** 2) ** -rng.uniform(0.5, 1.5)
    spectrum = np.fft.rfft2(rng.standard_normal(shape), axes=(0, 1)) * response[..., None]
    noise = np.fft.irfft2(spectrum, (height, width), axes=(0, 1))
    return np.asarray(noise / noise.std())


def counted_noise(name: str, light: Array, rng: Generator) -> Array:
    """In linear light, at any level."""
    variance = (light + log_uniform(rng, 0.0005, 0.05)) * np.exp2(rng.uniform(0, [1.5, 0, 1.5]))
    if name == "HDR merge":
        highlights = np.quantile(light, rng.uniform(0.5, 0.85))
        shorter = ndimage.gaussian_filter(light.max(2), 2) > highlights
        share = ndimage.gaussian_filter(shorter * 1.0, 2)[..., None]
        variance = variance * (1 + rng.uniform(3, 15) * share)
    if name == "scanner":
        return np.asarray(np.sqrt(variance) * filtered_noise(light.shape, rng))
    return mosaic_noise(variance, rng)


def added_noise(name: str, truth: Array, rng: Generator) -> Array:
    """On the sRGB curve, at any level."""
    if name == "white":
        return np.asarray(rng.standard_t(log_uniform(rng, 5, 100), truth.shape))
    grains = filtered_noise((*truth.shape[:2], 4), rng)
    common = 1 if name == "grey grain" else rng.uniform(0, 0.8)
    noise = np.sqrt(common) * grains[..., 3:] + np.sqrt(1 - common) * grains[..., :3]
    tone = (truth.mean(2, keepdims=True) if name == "grey grain" else truth).clip(0, 1)
    return np.asarray(noise * np.sqrt(tone * (1 - tone) + rng.uniform(0.03, 0.5)))


def photograph(light: Array, rng: Generator) -> Trial:
    name = pick(rng, {"mosaic": 9, "HDR merge": 1, "scanner": 2, "film": 3, "grey grain": 2,
                      "white": 2})
    truth, level = encode(light).clip(0, 1), log_uniform(rng, WEAKEST, STRONGEST) / 255
    if name in ("film", "grey grain", "white"):
        noise = added_noise(name, truth, rng)
        return Trial(truth + noise * level / noise.std(), truth, [name])
    noise = counted_noise(name, light.clip(0, 1), rng)
    noise *= 0.01 / noise.std()
    for _ in range(3):
        noise *= level / (encode(light.clip(0, 1) + noise).clip(0, 1) - truth).std()
    return Trial(encode(light.clip(0, 1) + noise), truth, [name])


def develop(trial: Trial, rng: Generator) -> Trial:
    """As a camera or a raw developer would: it smooths the colour, and bends the tones."""
    if rng.random() < 0.45:
        size = int(rng.choice([3, 5, 7]))

        def smooth_colour(pixels: Array) -> Array:
            luma = pixels @ np.array([[0.2126], [0.7152], [0.0722]])
            return np.asarray(luma + ndimage.uniform_filter(pixels - luma, (size, size, 1)))
        trial = trial.apply("colour smoothed", smooth_colour)
    if rng.random() < 0.4:
        power = rng.uniform(1.05, 1.6)
        trial = trial.apply("contrast", lambda p: p.clip(0, 1) ** power / (
            p.clip(0, 1) ** power + (1 - p.clip(0, 1)) ** power))
    return trial


def draw(picture: Array, rng: Generator) -> Trial:
    # A photograph at full size is softer than a picture that was made small.
    zoom = log_uniform(rng, 1.2, 2.5) if rng.random() < 0.5 else 1
    height, width = (int(side / zoom) for side in picture.shape[:2])
    top, left = rng.integers(0, np.subtract(picture.shape[:2], (height, width)) + 1)
    scene = resized(picture[top:top + height, left:left + width], zoom).clip(0, 1)
    light, lighting = light_scene(decode(scene), rng)
    trial = independent_edits.edit(develop(photograph(light, rng), rng), rng)
    return trial._replace(steps=[f"zoom {zoom:.1f}", lighting, *trial.steps])
