"""Every kind of geom on a reflecting floor, with a sky box, shadows and transparency. MUJOCO_GL picks the way in."""

import mujoco
from OpenGL import GL
from scene import HEIGHT, WIDTH, Pixels, finish

WORLD = """<mujoco>
  <asset>
    <texture type="skybox" builtin="gradient" rgb1=".4 .6 .8" rgb2="0 0 0" width="256" height="256"/>
    <texture name="grid" type="2d" builtin="checker" rgb1=".2 .3 .4" rgb2=".1 .2 .3" width="512" height="512"/>
    <texture name="cross" type="cube" builtin="flat" mark="cross" rgb1=".8 .6 .4" markrgb="1 1 1" width="128"/>
    <material name="floor" texture="grid" texrepeat="4 4" reflectance=".2"/>
    <material name="body" texture="cross" texuniform="true"/>
  </asset>
  <worldbody>
    <light pos="1 -1 4" dir="-.2 .3 -1"/>
    <camera name="view" pos="0 -3 1.8" xyaxes="1 0 0 0 .45 .9"/>
    <geom type="plane" size="3 3 .1" material="floor"/>
    <geom type="sphere" pos="-.9 0 .4" size=".4" material="body"/>
    <geom type="box" pos=".1 .4 .5" size=".3 .3 .3" euler="20 30 10" material="body"/>
    <geom type="capsule" fromto=".8 0 .2 1.2 .5 .9" size=".15" rgba=".9 .2 .2 1"/>
    <geom type="cylinder" pos="-.4 1.2 .6" size=".2 .6" rgba=".9 .9 .2 1"/>
    <geom type="ellipsoid" pos=".2 -.7 .35" size=".5 .2 .3" rgba=".2 .9 .4 .5"/>
  </worldbody>
</mujoco>"""

model = mujoco.MjModel.from_xml_string(WORLD)
data = mujoco.MjData(model)
mujoco.mj_forward(model, data)

with mujoco.Renderer(model, HEIGHT, WIDTH) as renderer:

    def draw() -> Pixels:
        renderer.update_scene(data, "view")
        pixels: Pixels = renderer.render()
        return pixels

    finish(GL.glGetString(GL.GL_RENDERER).decode(), draw)
