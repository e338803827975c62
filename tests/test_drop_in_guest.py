"""Tepui in awkward processes: sanitizers, collectors, coroutines, exceptions, signal handlers and plug-ins."""

from pathlib import Path

from support import LIBRARY_PATH, PRELOAD, TEPUI, TestCase, Variables, run

GL = ["-lEGL", "-lGL"]
SHARED = ["-shared", "-fPIC"]
THREADS = {"TEPUI_THREADS": "3"}


class Guest(TestCase):
    def assert_runs(self, *arguments: Path, variables: Variables = THREADS) -> None:
        for way in [LIBRARY_PATH, PRELOAD]:
            with self.subTest(way):
                self.assertIn("tepui", self.tepui_output(arguments, {**way, **variables}))

    def test_threads_with_megabytes_of_tls(self) -> None:
        self.assert_runs(self.build_guest("draws.c", "-DTLS_BYTES=(8<<20)", *GL))

    def test_address_sanitizer(self) -> None:
        # The leak check needs ptrace, which containers often forbid.
        options = {"ASAN_OPTIONS": "detect_leaks=0"}
        self.assert_runs(self.build_guest("draws.c", "-fsanitize=address", *GL), variables={**THREADS, **options})

    def test_address_sanitizer_with_options_of_its_own(self) -> None:
        program = self.build_guest("draws.c", "-fsanitize=address", '-DASAN_OPTIONS="detect_leaks=0:atexit=1"', *GL)
        result = run([TEPUI, "run", "--", program])
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("tepui", result.stdout)
        self.assertIn("AddressSanitizer exit stats", result.stderr)

    def test_gprof_gets_its_profile(self) -> None:
        program = self.build_guest("draws.c", "-pg", *GL)
        self.assert_runs(program, variables={"GMON_OUT_PREFIX": f"{program}.profile"})
        self.assertEqual(len(list(program.parent.glob("*.profile.*"))), 2)

    def test_boehm_collector(self) -> None:
        self.assert_runs(self.build_guest("draws.c", "-DCOLLECTOR", "-lgc", *GL))

    def test_deep_nesting_on_a_coroutine(self) -> None:
        self.assert_runs(self.build_guest("coroutine.c", *GL))

    def test_a_signal_handler_forks_inside_a_call(self) -> None:
        self.assert_runs(self.build_guest("forks.c", *GL))

    def test_the_debug_callback_throws(self) -> None:
        self.assert_runs(self.build_guest("throws.cc", *GL))

    def test_a_plugin_keeps_variables_named_like_gl_functions(self) -> None:
        loader = self.build_guest("pointers.c", "-DLOADER", *SHARED)
        self.assert_runs(self.build_guest("opens.c"), self.build_guest("pointers.c", *SHARED, str(loader)))

    def test_it_loads_with_no_static_tls_left(self) -> None:
        opens, folder, fillers = self.build_guest("opens.c"), self.folder(), []
        source = folder / "filler.c"
        source.write_text("_Thread_local char taken[BYTES]; char *use(void) { return taken; }")
        for size in [4096 >> shift for shift in range(9)]:
            filler = folder / f"{size}.so"
            options = [*SHARED, "-ftls-model=initial-exec", "-Wl,-Bsymbolic", f"-DBYTES={size}"]
            self.output(["cc", *options, "-o", filler, source])
            if run([opens, *fillers, filler]).returncode == 0:
                fillers.append(filler)
        self.assertLess(len(fillers), 9)
        output = self.tepui_output([opens, *fillers, self.build_guest("threads.c", *SHARED, *GL)], LIBRARY_PATH)
        self.assertEqual(output.count("tepui"), 2)
