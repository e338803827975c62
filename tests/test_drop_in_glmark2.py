"""glmark2 draws each of its scenes and compares it with pixels that it knows."""

from support import LIBRARY_PATH, TestCase, Xvfb

SCENES_WITH_KNOWN_PIXELS = 27


class Glmark2(TestCase):
    def test_every_scene_validates(self) -> None:
        server = Xvfb()
        self.addCleanup(server.stop)
        for program in ["glmark2-es2", "glmark2"]:
            with self.subTest(program):
                output = self.tepui_output([program, "--validate"], {**LIBRARY_PATH, **server.variables})
                self.assertIn("tepui", output)
                self.assertNotIn("Validation: Failure", output)
                self.assertEqual(output.count("Validation: Success"), SCENES_WITH_KNOWN_PIXELS, output)
