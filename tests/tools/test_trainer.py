"""Each of the trainer's options has the effect that it promises."""

from functools import cache

import numpy as np
from PIL import Image

from tooling import HERE, basis, main, photographs, refused, run, save, score

import simulator

SHORT = "--size 5 --crop 40 --batch 2 --steps 400 --rate 8e-3".split()


@cache
def trained(options=""):
    name = f"transform{options.replace(' ', '')}"
    run("train", *SHORT, *options.split(), "--output", name, photographs())
    return name


def psnr(options, *more):
    return score("--noise", 25, "--method", "dct2net", "--transform-file", trained(options), *more,
                 photographs())


def gram(options):
    return basis(trained(options)).T @ basis(trained(options))


def test_it_starts_from_the_dct_and_both_optimisers_improve_on_it():
    dct = score("--noise", 25, "--method", "dct", "--dct-size", 5, "--aggregation", "adaptive",
                photographs())
    assert abs(psnr("--steps 0", "--aggregation", "adaptive") - dct) < 0.01
    assert psnr("") > psnr("--steps 0") + 0.3
    assert psnr("--optimiser adam") > psnr("--steps 0") + 0.3
    assert not np.allclose(basis(trained()), basis(trained("--optimiser adam")), atol=0.01)


def test_the_seed_decides_the_result_and_the_threads_do_not():
    assert np.array_equal(basis(trained("--threads 2")), basis(trained()))
    assert not np.allclose(basis(trained("--seed 2")), basis(trained()), atol=0.001)


def test_a_resumed_run_ends_as_an_unbroken_one():
    common = (*SHORT, "--output", "resumed", photographs())
    assert "step 130 of 400" in run("train", *common, "--stop-after", 130).stdout
    assert not np.array_equal(basis("resumed"), basis(trained()))
    refused("other options", "train", *common, "--resume", "--seed", 5)
    run("train", *common, "--resume")
    assert np.array_equal(basis("resumed"), basis(trained()))
    refused("cannot resume", "train", *common, "--resume")


def test_masked_losses_favour_their_own_pixels():
    (HERE / "flat").mkdir()
    (HERE / "busy").mkdir()
    Image.new("L", (128, 128), 120).save(HERE / "flat/grey.png")
    face = Image.open(photographs() / "a face.png")
    face.resize((96, 96)).save(HERE / "busy/small.png")
    for folder, better, worse in ("flat", "flat", "contours"), ("busy", "contours", "flat"):
        own, other = (score("--noise", 25, "--method", "dct2net", "--transform-file",
                            trained(f"--loss {loss}"), folder) for loss in (better, worse))
        assert own > other + 0.05, (folder, own, other)


def test_the_loss_on_patches_gives_better_patches_and_a_worse_picture():
    assert psnr("--loss patches", "--aggregation", "none") > psnr("", "--aggregation", "none") + 0.3
    assert psnr("--loss patches") < psnr("")


def test_both_orthonormal_ways_learn_an_orthonormal_transform():
    assert np.abs(gram("") - np.eye(25)).max() > 0.1
    for way in "penalty", "direct":
        assert np.abs(gram(f"--orthonormal {way}") - np.eye(25)).max() < 1e-4
        assert not np.allclose(basis(trained(f"--orthonormal {way}")), basis(trained("--steps 0")),
                               atol=0.02)
    assert psnr("--orthonormal direct") > psnr("--steps 0") + 0.05


def test_the_penalty_makes_the_projection_harmless():
    assert psnr("--orthonormal penalty") > psnr("--orthonormal penalty --beta 0")


def test_thresholds_are_learned_as_one_or_one_each():
    one, each = (gram(f"--orthonormal direct --thresholds {kind}") for kind in ("one", "each"))
    for matrix in one, each:
        assert np.abs(matrix - np.diag(np.diag(matrix))).max() < 1e-4
    assert np.ptp(np.diag(one)[1:]) < 1e-4 and abs(one[1, 1] - 1) > 0.02
    assert np.ptp(np.diag(each)[1:]) > 0.1


def test_the_threshold_factor_lengthens_all_but_the_constant_vector():
    factors = np.array([1] + [1.5] * 24)
    assert np.allclose(basis(trained("--threshold-factor 1.5")), basis(trained()) * factors)


def test_the_plain_error_favours_strong_noise():
    weak, strong = (psnr("--plain-error", "--noise", sigma) - psnr("", "--noise", sigma)
                    for sigma in (3, 50))
    assert strong > weak, (weak, strong)


def test_a_random_start_is_far_from_the_dct_and_still_learns():
    overlap = np.abs(basis(trained("--start random --steps 0")).T @ basis(trained("--steps 0")))
    assert overlap[1:, 1:].max() < 0.8
    assert psnr("--start random") > psnr("--start random --steps 0") + 1


def test_a_start_from_a_file_of_the_same_or_another_size():
    assert np.allclose(basis(trained(f"--start {trained()} --steps 0")), basis(trained()),
                       atol=1e-4)
    assert psnr(f"--start {trained()} --steps 0 --size 7") > psnr("--steps 0 --size 7")


@cache
def camera_pairs():
    face = Image.open(photographs() / "a face.png").resize((400, 400), Image.BICUBIC)
    clean = np.asarray(face)[..., None] / 255
    save(clean, "pairs/a_mean.png")
    save(simulator.add_grain({"grain": 8, "grain_radius": 0.7}, clean, 1), "pairs/a_real.png")
    return "pairs"


def camera_psnr(options, *more):
    transform = trained(f"--size 7 --steps 800 {options}")
    return score("--transform-file", transform, "--refine", 0, *more, camera_pairs())


def test_camera_noise_trains_a_transform_that_is_better_on_it():
    # Each at its best strength, so that the bases are compared and not their lengths.
    camera, white = (max(camera_psnr(f"--noise {noise}", "--method", "dct2net",
                                     "--luma-strength", strength)
                         for strength in (0.5, 0.6, 0.7, 0.85, 1, 1.2))
                     for noise in ("camera", "white"))
    assert camera > white + 0.05, (camera, white)


def test_thinned_training_favours_the_thin_lattice():
    thin, dense = (camera_psnr("--noise camera --thinned", *run_on)
                   - camera_psnr("--noise camera", *run_on)
                   for run_on in (("--edge-threshold", 0.01), ("--method", "dct2net")))
    assert thin > dense + 0.02, (thin, dense)


def test_bad_input_is_refused_with_its_cause():
    for name in "empty", "broken", "small":
        (HERE / name).mkdir()
    (HERE / "broken/half.png").write_bytes((photographs() / "a face.png").read_bytes()[:20])
    Image.new("L", (20, 200)).save(HERE / "small/thin.png")
    for cause, *arguments in (
            ("empty holds no PNG or JPEG", "empty"), ("missing", "missing"),
            ("cannot read broken/half.png", "broken"), ("thin.png is smaller", "small"),
            ("patch size must be", "--size", 8, photographs()),
            ("--loss is one of", "--loss", "edges", photographs()),
            ("not a DCT2net transform", "--start", photographs() / "suit.JPG", photographs())):
        refused(cause, "train", "--output", "never", *arguments)
    assert not (HERE / "never").exists()


def test_pictures_of_a_transform():
    printed = run("basis", "--sheet", "sheet.png", "--gram", "gram.png", "--zoom", 1, trained())
    matrix, vector = gram(""), basis(trained())[:, 7].reshape(5, 5)
    share = (np.diag(matrix) ** 2).sum() / (matrix ** 2).sum()
    assert abs(float(printed.stdout.split()[2]) - share) < 1e-3
    for name, part, values in (("sheet.png", np.s_[7:12, 13:18], vector),
                               ("gram.png", np.s_[:, :], matrix)):
        drawn = np.asarray(Image.open(HERE / name).convert("L"))[part]
        assert np.abs(drawn - 127.5 * (1 + values / np.abs(values).max())).max() <= 0.51


if __name__ == "__main__":
    main()
