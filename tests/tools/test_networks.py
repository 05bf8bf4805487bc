"""The core's networks against what the trainer's models gave, which their files record."""

import numpy as np

from tooling import TOP, main

import core
import examples
import symmetries
import tensors
from nodes import Kind, Level, Node, u_net, weights_shape


def recorded(network):
    path = TOP / f"data/{network}.tensors"
    assert path.stat().st_size < 1_000_000
    return {name.removeprefix("example."): value for name, value in tensors.read(path).items()}


LEVELS = range(1, 5)  # Of DnCpu.
STEP = 1 / 256  # Each layer's results are rounded to this.


def run_at_every_level(file, inputs):
    first, *others = (core.run_network(file, inputs, cpu) for cpu in LEVELS)
    assert all(np.array_equal(first, other) for other in others)
    return first


def test_the_refiner_gives_what_its_trainer_gave_at_every_level():
    expected = recorded("refiner")["outputs"]
    assert expected.std() > 0.02
    got = run_at_every_level((TOP / "data/refiner.tensors").read_bytes(), examples.refiner_inputs())
    reach = (examples.REFINER_SIDE - len(got)) // 2
    got = np.pad(got, ((reach, reach), (reach, reach), (0, 0)))[examples.REFINER_MIDDLE]
    error = np.abs(got.reshape(expected.shape) - expected).max()
    assert error < 3 * STEP, error


def test_a_turned_sample_is_that_of_the_turned_picture():
    rng = np.random.default_rng(0)
    pixels = np.float32(np.kron(rng.random((6, 6, 3)), np.ones((16, 16, 1)))[5:69, 3:67]
                        + rng.normal(0, 0.03, (64, 64, 3)))
    measurement = core.measure(pixels)
    measurement.map.columns = 0
    inputs = core.refiner_sample(pixels, measurement)[0]
    for turn in range(symmetries.COUNT):
        expected = core.refiner_sample(symmetries.turned(pixels, turn), measurement)[0]
        got = symmetries.turned(inputs, turn) @ symmetries.input_matrix(turn)
        # The patches' lattice is not quite symmetric, which the estimates' differences show.
        for part in np.s_[..., :24], np.s_[..., 32:]:
            assert np.std((got - expected)[part]) < 0.2 * np.std(expected[part])


def random_weights(nodes, rng):
    found = {"nodes": np.array(nodes, np.float32)}
    for i in range(1, len(nodes)):
        outputs, inputs = weights_shape(nodes, i)
        found[f"layers.{i}.weight"] = np.float16(rng.normal(0, inputs ** -0.5, (outputs, inputs)))
        found[f"layers.{i}.bias"] = np.float32(rng.normal(0, 0.1, outputs))
    return found


def windows(x):
    """The 3 by 3 places around each, as its channels."""
    padded = np.pad(x, ((1, 1), (1, 1), (0, 0)))
    return np.concatenate([padded[y:y + len(x), u:u + len(x)] for y, u in np.ndindex(3, 3)], 2)


def plain_network(nodes, weights, inputs):
    results = [inputs.astype(float)]
    for i, node in enumerate(nodes[1:], 1):
        x, side = results[-1], len(results[-1])
        if node.kind == Kind.CONVOLUTION:
            x = windows(x)
        if node.kind == Kind.HALVING:
            x = np.concatenate([x[y::2, u::2] for y, u in np.ndindex(2, 2)], 2)
        if node.kind == Kind.GATE:
            x = results[node.addend]
        x = x @ weights[f"layers.{i}.weight"].T.astype(float) + weights[f"layers.{i}.bias"]
        if node.kind == Kind.DOUBLING:
            x = x.reshape(side, side, 2, -1).swapaxes(1, 2).reshape(2 * side, 2 * side, -1)
        if node.kind == Kind.GATE:
            x = results[-1] * x.clip(-1, 1)
        elif node.addend:
            x = x + results[node.addend]
        results.append(x.clip(0) if node.rectified else x)
    return results[-1]


def test_any_network_that_a_file_describes_runs_as_its_plain_model():
    rng = np.random.default_rng(0)
    for levels in ([Level(16, "c")], [Level(96, "p", "c"), Level(144, "c")],
                   [Level(32, "", "g"), Level(16, "p"), Level(48, "cp")]):
        nodes = u_net(21, levels, core.REFINER_OUTPUTS)
        weights, inputs = random_weights(nodes, rng), rng.normal(size=(56, 56, 21))
        expected = plain_network(nodes, weights, inputs)
        got = run_at_every_level(tensors.packed(weights), inputs)
        reach = (len(expected) - len(got)) // 2
        error = (got - expected[reach:-reach, reach:-reach]) / expected.std()
        # The widest of these layers has room for only six bits of a typical weight.
        assert len(got) >= 8 and error.std() < 0.012 and np.abs(error).max() < 0.05, error.std()


def test_the_largest_inputs_and_weights_give_the_limit_and_do_not_overflow():
    nodes = [Node(Kind.INPUT, 16), Node(Kind.POINTWISE, 64), Node(Kind.CONVOLUTION, 64),
             Node(Kind.POINTWISE, 16)]
    for size in 0.3, 1, 5:
        weights = {name: value if name == "nodes" else np.full_like(value, size)
                   for name, value in random_weights(nodes, np.random.default_rng(0)).items()}
        for sign in 1, -1:
            got = run_at_every_level(tensors.packed(weights), np.full((8, 8, 16), sign * 1e9))
            assert np.all(got == sign * 32767 / 256)


def test_a_network_that_breaks_a_limit_is_refused():
    start, end = Node(Kind.INPUT, 16), Node(Kind.POINTWISE, 16)
    halving, doubling = Node(Kind.HALVING, 16), Node(Kind.DOUBLING, 16)
    for between in ([Node(Kind.POINTWISE, 528)], [Node(Kind.POINTWISE, 24)], [halving], [doubling],
                    [end] * 63, [halving] * 5 + [doubling] * 5, [end._replace(addend=1)],
                    [end, halving._replace(addend=1), doubling],
                    [end, Node(Kind.POINTWISE, 32, addend=1)], [end, Node(Kind.GATE, 16)],
                    [end, Node(Kind.POINTWISE, 32), Node(Kind.GATE, 16, addend=1)],
                    [halving] * 4 + [Node(Kind.CONVOLUTION, 16)] * 4 + [doubling] * 4):
        weights = random_weights([start, *between, end], np.random.default_rng(0))
        try:
            core.run_network(tensors.packed(weights), np.zeros((32, 32, 16)), 1)
        except RuntimeError as error:
            assert "weights cannot be read" in str(error)
        else:
            raise AssertionError(between)


def test_the_estimator_gives_what_its_trainer_gave():
    expected = recorded("estimator")
    estimate, noise_map = core.run_estimator(examples.estimator_blocks())
    # The core moves a common factor from the map to the curves.
    shift = expected["map"].ravel() - np.log(noise_map.variance[:expected["map"].size]) / 2
    assert np.abs(expected["map"]).max() > 0.01
    assert np.ptp(shift) < 2 * STEP
    expected["curves"] += shift[0]
    for name in "processing", "risk", "counted":
        expected[name] = 1 / (1 + np.exp(-expected[name]))
    for name, _ in core.Estimate._fields_:
        error = np.abs(np.ravel(getattr(estimate, name)) - expected[name].ravel()).max()
        assert error < 3 * STEP, name


def test_the_hot_pixel_classifier_gives_what_its_trainer_gave():
    got = np.array([core.classify_hot_pixel(one) for one in examples.neighbourhoods()])
    expected = recorded("hot-pixels")["inspections"].reshape(got.shape)
    assert expected.std() > 0.05
    assert np.abs(got - expected).max() < 0.02 * expected.std()


if __name__ == "__main__":
    main()
