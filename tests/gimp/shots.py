"""Simulated photographs with their truth, and measures of what is left of them."""

import numpy as np
from scipy import ndimage

import pictures
import simulator
from scripting import psnr

SIDE = 256
RAW = {"sensor_noise": 0.12, "read_share": 0.02, "red_gain": 1, "blue_gain": 0.7, "demosaic": 2,
       "matrix": 0.6, "clips": 1}
JPEG = RAW | {"demosaic": 3, "contrast": 0.3, "luma_smoothing": 0.4, "luma_radius": 1.5,
              "chroma_radius": 2, "chroma_kept": 0.2, "edge_level": 2, "softness": 0.6,
              "sharpening": 0.5, "sharpening_radius": 1, "quality": 95}
GRAIN = {"grain": 8, "grain_radius": 0.6}
LEVEL = 1 / 255


def blur(pixels, radius):
    return ndimage.gaussian_filter(pixels, (radius, radius, 0))


def scenes():
    """Parts of the sample, which no network has seen."""
    return [blur(pictures.sample()[y:y + SIDE, x:x + SIDE], 0.6) for y, x in ((10, 100), (240, 20))]


def shots(*cameras):
    return [simulator.shoot(camera, scene, seed) for camera in cameras
            for seed, scene in enumerate(scenes())]


def gain(result, noisy, truth):
    return psnr(result, truth) - psnr(noisy, truth)


def share_of(part, whole):
    return np.sum(part * whole) / np.sum(whole ** 2)
