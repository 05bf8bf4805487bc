"""The simulated camera against physics, and against other programs that do the same."""

import io

import numpy as np
from PIL import Image

from tooling import main, sample

import core
import simulator


def grey(value):
    return np.full((128, 128, 3), value, np.float32)


def light(pixels):
    return np.where(pixels > 0.04045, ((np.abs(pixels) + 0.055) / 1.055) ** 2.4, pixels / 12.92)


def noise_of(camera, scene):
    noisy, truth = simulator.shoot(camera, scene, 1)
    return light(noisy) - light(truth)


def test_shot_noise_follows_the_root_of_the_light_and_the_white_balance():
    for value in 0.2, 0.4614, 0.8:
        deviation = noise_of({"sensor_noise": 0.1, "red_gain": 2}, grey(value)).std((0, 1))
        expected = 0.018 * np.sqrt(light(np.array(value)) / 0.18) * np.array([2, 1, 1])
        assert np.allclose(deviation, expected, rtol=0.03), (value, deviation)


def test_read_noise_does_not_follow_the_light():
    for value in 0.1, 0.8:
        deviation = noise_of({"sensor_noise": 0.05, "read_share": 1}, grey(value)).std()
        assert abs(deviation / 0.009 - 1) < 0.03, (value, deviation)


def test_each_demosaicer_gives_the_scene_back_and_correlates_the_noise():
    errors = []
    for method in range(4):
        camera = {"sensor_noise": 0.05, "demosaic": method, "matrix": 0.5}
        errors.append(np.abs(simulator.shoot(camera, sample(), 1).truth - sample()).mean() * 255)
        red = noise_of(camera, grey(0.5))[..., 0]
        assert (np.corrcoef(red[1:].ravel(), red[:-1].ravel())[0, 1] > 0.2) == (method > 0)
    assert errors[0] < 0.01 and max(errors[2:]) < errors[1] < 6, errors


def test_clipping_moves_the_mean_and_not_the_median():
    noisy, truth = simulator.shoot({"sensor_noise": 0.03, "read_share": 1, "clips": 1},
                                   grey(0.02), 1)
    assert (noisy - truth).mean() > 1.5 / 255 and abs(np.median(noisy - truth)) < 0.5 / 255


def test_jpeg_loses_as_much_as_libjpeg():
    for quality in 30, 50, 75:
        file = io.BytesIO()
        Image.fromarray(np.uint8(sample() * 255 + 0.5)).save(file, "JPEG", quality=quality)
        theirs = np.asarray(Image.open(file)) / 255 - sample()
        ours = simulator.shoot({"saved_quality": quality}, sample(), 1).noisy - sample()
        assert abs(ours.std() / theirs.std() - 1) < 0.08, (quality, ours.std(), theirs.std())


def test_enlarging_is_bicubic():
    part = sample()[:100, :80]
    ours = simulator.shoot({"enlargement": 1}, part, 1).truth[..., 1]
    theirs = Image.fromarray(part[..., 1]).resize((160, 200), Image.BICUBIC)
    assert np.abs(ours - np.asarray(theirs))[4:-4, 4:-4].max() < 1e-4


def test_grain_has_its_deviation_and_exposure_its_stops():
    for radius in 0, 0.6, 2:
        noisy = simulator.add_grain({"grain": 10, "grain_radius": radius}, grey(0.5), 1)
        assert abs(noisy.std() * 255 - 10) < 0.5, radius
    assert np.allclose(simulator.shoot({"exposure": -5}, sample(), 1).noisy,
                       core.push(sample(), -5), atol=1e-6)


def test_a_phone_smooths_plain_areas_more_than_edges_and_leaves_speckles():
    scene = grey(0.3)
    scene[:, 64:] = 0.7
    raw = simulator.shoot({"sensor_noise": 0.1}, scene, 1).noisy[..., 1]
    for method in 1, 2, 3:
        camera = {"sensor_noise": 0.1, "luma_filter": method, "luma_smoothing": 1, "luma_radius": 2,
                  "edge_level": 1.5, "chroma_radius": 4}
        green = simulator.shoot(camera, scene, 1).noisy[..., 1]
        assert green[:, :50].std() < 0.6 * raw[:, :50].std(), method
        assert (green[:, 64] - green[:, 63]).mean() > 0.35, method
        steps = np.diff(green[:, :50])
        assert np.mean(steps ** 4) > 3.5 * steps.var() ** 2, method


def test_photons_are_counted_and_patterns_keep_the_mean():
    counts = simulator.shoot({"photon": 10}, grey(15 / 255), 1).noisy * 25.5
    assert np.allclose(counts, counts.round(), atol=1e-3)
    assert abs(counts.mean() - 1.5) < 0.03 and abs(counts.var() - 1.5) < 0.05
    for camera, deviation in ({"interference": 4}, 4 / 2 ** 0.5), ({"dither_step": 12}, 6):
        noisy = simulator.shoot(camera, grey(126 / 255), 1).noisy * 255
        assert abs(noisy.mean() - 126) < 0.1 and abs(noisy.std() / deviation - 1) < 0.5, camera


def test_a_seed_decides_every_random_photograph():
    for seed in range(40):
        camera = simulator.draw(simulator.KINDS[seed % len(simulator.KINDS)], seed, edited=True)
        first, second = (simulator.shoot(camera, simulator.view(None, 57, 40, 0.5, seed), seed)
                         for _ in range(2))
        assert np.isfinite(first).all() and np.array_equal(first, second), seed


if __name__ == "__main__":
    main()
