"""The layer effect, for the tests of it and for the generator of its XCF fixture."""

from scripting import Gimp, read

OPERATION = "dct2net:denoise"


def configure(effect, **settings):
    effect.get_config().set_properties(**settings)
    effect.update()


def new_effect(layer, **settings):
    effect = Gimp.DrawableFilter.new(layer, OPERATION, "")
    configure(effect, **settings)
    return effect


def add_effect(layer, **settings):
    effect = new_effect(layer, **settings)
    layer.append_filter(effect)
    return effect


def merge_effect(layer, **settings):
    layer.merge_filter(new_effect(layer, **settings))


def visible(image, encoding="R~G~B~ float"):
    """What the canvas shows."""
    layer = Gimp.Layer.new_from_visible(image, image, "Visible")
    pixels = read(layer, encoding)
    layer.delete()
    return pixels
