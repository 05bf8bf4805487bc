"""The evaluator against independent scores."""

import numpy as np
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

from tooling import HERE, main, photographs, refused, save, score

import simulator


def test_psnr_and_ssim_agree_with_scikit_image():
    clean = np.asarray(Image.open(photographs() / "suit.JPG"))
    save(clean / 255, "pairs/a_mean.png")
    save(simulator.add_grain({"white": 15}, clean / 255, 1), "pairs/a_real.png")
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


if __name__ == "__main__":
    main()
