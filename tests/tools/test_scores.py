"""The scores on the sets of docs/results.md, which are skipped where those are missing."""

from tooling import MARGIN, TOP, Skip, assert_reaches, clean_scores, main, score


def pictures(name):
    folder = TOP.parent / "shared/data" / name
    if not folder.is_dir():
        raise Skip(f"the pictures of {name} are not here")
    return folder


def test_set12_reaches_the_paper():
    for method, paper in ("dct2net", 29.71), ("hybrid", 29.64):
        assert score("--noise", 25, "--method", method, pictures("white/set12")) >= paper - MARGIN


def test_real_noise():
    recorded = {"cc15": 38.17, "polyu-canon": 38.51, "sidd": 40.77}
    assert_reaches({name: (score(pictures(f"camera/{name}")), figure)
                    for name, figure in recorded.items()})


def test_clean_cbsd68_is_left_nearly_alone():
    worst, mean = clean_scores(pictures("white/cbsd68"))
    assert worst >= 42 and mean >= 44, (worst, mean)


if __name__ == "__main__":
    main()
