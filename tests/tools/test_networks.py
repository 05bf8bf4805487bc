"""The core's networks against what the trainer's models gave, which their files record."""

import numpy as np

from tooling import TOP, main

import core
import examples
import tensors


def recorded(network):
    path = TOP / f"data/{network}.tensors"
    assert path.stat().st_size < 1_000_000
    return {name.removeprefix("example."): value for name, value in tensors.read(path).items()}


def test_the_refiner_gives_what_its_trainer_gave_at_every_level():
    expected = recorded("refiner")["outputs"]
    assert expected.std() > 0.05
    for cpu in range(1, 5):
        got = core.run_refiner(examples.refiner_inputs(), examples.REFINER_MARGIN, cpu)
        assert np.abs(got.reshape(expected.shape) - expected).max() < 1e-4 * expected.std() + 1e-4


def test_the_estimator_gives_what_its_trainer_gave():
    expected = recorded("estimator")
    measurement, error = core.run_estimator(examples.estimator_blocks())
    profile = measurement.profile
    spectrum, curve = (expected[name].reshape(3, -1) for name in ("spectrum", "curve"))
    got = profile.sigma * np.array(profile.spectrum)[:, :, None] * np.array(profile.curve)[:, None]
    # The core moves a common factor from the map to the curve.
    shift = expected["map"].ravel() - np.log(measurement.map.variance[:64]) / 2
    assert np.abs(np.log(got) - spectrum[:, :, None] - curve[:, None] - shift[0]).max() < 1e-3
    assert np.abs(expected["map"]).max() > 0.01
    assert np.ptp(shift) < 1e-3
    assert np.abs(np.array(profile.tint) - expected["tint"]).max() < 1e-3
    assert np.abs(np.array(profile.correlation) - expected["correlation"]).max() < 1e-3
    assert abs(profile.processing - 1 / (1 + np.exp(-expected["processing"].item()))) < 1e-3
    assert abs(np.log(error) - expected["error"].item()) < 1e-3


def test_the_hot_pixel_classifier_gives_what_its_trainer_gave():
    got = np.array([core.classify_hot_pixel(one) for one in examples.neighbourhoods()])
    expected = recorded("hot-pixels")["inspections"].reshape(got.shape)
    assert expected.std() > 0.05
    assert np.abs(got - expected).max() < 1e-3


if __name__ == "__main__":
    main()
