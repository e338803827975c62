"""The `tepui` command."""

import re
import signal
import subprocess

from support import LIBRARY, PATIENCE, PROGRAMS, ROOT, TEPUI, TestCase, environment, run

MISTAKES = PROGRAMS / "mistakes"
MODES: list[list[str]] = [[], ["--strict"]]


class Command(TestCase):
    def test_run_reaches_tepui_and_is_quiet(self) -> None:
        self.assertIn("tepui", self.tepui_output([TEPUI, "run", "--", MISTAKES], {}))
        self.assertNotIn("imageSize", run([TEPUI, "run", "--", MISTAKES, "1"]).stderr)

    def test_log_explains(self) -> None:
        self.assertIn("imageSize is 2", run([TEPUI, "run", "--log", "--", MISTAKES, "1"]).stderr)

    def test_log_says_each_thing_once(self) -> None:
        self.assertEqual(run([TEPUI, "run", "--log", "--", MISTAKES, "100"]).stderr.count("imageSize is 2"), 1)
        every_time = run([TEPUI, "run", "--", MISTAKES, "100"], {"TEPUI_LOG": "debug"})
        self.assertEqual(every_time.stderr.count("imageSize is 2"), 100)

    def test_strict_fails_if_tepui_never_answered(self) -> None:
        for options in [[], ["--host"]]:
            result = run([TEPUI, "run", "--strict", *options, "--", "true"])
            self.assertEqual(result.returncode, 1)
            self.assertIn("Tepui never answered", result.stderr)
        self.output([TEPUI, "run", "--strict", "--", "sh", "-c", '"$0"; true', MISTAKES])

    def test_dump_writes_the_upload(self) -> None:
        folder = self.folder() / "new"
        self.output([TEPUI, "run", "--dump", folder, "--", MISTAKES])
        self.assertTrue(any(folder.iterdir()))

    def test_strict_fails_and_lists_by_count(self) -> None:
        self.output([TEPUI, "run", "--strict", "--", MISTAKES, "0"])
        result = run([TEPUI, "run", "--strict", "--", "sh", "-c", '"$0" 2 && "$0" 1', MISTAKES])
        self.assertEqual(result.returncode, 1)
        listing = (
            r"5 calls failed\n +3  glCompressedTexImage2D: GL_INVALID_VALUE.*\n +2  glDispatchCompute.*not implemented"
        )
        self.assertRegex(result.stderr, listing)

    def test_the_programs_end_is_passed_on(self) -> None:
        for mode in MODES:
            with self.subTest(mode):
                self.assertEqual(run([TEPUI, "run", *mode, "--", "sh", "-c", "exit 7"]).returncode, 7)
                killed = run([TEPUI, "run", *mode, "--", "sh", "-c", "kill -USR1 $$"])
                self.assertEqual(killed.returncode, -signal.SIGUSR1)
                self.assertEqual(run([TEPUI, "run", *mode, "--", "/no/such/program"]).returncode, 127)

    def test_signals_reach_the_program(self) -> None:
        script = "trap 'exit 9' TERM; echo ready; while :; do sleep 0.05; done"
        for mode in MODES:
            command = [str(TEPUI), "run", *mode, "--", "sh", "-c", script]
            with self.subTest(mode), subprocess.Popen(command, env=environment({}), stdout=subprocess.PIPE) as process:
                assert process.stdout
                process.stdout.readline()
                process.terminate()
                self.assertEqual(process.wait(PATIENCE), 9)

    def test_env_does_what_run_does(self) -> None:
        self.assertIn("tepui", self.tepui_output(["sh", "-c", 'eval "$("$0" env)" && "$1"', TEPUI, MISTAKES], {}))
        lines = self.output([TEPUI, "env", "--plain"], {"LD_LIBRARY_PATH": "/opt/lib", "ASAN_OPTIONS": "help=1"})
        paths = f"LD_PRELOAD={LIBRARY}\nLD_LIBRARY_PATH={LIBRARY.parent}:/opt/lib\n"
        self.assertEqual(lines, paths + "ASAN_OPTIONS=verify_asan_link_order=0:help=1\n")

    def test_info(self) -> None:
        output = self.output([TEPUI, "info"], {"TEPUI_SIMD": "portable"})
        for part in ["Vector path: portable", "3.3 (Core", "GL_COMPRESSED_RGBA_ASTC_12x12", "GL_KHR_debug"]:
            self.assertIn(part, output)

    def test_info_lists_the_compressed_formats_of_the_manual(self) -> None:
        manual = (ROOT / "docs/formats.md").read_text().split("## Uncompressed formats")[0]
        words = {"GL": "compat core", "ES": "es2 es3", "ES 3": "es3"}
        rows = re.findall(r"^\| `(GL_\w+)` \| .* \| .* \| (.*) \|$", manual, re.MULTILINE)
        formats = self.output([TEPUI, "info"]).split("Compressed formats")[1].split("Extensions")[0]
        listed = dict(re.findall(r"^  (\S+) +(.*)", formats, re.MULTILINE))
        self.assertIn("GL_PALETTE4_RGB8_OES", listed)
        self.assertEqual(listed, {name: " ".join(words[api] for api in apis.split(", ")) for name, apis in rows})

    def test_misuse_is_explained(self) -> None:
        for arguments, message in [
            (["run"], "name a program"),
            (["run", "--fast", "true"], "--fast"),
            (["env", "--host", "--decode", "astc,jpeg"], 'has "jpeg", but takes astc, etc2, bptc, s3tc'),
            ([], "Usage"),
        ]:
            result = run([TEPUI, *arguments])
            self.assertEqual(result.returncode, 125)
            self.assertIn(message, result.stderr)
