"""Where only the plug-in is installed. Run it with

    tools/with-gimp tools/on-screen --no-effect tests/dialog/test_no_effect.py
"""

from dialog_case import TestCase, main, new_photo, scripted, stored


class NoEffect(TestCase):
    def test_a_script_is_told(self):
        self.assert_refused("effect is not installed", new_photo(), as_effect=True)

    def test_the_dialog_says_so_and_writes_to_the_layer(self):
        layer = new_photo()
        twin = scripted(layer)

        def user(dialog):
            self.assertFalse(dialog.sensitive("A layer effect (not installed)"))

        self.accept(layer, user, as_effect=True)
        self.assert_same(stored(layer), stored(twin))


main()
