"""PSNR in dB, as Herbreteau and Kervrann report it."""

SET12_NAMES = ("C.man House Peppers Starfish Monarch Airplane Parrot Lena Barbara Boat Man Couple"
               .split())

# By method and sigma: each picture of Set12, then their mean.
SET12 = {
    ("DCT", 15): "30.77 33.56 31.65 30.09 30.62 30.17 30.64 33.44 31.63 31.36 31.04 31.20 31.35",
    ("DCT", 25): "28.09 31.18 29.02 27.30 27.71 27.50 28.10 31.05 28.69 28.94 28.72 28.70 28.75",
    ("DCT", 50): "24.67 27.73 25.48 23.93 24.10 24.05 24.78 27.71 24.98 25.81 26.01 25.55 25.40",
    ("DCT2net", 15):
        "31.60 34.31 32.57 31.04 31.69 30.99 31.36 33.96 31.81 31.95 31.97 31.89 32.10",
    ("DCT2net", 25):
        "29.29 32.20 30.15 28.45 29.16 28.48 28.96 31.76 29.16 29.71 29.64 29.51 29.71",
    ("DCT2net", 50):
        "26.20 28.78 26.59 24.86 25.54 25.15 25.91 28.55 25.53 26.62 26.70 26.27 26.39",
    ("Hybrid", 15): "31.49 34.30 32.52 30.88 31.60 30.93 31.27 33.93 31.90 31.82 31.78 31.78 32.02",
    ("Hybrid", 25): "29.16 32.26 30.08 28.32 29.08 28.42 28.88 31.75 29.29 29.56 29.41 29.41 29.64",
    ("Hybrid", 50): "26.20 29.05 26.48 24.74 25.41 25.15 25.89 28.63 25.73 26.47 26.56 26.20 26.38",
}

SIGMAS = (15, 25, 50)

BSD68 = {
    "DCT": (30.32, 27.76, 24.86),
    "DCT2net": (31.09, 28.64, 25.68),
    "Hybrid": (30.97, 28.53, 25.59),
}

# Set12 at sigma 20.
DILATIONS = {3: 30.58, 5: 30.67, 7: 30.69, 9: 30.70, 11: 30.71}
WITHOUT_MASK = 30.75

# Set12 at sigma 25.
SIZES = {9: 29.57, 13: 29.71}

# Set12 with 15 by 15 patches, by transform and aggregation.
PATCHES = {
    ("DCT", "none"): (27.74, 25.19, 21.92),
    ("Trained on patches", "none"): (28.18, 25.98, 22.97),
    ("DCT", "adaptive"): (31.08, 28.53, 25.37),
    ("Trained on patches", "adaptive"): (30.90, 28.66, 25.65),
}

# The trainer's options for each variant, and its figure for 9 by 9 on Set12 at sigma 25.
VARIANTS = {
    "--loss all": 29.57,
    "--optimiser adam": 29.57,
    "--start random": None,
    "--loss contours": None,
    "--loss flat": None,
    "--loss patches": None,
    "--orthonormal penalty --beta 3e-3 --rate 2e-3 --optimiser adam": 28.98,
    "--orthonormal penalty --beta 3e-3 --rate 2e-3 --optimiser adam --thresholds one": 29.28,
    "--orthonormal penalty --beta 3e-3 --rate 2e-3 --optimiser adam --thresholds each": 29.44,
    "--orthonormal direct --thresholds one": 29.28,
    "--orthonormal direct --thresholds each": 29.44,
    "--orthonormal direct --thresholds one --start random": 29.20,
}
