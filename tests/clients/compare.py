"""Runs unmodified programs on llvmpipe and under `tepui run`, and compares their pictures or their frame rates."""

import argparse
import math
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image, ImageChops, ImageStat
from support import ROOT, TEPUI, Arguments, Variables, Xvfb, environment

HERE = Path(__file__).parent
OUTPUT = ROOT / "target/clients"
LEAST_PSNR = 35.0
DRIVERS: dict[str, Arguments] = {"llvmpipe": [], "tepui": [TEPUI, "run", "--"]}


class ClientError(Exception):
    pass


@dataclass
class Runner:
    """Starts programs on one driver, and checks from their output that it answered."""

    driver: str
    variables: Variables
    # The rest of GL_RENDERER, which tells one llvmpipe from another.
    details: str = ""

    def __call__(self, *arguments: str | Path) -> str:
        command = [*DRIVERS[self.driver], *arguments]
        result = subprocess.run(
            command, env=environment(self.variables), capture_output=True, text=True, timeout=3600, check=False
        )
        output = result.stdout + result.stderr
        renderer = re.search(rf'(?i)renderer[: ="]+{self.driver}( \(.*?\))?', output)
        if result.returncode != 0 or not renderer:
            raise ClientError(f"status {result.returncode} on {self.driver}:\n{output[-2000:]}")
        self.details = renderer[1] or ""
        return output


@dataclass
class Client:
    name: str
    # Leaves pictures in the folder. Given seconds to measure for, it may return frame rates by name.
    draw: Callable[[Runner, Path, float], dict[str, float]]
    variables: Variables = field(default_factory=dict)
    needs_display: bool = False
    # It is timed beside the Mesa of --mesa. conda-forge's has neither OpenGL ES nor OSMesa.
    takes_any_mesa: bool = False


def script(name: str) -> Callable[[Runner, Path, float], dict[str, float]]:
    def draw(run: Runner, folder: Path, seconds: float) -> dict[str, float]:
        output = run(sys.executable, "-B", HERE / f"scene_{name}.py", folder / "scene.png", str(seconds))
        return {"scene": float(output.split("rate: ")[1].split()[0])} if seconds else {}

    return draw


def sdl(run: Runner, folder: Path, _seconds: float) -> dict[str, float]:
    run(OUTPUT / "scene_sdl", folder / "scene.bmp")
    return {}


def gtk(version: int) -> Callable[[Runner, Path, float], dict[str, float]]:
    def draw(run: Runner, folder: Path, _seconds: float) -> dict[str, float]:
        # Debian's, which sees Debian's bindings.
        run("/usr/bin/python3", "-B", HERE / "scene_gtk.py", folder / "scene.ppm", str(version))
        return {}

    return draw


def blender(engine: str) -> Callable[[Runner, Path, float], dict[str, float]]:
    def draw(run: Runner, folder: Path, _seconds: float) -> dict[str, float]:
        options = ["--background", "--factory-startup", "-noaudio", "--python-exit-code", "1"]
        run("blender", *options, "--python", HERE / "scene_blender.py", "--", engine, folder / "scene.png")
        return {}

    return draw


def glmark2(program: str) -> Callable[[Runner, Path, float], dict[str, float]]:
    def draw(run: Runner, _folder: Path, seconds: float) -> dict[str, float]:
        if not seconds:
            output = run(program, "--validate", "--off-screen")
            if "Validation: Failure" in output or "Validation: Success" not in output:
                raise ClientError(f"on {run.driver}:\n{output}")
            return {}
        output = run(program, "--off-screen", "--size", "800x600", "--benchmark", f":duration={seconds}")
        scenes = re.findall(r"^(\[.*): FPS: \d+ FrameTime: ([\d.]+) ms", output, re.MULTILINE)
        rates = {name: 1000 / float(milliseconds) for name, milliseconds in scenes}
        return {**rates, "score": sum(rates.values()) / len(rates)}

    return draw


def apitrace(run: Runner, folder: Path, _seconds: float) -> dict[str, float]:
    """Replays the first frame of each of glmark2's scenes, as recorded on llvmpipe."""
    trace = folder.parent / "glmark2.trace"
    if run.driver == "llvmpipe":
        run("apitrace", "trace", "--output", trace, "glmark2", "--size", "640x480", "--benchmark", ":nframes=1")
    # The state at the last call names the renderer.
    swaps = subprocess.check_output(["apitrace", "dump", "--grep=SwapBuffers", trace], text=True)
    last_call = re.findall(r"^(\d+) glXSwapBuffers", swaps, re.MULTILINE)[-1]
    run("glretrace", "--headless", "--snapshot-prefix", f"{folder}/", "--dump-state", last_call, trace)
    return {}


CLIENTS = [
    Client("moderngl", script("moderngl"), takes_any_mesa=True),
    Client("pyglet", script("pyglet"), takes_any_mesa=True),
    Client("mujoco-egl", script("mujoco"), {"MUJOCO_GL": "egl"}, takes_any_mesa=True),
    Client("mujoco-osmesa", script("mujoco"), {"MUJOCO_GL": "osmesa"}),
    Client("vtk-egl", script("vtk"), {"VTK_DEFAULT_OPENGL_WINDOW": "vtkEGLRenderWindow"}, takes_any_mesa=True),
    Client("vtk-osmesa", script("vtk"), {"VTK_DEFAULT_OPENGL_WINDOW": "vtkOSOpenGLRenderWindow"}),
    Client("pyrender", script("pyrender"), {"PYOPENGL_PLATFORM": "osmesa"}),
    Client("sdl-opengl", sdl, {"SDL_RENDER_DRIVER": "opengl"}, needs_display=True),
    Client("sdl-opengles2", sdl, {"SDL_RENDER_DRIVER": "opengles2"}, needs_display=True),
    Client("gtk3", gtk(3), needs_display=True),
    Client("gtk4-glx", gtk(4), {"GDK_DEBUG": "gl-glx"}, needs_display=True),
    Client("gtk4-egl", gtk(4), {"GDK_DEBUG": "gl-egl", "PYOPENGL_PLATFORM": "egl"}, needs_display=True),
    Client("blender-workbench", blender("BLENDER_WORKBENCH"), needs_display=True),
    Client("blender-eevee", blender("BLENDER_EEVEE"), needs_display=True),
    Client("glmark2", glmark2("glmark2"), needs_display=True, takes_any_mesa=True),
    Client("glmark2-es2", glmark2("glmark2-es2"), needs_display=True),
    # The terrain and refraction scenes magnify the error of llvmpipe's 8-bit filtering, so it filters in floats here.
    Client("apitrace", apitrace, {"GALLIVM_PERF": "no_aos_sampling"}, needs_display=True),
]


def psnr(expected: Path, actual: Path) -> float:
    if not actual.exists():
        raise ClientError(f"{actual} is missing")
    with Image.open(expected) as first, Image.open(actual) as second:
        difference = ImageChops.difference(first.convert("RGB"), second.convert("RGB"))
    mean_square = sum(root**2 for root in ImageStat.Stat(difference).rms) / 3
    return 10 * math.log10(255**2 / mean_square) if mean_square else math.inf


def compare(client: Client, display: Variables, seconds: float, mesa: str) -> None:
    folder = OUTPUT / client.name
    shutil.rmtree(folder, ignore_errors=True)
    rates = {}
    for driver in DRIVERS:
        (folder / driver).mkdir(parents=True)
        variables = {**client.variables, **(display if client.needs_display else {})}
        if driver == "llvmpipe" and mesa and client.takes_any_mesa:
            variables["LD_LIBRARY_PATH"] = mesa
        runner = Runner(driver, variables)
        rates[driver] = client.draw(runner, folder / driver, seconds)
        if driver == "llvmpipe" and rates[driver]:
            origin = variables.get("LD_LIBRARY_PATH", "the system")
            print(f"{client.name:14} beside llvmpipe{runner.details} of {origin}")
    for name, peer in rates["llvmpipe"].items():
        ours = rates["tepui"].get(name, 0)
        print(f"{client.name:14} {ours:8.1f} fps, llvmpipe {peer:8.1f}  {ours / peer:5.2f}x  {name}")
    pictures = {path.name: psnr(path, folder / "tepui" / path.name) for path in (folder / "llvmpipe").iterdir()}
    if unlike := {name: round(value, 1) for name, value in sorted(pictures.items()) if value < LEAST_PSNR}:
        raise ClientError(f"pictures in {folder} agree to less than {LEAST_PSNR} dB: {unlike}")
    if pictures:
        print(f"{client.name:14} {min(pictures.values()):8.1f} dB at least, in {len(pictures)} picture(s)")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=0, help="also measure frame rates, for this long a scene")
    parser.add_argument("--mesa", default="", help="the library folder of a Mesa to prefer to the system's")
    parser.add_argument("words", nargs="*", default=[""], help="take the clients whose names contain one of these")
    options = parser.parse_args()
    chosen = [client for client in CLIENTS if any(word in client.name for word in options.words)]
    failed, server = 0, Xvfb()
    try:
        for client in chosen:
            try:
                compare(client, server.variables, options.seconds, options.mesa)
            except ClientError as error:
                print(f"{client.name:14} FAILED: {error}")
                failed += 1
    finally:
        server.stop()
    print(f"{len(chosen) - failed} passed, {failed} failed")
    return int(failed > 0 or not chosen)


if __name__ == "__main__":
    sys.exit(main())
