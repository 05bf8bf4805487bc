"""The evaluator against independent scores, and the product against its quality targets."""

import numpy as np
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

from tooling import HERE, TOP, Skip, main, photographs, refused, run, score


def pictures(name):
    folder = TOP.parent / "shared/data" / name
    if not folder.is_dir():
        raise Skip(f"the pictures of {name} are not here")
    return folder


def test_psnr_and_ssim_agree_with_scikit_image():
    (HERE / "pairs").mkdir()
    clean = np.asarray(Image.open(photographs() / "suit.JPG"))
    noisy = np.clip(clean + np.random.default_rng(1).normal(0, 15, clean.shape), 0, 255)
    Image.fromarray(clean).save(HERE / "pairs/a_mean.png")
    Image.fromarray(np.uint8(noisy)).save(HERE / "pairs/a_real.png")
    psnr, ssim = (score("--ssim", "--save", ".", "pairs", name=name) for name in ("PSNR", "SSIM"))
    result = np.asarray(Image.open(HERE / "a_real.png.png"))
    assert abs(psnr - peak_signal_noise_ratio(clean, result)) < 1e-3
    assert abs(ssim - structural_similarity(clean, result, channel_axis=2, gaussian_weights=True,
                                            use_sample_covariance=False)) < 1e-4


def test_the_aggregations():
    (HERE / "grey").mkdir()
    Image.open(photographs() / "a face.png").save(HERE / "grey/a.png")
    for method in "dct", "dct2net":
        core, adaptive, plain, none = (
            score("--noise", 25, "--method", method, "--aggregation", kind, "grey")
            for kind in ("core", "adaptive", "plain", "none"))
        assert abs(core - adaptive) < 0.005
        assert 0.005 < abs(plain - adaptive) < 1.5
        assert none < plain - 2


def test_bad_input_is_refused_with_its_cause():
    refused("no NAME_real picture", "eval", photographs())
    refused("dilation must be an odd", "eval", "--dilation", 4, photographs())
    refused("--aggregation needs", "eval", "--aggregation", "plain", photographs())


def test_set12_reaches_the_paper():
    for method, paper in ("dct2net", 29.71), ("hybrid", 29.64):
        assert score("--noise", 25, "--method", method, pictures("white/set12")) >= paper - 0.05


def test_every_patch_size_reaches_its_target():
    for size, target in {5: 28.8, 7: 29.2, 9: 29.50, 11: 29.58, 15: 29.62}.items():
        assert score("--noise", 25, "--method", "dct2net", "--patch-size", size,
                     pictures("white/set12")) >= target, size


def test_real_noise_reaches_its_targets_and_the_hybrid_beats_the_dct():
    hybrid = score(pictures("camera/cc15"))
    assert hybrid >= 37.4 and hybrid > score("--method", "dct", pictures("camera/cc15"))
    assert score(pictures("camera/polyu-canon")) >= 38.5


def test_the_defaults_come_close_to_the_white_model_on_white_noise():
    for sigma in 10, 30:
        told = score("--noise", sigma, pictures("white/set12"))
        assert score("--noise", sigma, "--blind", pictures("white/set12")) >= told - 0.3


def test_clean_photographs_are_left_nearly_alone():
    lines = run("eval", "--noise", 0, "--blind", pictures("white/cbsd68")).stdout.splitlines()
    worst, mean = (float(line.split()[2]) for line in lines)
    assert mean >= 40 and worst >= 35, lines


if __name__ == "__main__":
    main()
