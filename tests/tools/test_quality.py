"""The scores on generated pictures, against floors that are 0.05 dB under them."""

from functools import cache

from tooling import assert_reaches, clean_scores, main, sample, save, score

import simulator

SIDE = 256


def scenes():
    """Parts of the sample, which nothing was trained on, and generated ones."""
    return [sample()[:SIDE, 100:100 + SIDE], sample()[-SIDE:, :SIDE], sample()[-SIDE:, -SIDE:],
            simulator.view(None, SIDE, SIDE, 0, 1), simulator.foliage(SIDE, SIDE, 2)]


@cache
def clean(channels):
    for i, scene in enumerate(scenes()):
        save(scene if channels == 3 else scene.mean(2, keepdims=True), f"clean{channels}/{i}.png")
    return f"clean{channels}"


@cache
def pairs(kind, edited=False):
    """Their seeds are far from those of training."""
    folder = f"{kind}-edited" if edited else kind
    for i, scene in enumerate(2 * scenes()):
        seed = 10 ** 9 + i + 100 * edited
        noisy, truth = simulator.shoot(simulator.draw(kind, seed, edited) | {"exposure": 0},
                                       scene, seed)
        save(noisy, f"{folder}/{i}_real.png")
        save(truth, f"{folder}/{i}_mean.png")
    return folder


def test_the_white_model_with_each_method_and_size():
    recorded = {"--method hybrid": 30.73, "--method dct": 29.47}
    recorded |= {f"--method dct2net --patch-size {size}": figure for size, figure in
                 {5: 30.00, 7: 30.34, 9: 30.55, 11: 30.64, 13: 30.76, 15: 30.77}.items()}
    assert_reaches({options: (score("--noise", 25, *options.split(), clean(1)), figure)
                    for options, figure in recorded.items()})


def test_simulated_cameras():
    recorded = {("raw", False): 35.38, ("jpeg", False): 38.78, ("grain", False): 39.79,
                ("raw", True): 32.90, ("jpeg", True): 37.08}
    assert_reaches({key: (score(pairs(*key)), figure) for key, figure in recorded.items()})


def test_each_stage_and_each_camera_transform_earns_its_place():
    dct = score("--refine", 0, "--method", "dct", pairs("grain"))
    for size in range(5, 16, 2):
        hybrid = score("--refine", 0, "--patch-size", size, pairs("grain"))
        assert hybrid > dct + 0.03, (size, dct, hybrid)
    for method in "hybrid", "dct", "dct2net":
        plain, refined = (score("--refine", share, "--method", method, pairs("grain"))
                          for share in (0, 1))
        assert refined > plain + 0.04, (method, plain, refined)


def test_the_defaults_on_white_noise():
    recorded = {(1, 10): 35.81, (1, 30): 29.96, (3, 25): 32.65}
    assert_reaches({key: (score("--noise", key[1], "--blind", clean(key[0])), figure)
                    for key, figure in recorded.items()})


def test_clean_pictures_are_left_nearly_alone():
    worst, mean = clean_scores(clean(3))
    assert worst >= 38 and mean >= 44, (worst, mean)


if __name__ == "__main__":
    main()
