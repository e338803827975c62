"""Faults that need a program which is not linked to Tepui, or a variable that is read once."""

from support import LIBRARY, LIBRARY_PATH, PROGRAMS, TestCase, run


class Faults(TestCase):
    def test_the_library_can_be_closed_and_opened_again(self) -> None:
        renderers = self.tepui_output([PROGRAMS / "reload", LIBRARY], {}).splitlines()
        self.assertEqual(["tepui" in renderer for renderer in renderers], [True] * 3)

    def test_the_memory_limit_fails_calls_and_says_so(self) -> None:
        result = run([PROGRAMS / "dump"], {**LIBRARY_PATH, "TEPUI_MEMORY_LIMIT": "200", "TEPUI_LOG": "1"})
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, "GL_OUT_OF_MEMORY.* exceed TEPUI_MEMORY_LIMIT, which is 200")
