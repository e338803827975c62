"""Blender renders a small scene: `blender --background --python scene_blender.py -- ENGINE PICTURE`."""

import ctypes
import sys

import bpy

GL_RENDERER = 0x1F01
WIDTH, HEIGHT = 96, 72


def principled(color: tuple[float, float, float], **inputs: float) -> bpy.types.Material:
    material = bpy.data.materials.new("material")
    material.diffuse_color = (*color, 1)
    material.use_nodes = True
    node = material.node_tree.nodes["Principled BSDF"]
    for name, value in {"Base Color": material.diffuse_color, **inputs}.items():
        node.inputs[name].default_value = value
    return material


def checked() -> bpy.types.Material:
    material = principled((0.6, 0.6, 0.6))
    tree = material.node_tree
    texture = tree.nodes.new("ShaderNodeTexImage")
    texture.image = bpy.data.images.new("checks", 64, 64)
    texture.image.generated_type = "COLOR_GRID"
    tree.links.new(texture.outputs["Color"], tree.nodes["Principled BSDF"].inputs["Base Color"])
    tree.nodes.active = texture
    return material


def build_scene() -> None:
    """The factory's camera and light, on a smooth monkey over a textured floor."""
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.ops.mesh.primitive_monkey_add(size=3, rotation=(0, 0, 0.6))
    bpy.ops.object.shade_smooth()
    bpy.context.object.data.materials.append(principled((0.8, 0.3, 0.1), Metallic=0.5, Roughness=0.3))
    bpy.ops.mesh.primitive_plane_add(size=8, location=(0, 0, -1.5))
    bpy.context.object.data.materials.append(checked())


def print_renderer(*_: object) -> None:
    """Blender's own `gpu` module is closed in the background, but its context is current while it reports progress."""
    get_string = ctypes.CDLL("libGL.so.1").glGetString
    get_string.restype = ctypes.c_char_p
    if name := get_string(GL_RENDERER):
        print(f"renderer: {name.decode()}")


def main() -> None:
    engine, picture = sys.argv[-2:]
    build_scene()
    scene = bpy.context.scene
    scene.render.engine, scene.render.filepath = engine, picture
    scene.render.resolution_x, scene.render.resolution_y = WIDTH, HEIGHT
    scene.display.render_aa = "OFF"
    scene.display.shading.color_type, scene.display.shading.show_shadows = "TEXTURE", True
    scene.eevee.taa_render_samples = 1
    scene.eevee.shadow_cube_size = scene.eevee.gi_cubemap_resolution = "128"
    # Each driver filters anisotropically in its own way.
    bpy.context.preferences.system.anisotropic_filter = "FILTER_0"
    bpy.app.handlers.render_stats.append(print_renderer)
    bpy.ops.render.render(write_still=True)


main()
