"""Merging a burst: what it gains on each kind, and what becomes of the layers."""

import numpy as np
from scipy import ndimage

import core
import harness
import pictures
import simulator
from burst_frames import SIDE, as_layers, hand_held, merged, moved, noisy, scene
from harness import denoised, stored
from scripting import Failed, Gimp, add_layer, psnr, read, stack


def lead(frames, truth, part=np.s_[:], **settings):
    """Over the first frame, denoised alone."""
    result, alone = merged(frames, **settings), denoised(frames[0])
    return psnr(result[part], truth[part]) - psnr(alone[part], truth[part])


class Kinds(harness.TestCase):
    def test_still_frames_gain_what_their_mean_does_and_the_noise_left_is_told(self):
        frames = noisy([scene()] * 6)
        for align in "local", "none":
            layers = as_layers(frames)
            layer, sigma = stack(layers, reference=layers[0], align=align, denoise=False)
            self.assertGreater(psnr(read(layer), scene()), psnr(np.mean(frames, 0), scene()) - 1)
            self.assertAlmostEqual(sigma / (255 * np.std(read(layer) - scene())), 1, delta=0.2)

    def test_hand_held_in_colour_and_in_grey(self):
        for truth in scene(), scene(1):
            self.assertGreater(lead(noisy(hand_held(truth)), truth), 3)

    def test_two_frames_a_tenth_apart(self):
        self.assertGreater(lead(noisy([scene(), moved(scene(), 23.6, -23.3)]), scene()), 1)

    def test_a_foreground_that_moves_against_the_background(self):
        views = []
        for step in 0, 2.3, -3.1, 4.4, -5.2:
            cover = np.zeros((SIDE, SIDE, 1))
            cover[110:220, 30:150] = 1
            cover, near = (moved(part, step, 2 * step) for part in (cover, scene()[::-1]))
            views.append(cover * near + (1 - cover) * moved(scene(), 0, -step))
        self.assertGreater(lead(noisy(views), views[0], np.s_[126:204, 46:134]), 2)

    def test_what_passes_leaves_no_ghost_and_is_not_left_noisy(self):
        views = [scene() for _ in range(6)]
        for i, view in enumerate(views):
            view[60:180, 10 + 34 * i:60 + 34 * i] = np.rot90(scene(), i + 1)[60:180, 9 * i:][:, :50]
        self.assertGreater(lead(noisy(views), views[0], np.s_[60:180, 10:60]), -0.5)
        self.assertGreater(lead(noisy(views), views[0], np.s_[60:180, 64:230]), 1.5)

    def test_flicker_is_evened_and_spoilt_frames_do_no_harm(self):
        views = [view * gain for view, gain in zip(hand_held(scene()), (1, 0.9, 1.08, 0.94, 1, 1))]
        good = lead(noisy(views[:4]), scene())
        views[4], views[5] = ndimage.uniform_filter(views[4], (1, 11, 1)), views[5][::-1, :, ::-1]
        self.assertGreater(good, 2.5)
        self.assertGreater(lead(noisy(views), scene()), good - 0.2)

    def test_the_sharpest_frame_is_the_reference(self):
        views = hand_held(scene(), 4)
        frames = noisy([ndimage.gaussian_filter(view, (1.3, 1.3, 0)) for view in views[1:]]
                       + views[:1])
        self.assert_same(merged(frames, None), merged(frames, 3))

    def test_blurred_frames_do_not_dilute_a_texture_that_is_everywhere(self):
        for seed in range(2):
            truth = 0.3 + 0.5 * simulator.foliage(SIDE, SIDE, seed)
            views = [ndimage.gaussian_filter(view, (1.1, 1.1, 0)) for view in hand_held(truth, 5)]
            self.assertGreater(lead(noisy([truth, *views[1:]]), truth), 0)

    def test_what_passes_over_such_a_texture_leaves_no_ghost(self):
        views = [0.2 + 0.7 * simulator.foliage(SIDE, SIDE, 1) for _ in range(6)]
        for i, view in enumerate(views):
            view[60:180, 10 + 25 * i:60 + 25 * i] = 0.5 * scene()[20 * i:, 30 * i:][:120, :50]
        self.assertGreater(lead(noisy(views), views[0], np.s_[60:180, 10:60]), -0.5)

    def test_faint_stars_appear_in_a_sky_that_turns_over_still_ground(self):
        points = np.random.default_rng(0).random((SIDE, SIDE, 1))
        faint, bright = (ndimage.gaussian_filter(chosen * 9.0, (1.2, 1.2, 0))
                         for chosen in (points < 2e-3, points > 1 - 1e-3))
        sky = np.array([0.13, 0.14, 0.2]) + 0.03 * faint + 0.4 * bright
        views = [np.r_[moved(sky, 0.2 * i, -i, 0.1 * i)[:180], scene()[180:] / 2]
                 for i in range(12)]
        frames, part = noisy(views, 5), np.s_[16:160, 24:-24]
        lost = np.sum(((views[0] - merged(frames)) * faint)[part]) / np.sum(0.09 * faint[part] ** 2)
        self.assertLess(lost, 0.45)
        self.assertLess(255 * np.std((merged(frames, denoise=False) - views[0])[part]), 5 / 3)
        self.assertGreater(lead(frames, views[0], np.s_[192:]), 3)

    def test_a_phones_frames_gain_what_their_mean_does(self):
        for seed in range(3):
            camera = simulator.draw("phone", seed)
            frames = [simulator.shoot(camera, scene(), 20 * seed + i).noisy for i in range(16)]
            truth = np.mean(frames[4:], 0)
            self.assertGreater(psnr(merged(frames[:4]), truth),
                               psnr(denoised(np.mean(frames[:4], 0)), truth) - 0.5)

    def test_frames_that_share_their_noise_count_as_one(self):
        frames = noisy([scene()] * 3)
        video = [pictures.add_white_noise(frames[0], 1, seed) for seed in range(3)]
        self.assertGreater(lead(frames[:1] + video, scene()), -0.3)
        self.assertGreater(lead(frames + 4 * frames[1:2], scene()), lead(frames, scene()) - 0.5)

    def test_a_bracket_and_faint_waves_do_no_harm(self):
        bracket = [core.push(scene(), stops).clip(0, 1) for stops in (0, -1.5, 1.5)]
        self.assertGreater(lead(noisy(bracket), scene()), 0)
        rows, columns = np.indices((SIDE // 2, SIDE, 1))[:2]
        views = [np.r_[scene()[:SIDE // 2], (0.3, 0.4, 0.5) + 0.02 * np.sin(
            columns / (3 + i / 3) + i) * np.sin(rows / (5 - i / 3) - 2 * i)] for i in range(5)]
        self.assertGreater(lead(noisy(views), views[0], np.s_[SIDE // 2 + 8:]), -0.5)

    def test_ripples_that_the_frames_partly_distrust_fall_back_to_the_reference(self):
        rng, water = np.random.default_rng(0), np.s_[SIDE // 2 + 8:]
        for radii, height in ((1.5, 3), 0.012), ((1.5, 3), 0.015), ((2, 2), 0.015):
            ripples = ndimage.gaussian_filter(rng.normal(size=(6, SIDE // 2, SIDE, 1)),
                                              (0, *radii, 0))
            views = [np.r_[scene()[:SIDE // 2], (0.3, 0.4, 0.45) + height * one / one.std()]
                     for one in ripples]
            self.assertGreater(lead(noisy(views), views[0], water), -0.3)

    def test_a_small_disc_on_black(self):
        disc = np.hypot(*np.indices((SIDE, SIDE)) - 110) < 15
        truth = ndimage.gaussian_filter(disc[..., None] * scene(), (0.8, 0.8, 0))
        rng = np.random.default_rng(0)
        frames = [pictures.to_8_bits(rng.normal(view, np.sqrt(0.003 * view.clip(0) + 2e-5)))
                  for view in hand_held(truth)]
        self.assertGreater(lead(frames, truth, disc), 3)

    def test_the_cast_of_clipped_noise_goes_as_it_does_from_one_frame(self):
        for tint in (0.5, 0.4, 0.05), (0.04, 0.04, 0.04):
            truth = scene() * tint
            frames = [frame.clip(0, 1) for frame in noisy([truth] * 4, 16)]
            ours, alone, mean = (np.mean((pixels - truth)[..., 2]) for pixels in (
                merged(frames), denoised(frames[0]), np.mean(frames, 0)))
            self.assertLess(abs(ours - alone), 0.1 * mean)
            self.assertLess(ours, 0.5 * mean)
            self.assertGreater(lead(frames, truth), 0.5)


class Layers(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.layers = as_layers(noisy([scene()] * 3), "U8_NON_LINEAR")
        self.image = self.layers[0].get_image()

    def assert_not_merged(self, cause, drawables, **settings):
        self.image.clean_all()
        with self.assertRaisesRegex(Failed, cause):
            stack(drawables, image=self.image, **settings)
        self.assertFalse(self.image.is_dirty())

    def test_a_group_gives_what_its_layers_do_above_it_whatever_is_selected(self):
        before = [stored(layer) for layer in self.layers]
        expected = stored(stack(self.layers)[0])
        group = Gimp.GroupLayer.new(self.image, "Burst")
        self.image.insert_layer(group, None, 1)
        for layer in self.layers:
            self.image.reorder_item(layer, group, 0)
        self.image.select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 9, 9)
        result = stack([group])[0]
        self.assert_same(stored(result), expected)
        self.assertEqual(self.image.get_layers()[1:], [result, group])
        self.assert_same([stored(layer) for layer in self.layers], before)

    def test_sizes_offsets_and_alpha(self):
        frames = noisy([scene()] * 3)
        alpha = np.ones((SIDE, SIDE, 1))
        alpha[60:90, 60:90], alpha[100:110] = 0, 0.6
        hidden = np.where(alpha[::-1] > 0, frames[1], 1)
        reference = add_layer(self.image, np.dstack([frames[0], alpha])[20:, 10:200])
        other = add_layer(self.image, np.dstack([hidden, alpha[::-1]])[:, 5:])
        reference.set_offsets(10, 20)
        other.set_offsets(5, 0)
        for align in "local", "none":
            result = stack([reference, other, self.layers[2]], reference=reference, align=align,
                           denoise=False)[0]
            self.assertEqual(result.get_offsets()[1:], (10, 20))
            self.assert_same(stored(result)[..., 3], stored(reference)[..., 3])
            self.assert_cleaner(read(result)[..., :3], read(reference)[..., :3],
                                scene()[20:, 10:200], 3.5)

    def test_8_bits_become_16_if_asked_with_the_same_colours(self):
        self.image.set_color_profile(Gimp.ColorProfile.new_rgb_adobe())
        shallow = stack(self.layers)[0]
        self.assertEqual(self.image.get_precision(), Gimp.Precision.U8_NON_LINEAR)
        deep = stored(stack(self.layers, depth="16")[0])
        self.assertEqual(self.image.get_precision(), Gimp.Precision.U16_NON_LINEAR)
        self.assertGreater(np.mean(deep % 257 != 0), 0.9)
        self.assertLess(np.abs(deep.astype(int) - stored(shallow)).max(), 257)
        self.assertEqual(Gimp.get_images(), [self.image])

    def test_the_filters_settings_act_on_what_is_left(self):
        frames = noisy([scene()] * 2)
        np.testing.assert_allclose(merged(frames, luma_strength=0, chroma_strength=0),
                                   merged(frames, denoise=False), atol=1e-4)
        self.assertAlmostEqual(stack(self.layers, sigma=30)[1], 30 / 3 ** 0.5, delta=1)

    def test_a_preset_gives_what_the_arguments_leave_as_on_one_layer(self):
        frames, film = noisy([scene()] * 2), {"luma_strength": 0.9, "chroma_strength": 1.5}
        for run, pixels in (merged, frames), (denoised, frames[0]):
            np.testing.assert_allclose(run(pixels, preset="Film scan", grain=0.1),
                                       run(pixels, grain=0.1, **film), atol=1e-5)
        self.assert_not_merged("no preset", self.layers, preset="None such")

    def test_what_cannot_be_merged_is_refused_by_its_cause(self):
        self.assert_not_merged("2 to 64", self.layers[:1])
        self.assert_not_merged("2 to 64", self.layers[:1] * 2)
        self.assert_not_merged("not one of the frames", self.layers[:2], reference=self.layers[2])
        self.assert_not_merged("odd number", self.layers, dilation=4)
        self.assert_not_merged("profile", self.layers, noise_profile="loud")
        self.assert_not_merged("mask or a channel", [*self.layers, self.image.get_selection()])
        stray = add_layer(self.image, pictures.add_camera_noise(np.rot90(scene())[..., ::-1], 10))
        self.assert_not_merged("No other frame", [self.layers[0], stray], depth="16")
        many = [add_layer(self.image, np.zeros((2, 2, 3))) for _ in range(62)]
        self.assert_not_merged("2 to 64", self.layers + many)
        self.image.convert_indexed(0, Gimp.ConvertPaletteType.GENERATE, 16, False, False, "")
        self.assert_not_merged("indexed", self.layers)


harness.main()
