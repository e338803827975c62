"""Physically based materials under three kinds of light, with shadows and transparency."""

import numpy as np
import pyrender
import trimesh
from OpenGL import GL
from scene import HEIGHT, WIDTH, Pixels, finish, pattern
from trimesh.transformations import euler_matrix, translation_matrix

world = pyrender.Scene(ambient_light=[0.1] * 3, bg_color=[0.1, 0.1, 0.2, 1.0])


def add(mesh: trimesh.Trimesh, position: list[float], **look: object) -> None:
    material = pyrender.MetallicRoughnessMaterial(**look)
    world.add(pyrender.Mesh.from_trimesh(mesh, material), pose=translation_matrix(position))


corners = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
skin = trimesh.visual.TextureVisuals(2 * corners)
ground = trimesh.Trimesh(np.c_[6 * corners - 3, np.zeros(4)], [[0, 1, 2], [0, 2, 3]], visual=skin)
add(ground, [0, 0, 0], baseColorTexture=pattern()[..., :3], metallicFactor=0.0)
ball = trimesh.creation.icosphere(4, 0.6)
add(ball, [-1.1, 0, 0.6], baseColorFactor=[0.9, 0.6, 0.2, 1.0], metallicFactor=0.8, roughnessFactor=0.4)
add(ball, [0.1, -1, 0.6], baseColorFactor=[0.2, 0.9, 0.4, 0.5], metallicFactor=0.0, alphaMode="BLEND")
add(trimesh.creation.torus(0.6, 0.2), [1.1, 0.3, 0.7], baseColorFactor=[0.8, 0.1, 0.1, 1.0], metallicFactor=0.1)

world.add(pyrender.DirectionalLight(intensity=2.0), pose=euler_matrix(0.5, 0.5, 0))
world.add(pyrender.SpotLight(intensity=20.0, innerConeAngle=0.3), pose=translation_matrix([-1, 0.5, 4]))
world.add(pyrender.PointLight([0.5, 0.6, 1.0], 5.0), pose=translation_matrix([2, -2, 2]))
world.add(pyrender.PerspectiveCamera(0.8), pose=translation_matrix([0, -4.2, 2.8]) @ euler_matrix(1.05, 0, 0))
renderer = pyrender.OffscreenRenderer(WIDTH, HEIGHT)


def draw() -> Pixels:
    shadows = pyrender.RenderFlags.SHADOWS_DIRECTIONAL | pyrender.RenderFlags.SHADOWS_SPOT
    pixels: Pixels = renderer.render(world, shadows)[0]
    return pixels


finish(GL.glGetString(GL.GL_RENDERER).decode(), draw)
